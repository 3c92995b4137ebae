package warpbridge.internal.target;

import java.io.Serializable;
import java.util.List;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.FreePoints;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Variable;

/** A density that is zero outside a region. The draws that go with it are the run's own, and so in free coordinates already. */
public record RestrictedTarget(Target whole, Region region) implements DerivedTarget {
    /** A set of points in free coordinates. */
    @FunctionalInterface
    public interface Region extends Serializable {
        /** Those of the points that lie in it. */
        int[] inside(double[][] free);
    }

    /** The whole density, for draws in free coordinates. */
    public static Target free(Target target) {
        return new RestrictedTarget(target, free -> Points.where(free[0].length, i -> true));
    }

    @Override
    public Target on(Target other) {
        return new RestrictedTarget(other, region);
    }

    @Override
    public Evaluations evaluate(double[][] free, boolean withGradient) {
        int[] rows = region.inside(free);
        if (rows.length == free[0].length) {
            return whole.evaluate(free, withGradient);
        }
        Evaluations all = Evaluations.zeros(free[0].length, withGradient ? free.length : 0);
        all.put(rows, whole.evaluate(Points.gather(free, rows), withGradient));
        return all;
    }

    @Override
    public FreePoints toFree(Block block) {
        return new FreePoints(block.columns(), 0);
    }

    @Override
    public List<Variable> parameters() {
        return whole.parameters();
    }

    @Override
    public double[][] toParameters(double[][] free) {
        return whole.toParameters(free);
    }

    @Override
    public double[][] fromParameters(double[][] values) {
        return whole.fromParameters(values);
    }
}
