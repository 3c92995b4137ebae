package warpbridge.internal.math;

import java.io.Serializable;
import java.util.Arrays;
import org.apache.commons.math3.special.Beta;

/**
 * An estimated variance, with the degrees of freedom that say how well it is known.
 *
 * @param degrees may be infinite
 */
public record Variance(double value, double degrees) implements Serializable {
    public static final Variance ZERO = new Variance(0, Double.POSITIVE_INFINITY);

    /** The variance of a sum of independent terms, with Satterthwaite's degrees of freedom. */
    public Variance plus(Variance other) {
        double sum = value + other.value;
        if (!(sum > 0 && sum < Double.POSITIVE_INFINITY)) {
            return new Variance(sum, Double.POSITIVE_INFINITY);
        }
        double share = value / sum;
        return new Variance(sum, 1 / (share * share / degrees + (1 - share) * (1 - share) / other.degrees));
    }

    public Variance times(double factor) {
        return factor == 0 ? ZERO : new Variance(value * factor, degrees);
    }

    /** The square root, widened so that 1.96 of it is Student's 95% interval. The series is Fisher's (1925). */
    public double standardError() {
        double inverse = 1 / Math.max(degrees, 2);
        return Math.sqrt(value) * (1 + inverse * (1.21036 + inverse * (1.44008 + inverse * 1.30402)));
    }

    /** The two-sided Student probability of a difference at least this large. */
    public double probability(double difference) {
        double nu = Math.max(2, Math.min(degrees, 1e4));
        double square = difference * difference / value;
        return square > 0 ? Beta.regularizedBeta(nu / (nu + square), nu / 2, 0.5) : 1;
    }

    /**
     * The variance of the sum of all the terms of some stationary series, by Geyer's (1992) initial monotone sequence.
     * The terms must have been centred together, so that series with different means count as correlated.
     */
    public static Variance ofSeries(double[][] series) {
        int count = 0;
        int longest = 0;
        for (double[] terms : series) {
            count += terms.length;
            longest = Math.max(longest, terms.length);
        }
        double square = autocovariance(series, 0);
        double sum = -square;
        double previous = Double.POSITIVE_INFINITY;
        int lag = 0;
        while (lag < longest) {
            double pair = Math.min(previous, autocovariance(series, lag) + autocovariance(series, lag + 1));
            if (pair <= 0) {
                break;
            }
            sum += 2 * pair;
            previous = pair;
            lag += 2;
        }
        double window = Math.max(1, Math.min(2.0 * lag - 1, longest));
        // Centring takes away the share of the variance that the window covers.
        return new Variance(Math.max(sum, square / 2) / Math.max(0.5, 1 - window / count), Math.max(2, count / window));
    }

    /** How many consecutive values are worth one independent value: at least 1. */
    public static double autocorrelationTime(double[] values) {
        double mean = Arrays.stream(values).sum() / values.length;
        int size = Math.max(1, values.length / 512);
        double[] batches = new double[(values.length + size - 1) / size];
        double squares = 0;
        for (int i = 0; i < values.length; i++) {
            batches[i / size] += values[i] - mean;
            squares += (values[i] - mean) * (values[i] - mean);
        }
        return squares > 0 ? Math.max(1, ofSeries(new double[][] {batches}).value / squares) : 1;
    }

    private static double autocovariance(double[][] series, int lag) {
        double sum = 0;
        for (double[] terms : series) {
            for (int i = lag; i < terms.length; i++) {
                sum += terms[i] * terms[i - lag];
            }
        }
        return sum;
    }
}
