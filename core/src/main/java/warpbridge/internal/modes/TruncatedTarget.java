package warpbridge.internal.modes;

import java.util.List;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.FreePoints;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.target.Gradients;
import warpbridge.internal.target.Target;
import warpbridge.run.Warning;

/** A density that is zero outside a box. */
public record TruncatedTarget(Target whole, Box box) implements Target {
    /** The same density, for draws that are in free coordinates already. */
    public static Target free(Target target) {
        return target instanceof TruncatedTarget ? target : new TruncatedTarget(target, Box.all(target.dimension()));
    }

    @Override
    public Target lenient() {
        return new TruncatedTarget(whole.lenient(), box);
    }

    @Override
    public boolean hasGradient() {
        return whole.hasGradient();
    }

    @Override
    public Gradients gradient(double[][] free) {
        Gradients gradients = whole.gradient(free);
        for (int outside : Points.where(free[0].length, i -> !box.holds(free, i))) {
            gradients.logDensity()[outside] = Double.NEGATIVE_INFINITY;
        }
        return gradients;
    }

    @Override
    public double[] logDensity(double[][] free) {
        double[] values = Points.filled(free[0].length, Double.NEGATIVE_INFINITY);
        int[] rows = Points.where(values.length, i -> box.holds(free, i));
        if (rows.length == values.length) {
            return whole.logDensity(free);
        }
        double[] inside = rows.length == 0 ? values : whole.logDensity(Points.gather(free, rows));
        for (int i = 0; i < rows.length; i++) {
            values[rows[i]] = inside[i];
        }
        return values;
    }

    @Override
    public List<Variable> variables() {
        return whole.variables();
    }

    @Override
    public List<Warning> warnings() {
        return whole.warnings();
    }

    @Override
    public List<String> coordinates() {
        return whole.coordinates();
    }

    /** The walkers' draws are in free coordinates already. */
    @Override
    public FreePoints toFree(Block block) {
        return new FreePoints(block.columns(), 0);
    }

    @Override
    public FreePoints fromNatural(Block block) {
        return whole.fromNatural(block);
    }

    @Override
    public double[][] toNatural(double[][] free) {
        return whole.toNatural(free);
    }

    @Override
    public double[] logJacobian(double[][] free) {
        return whole.logJacobian(free);
    }

    @Override
    public boolean hasUsualJacobian() {
        return whole.hasUsualJacobian();
    }
}
