package warpbridge.internal.target;

import java.util.List;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.Tabulate;

/** A density as a function of the {@code moving} coordinates, with the others held at the {@code anchor}. */
public record HeldTarget(Target whole, int[] moving, double[] anchor) implements FreeTarget {
    @Override
    public List<String> coordinates() {
        return Tabulate.list(moving.length, k -> whole.coordinates().get(moving[k]));
    }

    @Override
    public boolean hasGradient() {
        return whole.hasGradient();
    }

    @Override
    public Evaluations evaluate(double[][] free, boolean withGradient) {
        double[][] x = Points.repeated(anchor, free[0].length);
        IntStream.range(0, moving.length).forEach(k -> x[moving[k]] = free[k]);
        Evaluations found = whole.evaluate(x, withGradient);
        return new Evaluations(
                found.logDensity(),
                withGradient ? Points.pick(found.gradient(), moving) : found.gradient(),
                found.faults());
    }
}
