package warpbridge.internal.evidence;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.bridge.BridgeSample;
import warpbridge.internal.bridge.ParetoTails;
import warpbridge.internal.diagnose.Mismatch;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.PointsWithRatios;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.Variance;
import warpbridge.internal.math.WeightedQuantiles;

/**
 * One half's estimate by the identity of Gelfand and Dey (1994): the mean of g / q over the draws is (the integral of g) / c. The
 * other half has fitted g.
 *
 * @param terms log (g / q) at the half's draws
 * @param kept a bounded number of those draws, with their terms
 */
record GelfandDeyFold(
        ImportanceDensity density,
        ImportanceDensity.Integral integral,
        BridgeSample terms,
        PointsWithRatios kept,
        long moved) {

    double estimate() {
        return integral.logValue() - Math.log(terms.sum(stratum -> Math::exp));
    }

    /** A term over the mean, less 1: minus its draw's influence on the estimate. */
    private static BridgeSample.Term deviation(BridgeSample terms) {
        double mean = terms.sum(stratum -> Math::exp);
        return stratum -> l -> Math.exp(l) / mean - 1;
    }

    /** Where a few terms make up the variance, it has the degrees of freedom of those few: 2 (sum e^2)^2 / sum e^4. */
    static Variance drawsVariance(BridgeSample terms) {
        Variance measured = terms.variance(deviation(terms));
        double squares = terms.independentVariance(deviation(terms));
        double fourths = terms.sum(stratum -> deviation(terms).in(stratum).andThen(e -> Math.pow(e, 4)))
                / Math.pow(terms.size(), 3);
        return new Variance(
                measured.value(),
                fourths > 0 ? Math.min(measured.degrees(), 2 * squares * squares / fourths) : measured.degrees());
    }

    Variance drawsVariance() {
        return drawsVariance(terms);
    }

    Variance variance() {
        return drawsVariance().plus(integral.variance());
    }

    /** The standard deviation of the terms, whose mean is 1. */
    double spread() {
        return Math.sqrt(terms.independentVariance(deviation(terms)) * terms.size());
    }

    double effectiveDraws() {
        double measured = terms.variance(deviation(terms)).value();
        return terms.size() * (measured > 0 ? Math.min(1, terms.independentVariance(deviation(terms)) / measured) : 1);
    }

    double paretoShape() {
        return ParetoTails.hill(terms.stratum(0).values(), terms.stratum(0).weights(), terms.size());
    }

    /** The kept draws with log g, and with their weights multiplied by their terms and made to sum to 1. They are then a sample of g. */
    Points asSampleOfG() {
        Points draws = kept.points();
        double[] weights =
                Tabulate.doubles(draws.size(), i -> draws.weights()[i] * Math.exp(Math.min(kept.ratios()[i], 100)));
        double total = StatUtils.sum(weights);
        return draws.with(draws.x(), Tabulate.doubles(draws.size(), i -> draws.logQ()[i] + kept.ratios()[i]))
                .withWeights(Tabulate.doubles(weights, w -> w / total))
                .select(i -> weights[i] > 0);
    }

    /**
     * Compares that sample with g's own points. They differ if g has mass where the draws cannot go, or if the recorded density is not
     * that of these columns. The statistics are bounded functions of log g, of each coordinate and of each of Cholesky's axes.
     */
    Mismatch mismatch(Timeline timeline, Timeline.Span span, List<String> names) {
        Points draws = asSampleOfG();
        if (draws.size() < 2) {
            return Mismatch.NONE;
        }
        Points own = integral.sample();
        Axes axes = Axes.whitening(draws);
        List<double[][]> rows = Tabulate.list(
                List.of(draws, own),
                points -> Stream.of(points.x(), axes.at(points.x()), new double[][] {points.logQ()})
                        .flatMap(Stream::of)
                        .toArray(double[][]::new));
        int slots = timeline.slots(draws.size(), 256);
        int[] batches = timeline.batches(draws.indices(), span, slots);
        int d = names.size();
        Mismatch worst = Mismatch.NONE;
        for (int j = 0; j <= 2 * d; j++) {
            WeightedQuantiles quantiles = WeightedQuantiles.of(rows.get(0)[j]);
            double median = quantiles.median();
            // A flat density has no spread of its own.
            double unit = 1.5 * quantiles.spread() + (j == 2 * d ? 0.01 : 0);
            for (boolean squared : new boolean[] {false, true}) {
                DoubleUnaryOperator statistic = x -> {
                    double t = (x - median) / unit;
                    return (squared ? t * t : t) / (1 + t * t);
                };
                double[] atDraws = Tabulate.doubles(rows.get(0)[j], statistic);
                double[] atOwn = Tabulate.doubles(rows.get(1)[j], statistic);
                double first = LowerTriangular.dot(atDraws, draws.weights(), atDraws.length);
                double second = LowerTriangular.dot(atOwn, own.weights(), atOwn.length);
                Variance variance = timeline.variance(
                                Tabulate.doubles(atDraws.length, i -> draws.weights()[i] * (atDraws[i] - first)),
                                batches,
                                slots)
                        .plus(new Variance(
                                Tabulate.sum(atOwn.length, i -> Math.pow(own.weights()[i] * (atOwn[i] - second), 2)),
                                own.effectiveSize()));
                String name = j == 2 * d
                        ? "the log density"
                        : names.get(j % d) + (j < d ? "" : ", given the earlier parameters,");
                worst = worst.worse(Mismatch.of(
                        (squared ? "the spread of " : "the centre of ") + name,
                        j == 2 * d ? List.of() : List.of(names.get(j % d)),
                        first - second,
                        variance,
                        4 * (2 * d + 1)));
            }
        }
        return worst;
    }
}
