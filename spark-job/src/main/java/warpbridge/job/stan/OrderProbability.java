package warpbridge.job.stan;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** The probability that independent variables are in increasing order, by quadrature. */
final class OrderProbability {
    /** For each variable. The error falls as its square, and the log is then right to 1e-3 for five variables. */
    private static final int QUANTILES = 1600;

    private OrderProbability() {}

    /**
     * log P(least &lt; X_1 &lt; ... &lt; X_K), from G_k(x) = the integral up to x of G_(k-1) dF_k with G_0 = 1. The
     * trapezoidal rule runs on a grid of all the variables' quantiles, which crowd towards the tails.
     */
    static double log(List<DoubleUnaryOperator> cumulatives, double least) {
        double[] grid = cumulatives.stream()
                .flatMapToDouble(cumulative -> IntStream.rangeClosed(0, QUANTILES)
                        .mapToDouble(i -> quantile(cumulative, 1 / (1 + Math.exp(20 - 40.0 * i / QUANTILES)))))
                .map(x -> Math.max(x, least))
                .sorted()
                .toArray();
        double[] below = new double[grid.length];
        Arrays.fill(below, 1);
        for (DoubleUnaryOperator cumulative : cumulatives) {
            double[] levels = Arrays.stream(grid).map(cumulative).toArray();
            double[] next = new double[grid.length];
            for (int i = 1; i < grid.length; i++) {
                next[i] = next[i - 1] + (below[i - 1] + below[i]) / 2 * (levels[i] - levels[i - 1]);
            }
            below = next;
        }
        return Math.log(below[grid.length - 1]);
    }

    /** By bisection on asinh x, which spans every scale. */
    private static double quantile(DoubleUnaryOperator cumulative, double probability) {
        double low = -300;
        double high = 300;
        for (int step = 0; step < 60; step++) {
            double middle = (low + high) / 2;
            if (cumulative.applyAsDouble(Math.sinh(middle)) < probability) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return Math.sinh(high);
    }
}
