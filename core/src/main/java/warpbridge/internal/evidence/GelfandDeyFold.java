package warpbridge.internal.evidence;

import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.bridge.BridgeSample;
import warpbridge.internal.bridge.ParetoTails;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.PointsWithRatios;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.Variance;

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

    /** Where a few batches make up the variance, as a chain's visits beyond a cut do, it has the degrees of freedom of those few: (sum b^2)^2 / sum b^4. */
    static Variance drawsVariance(BridgeSample terms) {
        Variance measured = terms.variance(deviation(terms));
        double[] squares = Tabulate.doubles(terms.batchSums(deviation(terms)), sum -> sum * sum);
        double few = Math.pow(StatUtils.sum(squares), 2) / StatUtils.sumSq(squares);
        return new Variance(measured.value(), few < measured.degrees() ? few : measured.degrees());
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
}
