package warpbridge.internal.target;

import java.util.List;
import warpbridge.internal.math.Tabulate;

/** The density first^(1 - power) second^power, on the way from one to the other. */
public record TemperedTarget(Target first, Target second, double power) implements FreeTarget {
    @Override
    public List<String> coordinates() {
        return second.coordinates();
    }

    @Override
    public boolean hasGradient() {
        return first.hasGradient() && second.hasGradient();
    }

    @Override
    public Evaluations evaluate(double[][] free, boolean withGradient) {
        if (power == 0 || power == 1) {
            return (power == 0 ? first : second).evaluate(free, withGradient);
        }
        Evaluations one = first.evaluate(free, withGradient);
        Evaluations other = second.evaluate(free, withGradient);
        return new Evaluations(
                blend(one.logDensity(), other.logDensity()),
                Tabulate.rows(one.gradient().length, j -> blend(one.gradient()[j], other.gradient()[j])),
                other.faults());
    }

    private double[] blend(double[] one, double[] other) {
        return Tabulate.doubles(one.length, i -> (1 - power) * one[i] + power * other[i]);
    }
}
