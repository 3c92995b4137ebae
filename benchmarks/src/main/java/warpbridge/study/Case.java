package warpbridge.study;

import warpbridge.internal.draws.ArrayDraws;
import warpbridge.internal.engine.Context;
import warpbridge.internal.estimate.Estimator;
import warpbridge.internal.target.Target;
import warpbridge.run.Result;
import warpbridge.run.Settings;

/** A density with a known constant, and a supply of independent sets of draws from it. */
interface Case {
    String name();

    double truth();

    Target target();

    /** One set, as {@code [chain][column][draw]}. */
    double[][][] draws(int set);

    default Result estimate(int set, Settings settings) {
        return Estimator.estimate(ArrayDraws.of(draws(set)), target(), settings.withSeed(set + 1), Context.local())
                .result();
    }
}
