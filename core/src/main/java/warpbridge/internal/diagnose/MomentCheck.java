package warpbridge.internal.diagnose;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.engine.Parallel;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Variance;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Proposal;

/**
 * Tests that the draws follow q, by comparing them with the auxiliary draws once both are weighted by their bridge
 * terms. It compares the mean of log q, and the mean and spread of each coordinate. All are taken within components,
 * so that wrong weights between modes, which the estimate survives, do not count.
 */
public final class MomentCheck {
    /** Effective points on each side that a component needs before its means are compared. */
    private static final double FEWEST = 15;

    private static final int BATCHES = 512;

    private final Proposal proposal;
    private final double logConstant;
    private final Timeline timeline;

    /** One sample in the mixture's coordinates, with each point's component and bridge weight. */
    private record Weighted(Points points, int[] components, double[] weights, double[] totals, double[] sizes) {}

    public MomentCheck(Proposal proposal, double logConstant, Timeline timeline) {
        this.proposal = proposal;
        this.logConstant = logConstant;
        this.timeline = timeline;
    }

    /**
     * @param fitted some of the draws fitted the mixture, so their weights must depend on it as little as can be
     * @param components where each auxiliary point came from
     */
    public Mismatch run(
            Points draws, boolean fitted, Points auxiliary, int[] components, List<String> names, long key) {
        if (draws.size() < 2 * FEWEST) {
            return Mismatch.NONE;
        }
        double logSizeRatio = Math.min(Math.log((double) draws.size() / auxiliary.size()), fitted ? -3 : 3);
        int[] picked = draws.slices().stream()
                .flatMapToInt(slice -> {
                    Mixture.At at = proposal.mixture()
                            .at(proposal.transport().forward(slice.x()).points());
                    return IntStream.range(0, slice.size())
                            .map(i -> at.pick(i, RandomKeys.uniform(key, slice.indices()[i])));
                })
                .toArray();
        Weighted first = weigh(draws, picked, logSizeRatio, 1);
        Weighted second = weigh(auxiliary, components, logSizeRatio, -1);
        double[] shares = new double[first.totals.length];
        Arrays.setAll(shares, k -> first.sizes[k] >= FEWEST && second.sizes[k] >= FEWEST ? first.totals[k] : 0);
        int slots = timeline.slots(draws.size(), BATCHES);
        int[] batches = timeline.batches(draws.indices(), Timeline.Span.ALL, slots);
        int tests = 2 * names.size() + 1;
        return Parallel.map(tests, test -> {
                    double[] a = statistic(first, test);
                    double[] b = statistic(second, test);
                    double difference = centre(a, first, shares) - centre(b, second, shares);

                    Variance variance = timeline.variance(a, batches, slots)
                            .plus(new Variance(LowerTriangular.dot(b, b, b.length), Double.POSITIVE_INFINITY));
                    String subject = test == 0
                            ? "the mean log density"
                            : (test % 2 == 1 ? "the mean of " : "the spread of ") + names.get((test - 1) / 2);
                    return Mismatch.of(subject, difference, variance, tests);
                })
                .stream()
                .reduce(Mismatch.NONE, Mismatch::worse);
    }

    private Weighted weigh(Points points, int[] components, double logSizeRatio, int sign) {
        double[] l = proposal.logRatios(points);
        double[] weights = new double[l.length];
        double[] totals = new double[proposal.mixture().size()];
        double[] sizes = new double[totals.length];
        for (int i = 0; i < l.length; i++) {
            weights[i] = points.weights()[i] / (1 + Math.exp(sign * (l[i] - logConstant + logSizeRatio)));
            weights[i] = weights[i] > 0 ? weights[i] : 0;
            totals[components[i]] += weights[i];
            sizes[components[i]] += weights[i] * weights[i];
        }
        Arrays.setAll(sizes, k -> totals[k] * totals[k] / sizes[k]);
        return new Weighted(proposal.transport().forward(points), components, weights, totals, sizes);
    }

    /** Bounded statistics: 0 is log q, and then come each coordinate and its square. */
    private double[] statistic(Weighted sample, int test) {
        Mixture mixture = proposal.mixture();
        int j = Math.max(0, (test - 1) / 2);
        int d = mixture.dimension();
        double peak = mixture.base().logDensity(new double[d][1])[0];
        double[] centres = mixture.components().stream()
                .mapToDouble(c -> test > 0
                        ? c.centre()[j]
                        : logConstant + Math.log(c.weight()) - c.scale().logDeterminant() + peak - d / 2.0)
                .toArray();
        double[] spreads = mixture.components().stream()
                .mapToDouble(c -> test > 0 ? c.scale().spread(j) : 1 + Math.sqrt(d))
                .toArray();
        double[] raw = test > 0 ? sample.points.x()[j] : sample.points.logQ();
        double[] values = new double[raw.length];
        for (int i = 0; i < raw.length; i++) {
            double z = sample.weights[i] == 0
                    ? 0
                    : (raw[i] - centres[sample.components[i]]) / spreads[sample.components[i]];
            values[i] = test > 0 && test % 2 == 0 ? 1 / (4 + z * z) : z / (3 + Math.abs(z));
        }
        return values;
    }

    /** Returns the sum of the components' means by their shares, and turns each value into its influence on that. */
    private static double centre(double[] values, Weighted sample, double[] shares) {
        double[] means = new double[shares.length];
        for (int i = 0; i < values.length; i++) {
            int k = sample.components[i];
            means[k] += shares[k] == 0 ? 0 : sample.weights[i] * values[i] / sample.totals[k];
        }
        for (int i = 0; i < values.length; i++) {
            int k = sample.components[i];
            values[i] = shares[k] == 0 ? 0 : shares[k] * sample.weights[i] / sample.totals[k] * (values[i] - means[k]);
        }
        return LowerTriangular.dot(shares, means, shares.length);
    }
}
