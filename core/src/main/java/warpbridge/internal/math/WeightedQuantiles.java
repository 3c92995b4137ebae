package warpbridge.internal.math;

import java.util.Arrays;

/** A weighted sample of numbers in increasing order, for quantiles and ranks. */
public final class WeightedQuantiles {
    private final double[] values;
    private final double[] cumulative;

    public WeightedQuantiles(double[] sample, double[] weights) {
        values = sample.clone();
        Arrays.sort(values);
        cumulative = new double[values.length];
        boolean equal = true;
        for (double weight : weights) {
            equal &= weight == weights[0];
        }
        for (int i = 0; i < values.length; i++) {
            cumulative[equal ? i : countBelow(sample[i])] += weights[i];
        }
        for (int i = 1; i < values.length; i++) {
            cumulative[i] += cumulative[i - 1];
        }
    }

    public static WeightedQuantiles of(double[] sample) {
        double[] weights = new double[sample.length];
        Arrays.fill(weights, 1);
        return new WeightedQuantiles(sample, weights);
    }

    public double quantile(double probability) {
        // The margin keeps a tie between a cumulative weight and the probability from turning on rounding.
        double wanted = probability * cumulative[values.length - 1] * (1 - 1e-11);
        return values[Math.min(values.length - 1, firstNotBelow(cumulative, wanted))];
    }

    public double median() {
        return quantile(0.5);
    }

    /** The interquartile range, or the range where that is zero. */
    public double spread() {
        double spread = quantile(0.75) - quantile(0.25);
        return spread > 0 ? spread : values[values.length - 1] - values[0];
    }

    /** The share of the weight below a value, with half of the weight at it. */
    public double rank(double value) {
        int below = countBelow(value);
        int upTo = below < values.length && values[below] == value ? below + 1 : below;
        if (upTo < values.length && values[upTo] == value) {
            upTo = countBelow(Math.nextUp(value));
        }
        double sum = (below == 0 ? 0 : cumulative[below - 1]) + (upTo == 0 ? 0 : cumulative[upTo - 1]);
        return sum / 2 / cumulative[values.length - 1];
    }

    public int distinct() {
        int count = Math.min(1, values.length);
        for (int i = 1; i < values.length; i++) {
            count += values[i] == values[i - 1] ? 0 : 1;
        }
        return count;
    }

    private int countBelow(double value) {
        return firstNotBelow(values, value);
    }

    private static int firstNotBelow(double[] increasing, double value) {
        int low = 0;
        // This form lets the compiler do without a branch, which would be mispredicted half the time.
        for (int left = increasing.length; left > 1; left -= left / 2) {
            int middle = low + left / 2;
            low = increasing[middle - 1] < value ? middle : low;
        }
        return low < increasing.length && increasing[low] < value ? low + 1 : low;
    }
}
