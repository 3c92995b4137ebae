package warpbridge.internal.diagnose;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.LongToIntFunction;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.engine.Parallel;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.Variance;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Proposal;

/**
 * Tests that the draws follow q, by comparing them with the auxiliary draws once both are weighted by their bridge
 * terms. It compares the mean of log q, and the mean and spread of each coordinate. All are taken within components,
 * so that wrong weights between modes, which the estimate survives, do not count.
 *
 * @param resolution see {@link DensityPrecision#resolution}
 */
public record MomentCheck(
        Proposal proposal, double logConstant, Timeline timeline, double resolution, List<String> names, long key) {
    /** Effective points on each side that a component needs before its means are compared. */
    private static final double FEWEST = 15;

    private static final int BATCHES = 512;

    /** One sample in the mixture's coordinates, with each point's component and bridge weight. */
    private record Weighted(Points points, int[] components, double[] weights, double[] totals, double[] sizes) {
        Weighted pooled() {
            return of(points, new int[components.length], weights, totals.length);
        }

        /** The same sample without the weights that it came with. */
        Weighted unweighted() {
            double[] plain = new double[weights.length];
            Arrays.setAll(plain, i -> weights[i] / points.weights()[i]);
            return of(points, components, plain, totals.length);
        }

        static Weighted of(Points points, int[] components, double[] weights, int count) {
            double[] totals = new double[count];
            double[] sizes = new double[count];
            for (int i = 0; i < weights.length; i++) {
                totals[components[i]] += weights[i];
                sizes[components[i]] += weights[i] * weights[i];
            }
            Arrays.setAll(sizes, k -> totals[k] * totals[k] / sizes[k]);
            return new Weighted(points, components, weights, totals, sizes);
        }

        /** The weights that give each component its share, and sum to 1. */
        double[] weights(double[] shares) {
            double total = Arrays.stream(shares).sum();
            double[] shared = new double[weights.length];
            Arrays.setAll(
                    shared,
                    i -> shares[components[i]] == 0
                            ? 0
                            : shares[components[i]] / total * weights[i] / totals[components[i]]);
            return shared;
        }
    }

    /**
     * @param fitted some of the draws fitted the mixture, so their weights must depend on it as little as can be
     * @param component that an auxiliary point came from, by its index
     */
    public Comparison run(Points draws, boolean fitted, Points auxiliary, LongToIntFunction component) {
        int[] components =
                Arrays.stream(auxiliary.indices()).mapToInt(component).toArray();
        double logSizeRatio = Math.min(Math.log((double) draws.size() / auxiliary.size()), fitted ? -3 : 3);
        Points warped = warped(draws);
        int[] picked = warped.slices().stream()
                .flatMapToInt(slice -> IntStream.of(proposal.mixture()
                        .borrowAt(slice.x())
                        .pick(Tabulate.doubles(slice.size(), i -> RandomKeys.uniform(key, slice.indices()[i])))))
                .toArray();
        return new Comparison(
                weigh(warped, picked, logSizeRatio, 1), weigh(warped(auxiliary), components, logSizeRatio, -1));
    }

    private Points warped(Points points) {
        return points.size() == 0 ? points : proposal.transport().forward(points);
    }

    private Weighted weigh(Points points, int[] components, double logSizeRatio, int sign) {
        if (points.size() < 2 * FEWEST) {
            return Weighted.of(
                    points,
                    components,
                    new double[points.size()],
                    proposal.mixture().size());
        }
        double[] l = Proposal.of(proposal.mixture()).logRatios(points);
        double[] weights = new double[l.length];
        for (int i = 0; i < l.length; i++) {
            weights[i] = points.weights()[i] / (1 + Math.exp(sign * (l[i] - logConstant + logSizeRatio)));
            weights[i] = weights[i] > 0 ? weights[i] : 0;
        }
        return Weighted.of(points, components, weights, proposal.mixture().size());
    }

    /** The two samples, weighted so that they should have one distribution. */
    public final class Comparison {
        private final Weighted first;
        private final Weighted second;
        private final double[] shares;
        private final int slots;
        private final int[] batches;

        private Comparison(Weighted first, Weighted second) {
            this.first = first;
            this.second = second;

            shares = new double[first.totals.length];
            Arrays.setAll(shares, k -> first.sizes[k] >= FEWEST && second.sizes[k] >= FEWEST ? first.totals[k] : 0);
            slots = timeline.slots(first.points.size(), BATCHES);
            batches = timeline.batches(first.points.indices(), Timeline.Span.ALL, slots);
        }

        /** The worst of the tests, with Bonferroni's correction for their number. */
        Mismatch mismatch() {
            if (Arrays.stream(shares).sum() == 0) {
                return Mismatch.NONE;
            }
            int tests = 2 * names.size() + 1;
            double[] firstWeights = first.weights(shares);
            double[] secondWeights = second.weights(shares);
            double firstDegrees = degrees(firstWeights);
            double secondDegrees = degrees(secondWeights);
            return Parallel.map(tests, test -> {
                        double[] a = statistic(first, test);
                        double[] b = statistic(second, test);
                        double difference = centre(a, first, firstWeights) - centre(b, second, secondWeights);
                        Variance ofDraws = timeline.variance(a, batches, slots);
                        Variance variance = new Variance(ofDraws.value(), Math.min(ofDraws.degrees(), firstDegrees))
                                .plus(new Variance(LowerTriangular.dot(b, b, b.length), secondDegrees))
                                .plus(new Variance(
                                        test == 0 ? resolution * resolution / 9 : 0, Double.POSITIVE_INFINITY));
                        List<String> tested = test == 0 ? List.of() : List.of(names.get((test - 1) / 2));
                        String subject = test == 0
                                ? "the mean log density"
                                : (test % 2 == 1 ? "the mean of " : "the spread of ") + tested.get(0);
                        return Mismatch.of(subject, tested, difference, variance, tests);
                    })
                    .stream()
                    .reduce(Mismatch.NONE, Mismatch::worse);
        }

        /** The same tests with every draw given a weight of 1, if the draws have weights and the tests can be made. */
        Optional<Mismatch> unweighted() {
            return first.points.hasEqualWeights()
                    ? Optional.empty()
                    : Optional.of(new Comparison(first.unweighted(), second).mismatch())
                            .filter(outcome -> !outcome.equals(Mismatch.NONE));
        }

        /** A mixture that was fitted to shuffled rows follows their clumps, so those may show only across its components. */
        public Clumping clumpingAcrossComponents() {
            return new Comparison(first.pooled(), second.pooled()).clumping();
        }

        Clumping clumping() {
            if (Arrays.stream(shares).sum() == 0) {
                return Clumping.NONE;
            }
            int[] coordinates = Clumping.coordinates(names.size());
            List<double[][]> pairs = Parallel.map(coordinates.length, c -> {
                double[] ofAuxiliary = standardised(second, coordinates[c]);
                WeightedQuantiles scale = new WeightedQuantiles(ofAuxiliary, second.weights(shares));
                return new double[][] {
                    residuals(standardised(first, coordinates[c]), scale, first), residuals(ofAuxiliary, scale, second)
                };
            });
            return Clumping.of(
                    Points.of(pairs.stream().map(pair -> pair[0]).toArray(double[][]::new))
                            .withWeights(first.weights(shares)),
                    Points.of(pairs.stream().map(pair -> pair[1]).toArray(double[][]::new))
                            .withWeights(second.weights(shares)),
                    terms -> timeline.variance(terms, batches, slots));
        }

        /** Normal scores, whose moments no heavy tail upsets, less the sample's own mean in each component. */
        private double[] residuals(double[] values, WeightedQuantiles scale, Weighted sample) {
            double[] scores =
                    SplitRhat.scores(Arrays.stream(values).map(scale::rank).toArray());
            double[] means = means(scores, sample);
            Arrays.setAll(scores, i -> scores[i] - means[sample.components[i]]);
            return scores;
        }
    }

    /** Satterthwaite's degrees of freedom of a weighted sum of squares. They are few where a few points have the weight. */
    private static double degrees(double[] weights) {
        double[] squares = Arrays.stream(weights).map(weight -> weight * weight).toArray();
        return Math.pow(Arrays.stream(squares).sum(), 2) / LowerTriangular.dot(squares, squares, squares.length);
    }

    /** Coordinate j, or for -1 log q, from its centre in each point's component and in units of its spread there. */
    private double[] standardised(Weighted sample, int j) {
        Mixture mixture = proposal.mixture();
        int d = mixture.dimension();
        double peak = j < 0 ? mixture.base().logDensity(new double[d][1])[0] : 0;
        double[] centres = Tabulate.doubles(
                mixture.components(),
                c -> j < 0
                        ? logConstant + Math.log(c.weight()) - c.scale().logDeterminant() + peak - d / 2.0
                        : c.centre()[j]);
        double[] spreads = Tabulate.doubles(
                mixture.components(), c -> j < 0 ? 1 + Math.sqrt(d) : c.scale().spread(j));
        double[] raw = j < 0 ? sample.points.logQ() : sample.points.x()[j];
        double[] values = new double[raw.length];
        for (int i = 0; i < raw.length; i++) {
            values[i] = sample.weights[i] == 0
                    ? 0
                    : (raw[i] - centres[sample.components[i]]) / spreads[sample.components[i]];
        }
        return values;
    }

    /** Bounded statistics: 0 is log q, and then come each coordinate and its square. */
    private double[] statistic(Weighted sample, int test) {
        double[] values = standardised(sample, Math.floorDiv(test - 1, 2));
        for (int i = 0; i < values.length; i++) {
            double z = values[i];
            values[i] = test > 0 && test % 2 == 0 ? 1 / (4 + z * z) : z / (3 + Math.abs(z));
        }
        return values;
    }

    private static double[] means(double[] values, Weighted sample) {
        double[] means = new double[sample.totals.length];
        for (int i = 0; i < values.length; i++) {
            means[sample.components[i]] += sample.weights[i] * values[i];
        }
        Arrays.setAll(means, k -> sample.totals[k] > 0 ? means[k] / sample.totals[k] : 0);
        return means;
    }

    /** Returns the weighted mean, and turns each value into its influence on that. */
    private static double centre(double[] values, Weighted sample, double[] weights) {
        double[] means = means(values, sample);
        double mean = LowerTriangular.dot(values, weights, values.length);
        for (int i = 0; i < values.length; i++) {
            values[i] = weights[i] * (values[i] - means[sample.components[i]]);
        }
        return mean;
    }
}
