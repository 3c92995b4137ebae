package warpbridge.study;

import java.util.function.IntFunction;
import warpbridge.internal.target.Target;

/** A case whose draws are made on demand. */
record Simulated(String name, double truth, Target target, IntFunction<double[][][]> sets) implements Case {
    @Override
    public double[][][] draws(int set) {
        return sets.apply(set);
    }
}
