package warpbridge.internal.hypotheses;

import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.model.Functions;

/**
 * A density from weighted points, by a quadratic for its logarithm under a normal kernel. That has a closed form, and no bias for a
 * normal density (Hjort and Jones, 1996).
 */
record LocalDensity(double[] values, double[] weights, double bandwidth) {

    /** @param logWeights up to a constant */
    static LocalDensity of(double[] values, double[] logWeights) {
        double total = Functions.logSumExp(logWeights);
        double[] weights = Tabulate.doubles(logWeights, log -> Math.exp(log - total));
        return new LocalDensity(values, weights, 0.5 * new WeightedQuantiles(values, weights).spread());
    }

    /** NaN where the kernel holds fewer effective points than this, or they lie far to one side. */
    double logDensity(double x, double fewest) {
        double sum = 0;
        double squares = 0;
        double first = 0;
        double second = 0;
        for (int i = 0; i < values.length; i++) {
            double z = (values[i] - x) / bandwidth;
            double weight = Math.abs(z) < 8 ? weights[i] * Math.exp(-z * z / 2) : 0;
            sum += weight;
            squares += weight * weight;
            first += weight * z;
            second += weight * z * z;
        }
        double mean = first / sum;
        double variance = second / sum - mean * mean;
        return sum * sum >= fewest * squares && mean * mean < 16 * variance
                ? Math.log(sum / bandwidth) - Math.log(2 * Math.PI * variance) / 2 - mean * mean / variance / 2
                : Double.NaN;
    }
}
