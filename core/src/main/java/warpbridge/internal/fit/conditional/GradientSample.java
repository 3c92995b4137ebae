package warpbridge.internal.fit.conditional;

import java.util.Arrays;
import java.util.stream.Stream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.proposal.Standardisation;

/**
 * Points and the gradient of log q at them, both in standardised coordinates. They need not be draws: a fit to the gradient
 * is valid at any points.
 */
record GradientSample(double[][] u, double[][] slopes, double[][] weights) {
    /**
     * Without the points at which the gradient is not finite.
     *
     * @param weights for each coordinate and point, less than 1 where the coordinate was put far out; null for draws
     */
    static GradientSample of(double[][] x, double[][] gradient, Standardisation standardisation, double[][] weights) {
        int[] rows = finite(gradient);
        double[][] kept = Points.gather(x, rows);
        double[] ones = Points.filled(rows.length, 1);
        return new GradientSample(
                standardisation.forward(kept),
                standardisation.gradient(kept, Points.gather(gradient, rows)),
                weights == null
                        ? Stream.of(x).map(row -> ones).toArray(double[][]::new)
                        : Points.gather(weights, rows));
    }

    static int[] finite(double[][] x) {
        double[] sums = new double[x[0].length];
        Stream.of(x).forEach(row -> LowerTriangular.addScaled(row, 1, sums));
        return Points.where(sums.length, i -> Math.abs(sums[i]) < 1e50);
    }

    int size() {
        return u[0].length;
    }

    GradientSample and(GradientSample other) {
        return new GradientSample(join(u, other.u), join(slopes, other.slopes), join(weights, other.weights));
    }

    private static double[][] join(double[][] first, double[][] second) {
        return Tabulate.rows(first.length, j -> join(first[j], second[j]));
    }

    private static double[] join(double[] first, double[] second) {
        double[] both = Arrays.copyOf(first, first.length + second.length);
        System.arraycopy(second, 0, both, first.length, second.length);
        return both;
    }
}
