package warpbridge.study;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import warpbridge.internal.draws.ArrayDraws;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Context;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.estimate.Estimator;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.target.Target;
import warpbridge.run.Result;
import warpbridge.run.Settings;

/** The forms in which samplers hand over their draws, for a target with no constraints. */
enum Input {
    /** Independent draws with importance weights. */
    IMPORTANCE_WEIGHTS,
    /** Four random-walk Metropolis chains, with a row and a count for each state. */
    REPEAT_COUNTS,
    /** Weighted draws after multinomial resampling. */
    RESAMPLED,
    /** The stretch move of Goodman and Weare (2010), as in emcee. */
    ENSEMBLE,
    /** More draws than the driver holds. */
    LARGE,
    /** One slow chain in random order. */
    SHUFFLED;

    private static final int DRAWS = 4000;
    private static final int WALKERS = 32;
    /** The proposal's shift in the first of the normal values. It leaves the draws worth exp(-0.64) of their number. */
    private static final double SHIFT = 0.8;

    /** Draws as {@code [column][draw]}, with their weights. */
    private record Weighted(double[][] columns, double[] weights) {}

    String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    Result estimate(Exact exact, int set) {
        DrawSource draws = draws(exact, new Random(RandomKeys.of(set, name())));
        return Estimator.estimate(draws, exact.target(), Settings.defaults().withSeed(set + 1), Context.local())
                .result();
    }

    private DrawSource draws(Exact exact, Random random) {
        return switch (this) {
            case IMPORTANCE_WEIGHTS -> source(List.of(importance(exact, random)));
            case REPEAT_COUNTS ->
                source(Stream.generate(() -> metropolis(exact, random)).limit(4).toList());
            case RESAMPLED -> ArrayDraws.of(resampled(importance(exact, random), random));
            case ENSEMBLE -> new ArrayDraws(ensemble(exact, random), null, Layout.Order.ENSEMBLE, new LocalEngine());
            case LARGE ->
                ArrayDraws.of(Stream.generate(() -> exact.chain(random, 16_000, 0.9))
                        .limit(4)
                        .toArray(double[][][]::new));
            case SHUFFLED -> {
                double[][] rows = Points.transposed(exact.chain(random, DRAWS, 0.97));
                Collections.shuffle(Arrays.asList(rows), random);
                yield ArrayDraws.of(Points.transposed(rows));
            }
        };
    }

    private static DrawSource source(List<Weighted> chains) {
        return new ArrayDraws(
                chains.stream().map(Weighted::columns).toArray(double[][][]::new),
                chains.stream().map(Weighted::weights).toArray(double[][]::new),
                Layout.Order.CHAINS,
                new LocalEngine());
    }

    private static Weighted importance(Exact exact, Random random) {
        double[][] rows = new double[DRAWS][];
        double[] weights = new double[DRAWS];
        for (int i = 0; i < DRAWS; i++) {
            double[] z = DoubleStream.generate(random::nextGaussian)
                    .limit(exact.normals())
                    .toArray();
            z[0] += SHIFT;
            weights[i] = Math.exp(-SHIFT * z[0]);
            rows[i] = exact.map().apply(z);
        }
        return new Weighted(Points.transposed(rows), weights);
    }

    private static double[][] resampled(Weighted draws, Random random) {
        double[] cumulative = draws.weights.clone();
        Arrays.parallelPrefix(cumulative, Double::sum);
        return Points.gather(
                draws.columns,
                random.doubles(DRAWS, 0, cumulative[DRAWS - 1])
                        .mapToInt(u -> ~Arrays.binarySearch(cumulative, u))
                        .toArray());
    }

    /** Each step is a multiple of the difference between two exact draws, which is symmetric and has the right shape. */
    private static Weighted metropolis(Exact exact, Random random) {
        Target target = exact.target();
        List<double[]> states = new ArrayList<>(List.<double[]>of(exactRows(exact, 1, random)));
        double[] counts = Points.filled(DRAWS / 2, 1);
        double here = logDensity(target, states.get(0));
        while (true) {
            double[] last = states.get(states.size() - 1);
            double[][] pair = exactRows(exact, 2, random);
            double[] next = IntStream.range(0, last.length)
                    .mapToDouble(j -> last[j] + 0.7 * (pair[0][j] - pair[1][j]))
                    .toArray();
            double there = logDensity(target, next);
            if (Math.log(random.nextDouble()) >= there - here) {
                counts[states.size() - 1]++;
            } else if (states.size() == counts.length) {
                return new Weighted(Points.transposed(states.toArray(double[][]::new)), counts);
            } else {
                states.add(next);
                here = there;
            }
        }
    }

    private static double[][][] ensemble(Exact exact, Random random) {
        Target target = exact.target();
        double[][] walkers = exactRows(exact, WALKERS, random);
        double[] here = target.logDensity(Points.transposed(walkers));
        double[][][] rows = new double[WALKERS][DRAWS / 8][];
        for (int step = 0; step < rows[0].length; step++) {
            for (int w = 0; w < WALKERS; w++) {
                double[] own = walkers[w];
                double[] other = walkers[(w + 1 + random.nextInt(WALKERS - 1)) % WALKERS];
                double stretch = Shapes.square(1 + random.nextDouble()) / 2;
                double[] next = IntStream.range(0, own.length)
                        .mapToDouble(j -> other[j] + stretch * (own[j] - other[j]))
                        .toArray();
                double there = logDensity(target, next);
                if (Math.log(random.nextDouble()) < (own.length - 1) * Math.log(stretch) + there - here[w]) {
                    walkers[w] = next;
                    here[w] = there;
                }
                rows[w][step] = walkers[w];
            }
        }
        return Arrays.stream(rows).map(Points::transposed).toArray(double[][][]::new);
    }

    private static double[][] exactRows(Exact exact, int count, Random random) {
        return Points.transposed(exact.chain(random, count, 0));
    }

    private static double logDensity(Target target, double[] point) {
        return target.logDensity(Points.transposed(new double[][] {point}))[0];
    }
}
