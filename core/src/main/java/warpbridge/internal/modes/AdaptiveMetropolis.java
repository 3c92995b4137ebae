package warpbridge.internal.modes;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.proposal.Component;
import warpbridge.internal.proposal.Scale;
import warpbridge.internal.target.Target;

/**
 * A chain that goes from a wide start into some mode, and samples there. It finds mass that has no peak to climb to, as in a funnel.
 * Its steps are Vihola's (2012) robust adaptive Metropolis, which learns the mode's shape. Every other chain starts hot
 * and cools.
 */
final class AdaptiveMetropolis {
    /** Draws kept from the last quarter of a chain. */
    private static final int KEPT = 40;
    /** Between the optimal rates of a random walk in one dimension and in many: 0.44 and 0.23. */
    private static final double ACCEPTANCE = 0.3;

    private final SplittableRandom random;
    private final Starts starts;
    private final boolean cools;
    private final double[][] shape;
    private final List<double[]> kept = new ArrayList<>();
    private final List<Double> keptLogQ = new ArrayList<>();
    private double[] x;
    private double logQ = Double.NEGATIVE_INFINITY;
    private double size = 1;
    private double[] z;
    private double[] step;

    /** A chain's last draws, and a normal density that roughly covers them. */
    record Report(Points draws, Component mode) implements Serializable {
        double level() {
            return WeightedQuantiles.of(draws.logQ()).median();
        }

        /** The log mass of that normal density, up to the constant that {@link Peak#logMass} also leaves out. */
        double logMass() {
            return level() + draws.dimension() / 2.0 + mode.scale().logDeterminant();
        }

        boolean isFinite() {
            return Arrays.stream(draws.logQ()).allMatch(Double::isFinite) && Double.isFinite(logMass());
        }

        /** Whether a quarter of the draws lie within the bulk of a component. */
        boolean meets(Component other) {
            double[] squares = new double[draws.size()];
            other.scale().distances(draws.x(), squares.length, other.centre(), squares);
            return WeightedQuantiles.of(squares).quantile(0.25) < 10 + 4 * draws.dimension();
        }
    }

    private AdaptiveMetropolis(int dimension, Starts starts, boolean cools, long key) {
        random = new SplittableRandom(key);
        this.starts = starts;
        this.cools = cools;
        shape = Scale.identity(dimension).factor();
    }

    static ChainBatches.Team<Report> team(Target target, Starts starts, int steps, long key) {
        return members -> {
            List<AdaptiveMetropolis> chains = Arrays.stream(members)
                    .mapToObj(
                            m -> new AdaptiveMetropolis(target.dimension(), starts, m % 2 == 1, RandomKeys.at(key, m)))
                    .toList();
            for (int t = 0; t < steps; t++) {
                double[][] proposed =
                        chains.stream().map(AdaptiveMetropolis::propose).toArray(double[][]::new);
                double[] values = target.logDensityOrZero(Points.transposed(proposed));
                for (int i = 0; i < values.length; i++) {
                    chains.get(i).decide(proposed[i], values[i], t, steps);
                }
            }
            return chains.stream().map(AdaptiveMetropolis::report).toList();
        };
    }

    private double[] propose() {
        z = ChainBatches.normals(random, shape.length);
        if (logQ == Double.NEGATIVE_INFINITY) {
            return starts.wide(random);
        }
        step = LowerTriangular.times(shape, z);
        double[] next = x.clone();
        LowerTriangular.addScaled(step, size, next);
        return next;
    }

    private void decide(double[] proposed, double value, int t, int steps) {
        double progress = (double) t / steps;
        double chance = 1;
        if (logQ > Double.NEGATIVE_INFINITY) {
            double coldness = cools && progress < 0.5 ? Math.pow(0.01, 1 - 2 * progress) : 1;
            chance = Math.exp(Math.min(0, coldness * (value - logQ)));
            size = Math.min(1e6, size * Math.exp((progress < 0.6 ? 0.3 : 0.03) * (chance - ACCEPTANCE)));
            reshape((progress < 0.75 ? 0.5 : 0.1) * (chance - ACCEPTANCE) / LowerTriangular.dot(z, z, z.length));
        }
        if (x == null || random.nextDouble() < chance) {
            x = proposed;
            logQ = value;
        }
        if (progress >= 0.75 + 0.25 * kept.size() / KEPT) {
            kept.add(x);
            keptLogQ.add(logQ);
        }
    }

    /** Updates the Cholesky factor for adding {@code weight} times the last step's outer product. */
    private void reshape(double weight) {
        double rest = weight;
        for (int j = 0; j < shape.length; j++) {
            double old = shape[j][j];
            double along = step[j] / old;
            double growth = Math.sqrt(1 + rest * along * along);
            shape[j][j] = old * growth;
            for (int r = j + 1; r < shape.length; r++) {
                step[r] -= along * shape[r][j];
                shape[r][j] = shape[r][j] * growth + rest * along * step[r] / growth;
            }
            rest /= growth * growth;
        }
    }

    private Report report() {
        double[][] draws = Points.transposed(kept.toArray(double[][]::new));
        double[] centre = Tabulate.doubles(draws, row -> Arrays.stream(row).sum() / row.length);
        // At this acceptance rate a step is about 2.2 / sqrt(d) standard deviations.
        double factor = size * Math.sqrt(shape.length) / 2.2;
        double[][] scale = Arrays.stream(shape)
                .map(row -> Arrays.stream(row).map(v -> v * factor).toArray())
                .toArray(double[][]::new);
        return new Report(
                Points.of(draws).with(draws, Tabulate.doubles(keptLogQ, Double::doubleValue)),
                new Component(1, centre, Scale.full(scale)));
    }
}
