package warpbridge.internal.fit.conditional;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.proposal.Conditional;
import warpbridge.internal.proposal.TermValues;

/** What the regressions of a gradient share. Matching a model's gradient to that of log q is score matching (Hyvarinen, 2005). */
final class ScoreRegression {

    private ScoreRegression() {}

    /** The lower triangle of weighted cross products of the columns and the response. */
    static double[][] products(List<double[]> columns, double[] response, double[] weights) {
        double[][] all = columns.toArray(new double[columns.size() + 1][]);
        all[columns.size()] = response;
        double[][] products = LowerTriangular.zero(all.length);
        Kernels.best().moments(all, weights.length, weights, new double[all.length], new double[all.length], products);
        return products;
    }

    /** Residuals beyond this count for less: 1, which is a normal's own gradient, or four times the usual size. */
    static double outlying(double[] residuals) {
        double[] some = IntStream.range(0, 64)
                .mapToDouble(k -> Math.abs(residuals[k * residuals.length / 64]))
                .sorted()
                .toArray();
        return Math.max(1, 4 * some[some.length / 2]);
    }

    /** The weights of reweighted least squares for {@link #loss}. */
    static double[] robust(double[] weights, double[] residuals, double limit) {
        double[] out = new double[weights.length];
        for (int i = 0; i < out.length; i++) {
            double square = residuals[i] * residuals[i];
            out[i] = square <= limit * limit
                    ? weights[i]
                    : square < Double.POSITIVE_INFINITY ? weights[i] * limit * limit / square : 0;
        }
        return out;
    }

    /** The weighted mean of r^2, which past the limit grows only as a logarithm. */
    static double loss(double[] weights, double[] residuals, double limit) {
        double sum = 0;
        double total = 0;
        for (int i = 0; i < weights.length; i++) {
            double square = residuals[i] * residuals[i] / (limit * limit);
            sum += weights[i] * (square <= 1 ? square : 1 + Math.log(square));
            total += weights[i];
        }
        return limit * limit * sum / total;
    }

    /** Minus the mean log density at some draws. No one draw counts for more than a value five deviations out. */
    static double deviance(Conditional conditional, TermValues draws) {
        return Arrays.stream(conditional.logDensity(draws))
                .map(log -> log > -12 ? -log : 12)
                .average()
                .orElseThrow();
    }

    /** The candidates whose columns, {@code multiplier * term}, go most with the residuals: a score test. */
    static <T> List<T> screen(
            Collection<T> candidates,
            Function<T, double[]> values,
            double[] multiplier,
            double[] residuals,
            double[] weights,
            int most) {
        if (candidates.size() <= most) {
            return List.copyOf(candidates);
        }
        List<T> list = List.copyOf(candidates);
        double[] scores = scores(list.stream().map(values).toArray(double[][]::new), multiplier, residuals, weights);
        return Arrays.stream(largest(scores, most)).mapToObj(list::get).toList();
    }

    /** For each column x, the squares that {@code multiplier * x} alone would explain. */
    static double[] scores(double[][] columns, double[] multiplier, double[] residuals, double[] weights) {
        double[] weighted = TermValues.product(multiplier, weights);
        double[] zeros = new double[columns.length];
        double[] sums = new double[columns.length];
        double[] squares = Points.filled(columns.length, Double.MIN_NORMAL);
        Kernels.best()
                .moments(
                        columns,
                        weights.length,
                        TermValues.product(weighted, residuals),
                        zeros,
                        sums,
                        new double[columns.length]);
        Kernels.best()
                .moments(
                        columns,
                        weights.length,
                        TermValues.product(weighted, multiplier),
                        zeros,
                        new double[columns.length],
                        squares);
        Arrays.setAll(sums, k -> sums[k] * sums[k] / squares[k]);
        return sums;
    }

    /** The places of the largest scores, largest first. */
    static int[] largest(double[] scores, int most) {
        double[] left = scores.clone();
        int[] places = new int[Math.min(most, scores.length)];
        for (int rank = 0; rank < places.length; rank++) {
            double top = Double.NEGATIVE_INFINITY;
            for (int k = 0; k < left.length; k++) {
                double score = Double.isNaN(left[k]) ? -1 : left[k];
                if (score > top) {
                    top = score;
                    places[rank] = k;
                }
            }
            left[places[rank]] = Double.NEGATIVE_INFINITY;
        }
        return places;
    }
}
