package warpbridge.internal.evidence;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.proposal.Scale;

/**
 * Linear combinations of the parameters that have unit variance and no correlation. The first are the most skewed ones, found by
 * FastICA with the third moment as its contrast (Hyvarinen, 1999), since a posterior is often simple along those.
 *
 * @param rotation applies after the whitening. It has no rows if no direction is clearly skewed
 */
record Axes(double[] centre, Scale scale, double[][] rotation) implements Serializable {
    /** FastICA converges quadratically, so more would follow only noise. */
    private static final int ITERATIONS = 12;

    /** Bounds the time. */
    private static final int MOST_VALUES = 600_000;

    /** The skewness of a normal sample, along its most skewed direction, is about sqrt(18 d / n). A real one is this many times that. */
    private static final double BEYOND_NOISE = 1.3;

    static Axes of(double[][] x) {
        Points draws = Points.of(x).thinned(MOST_VALUES / x.length);
        Axes white = whitening(draws);
        int d = x.length;
        double[][] z = white.at(draws.x());
        double[][] rotation = Tabulate.rows(d, k -> Tabulate.doubles(d, j -> j == k ? 1 : 0));
        double[] skewness = new double[d];
        for (int iteration = 0; iteration < ITERATIONS && d > 1; iteration++) {
            double[][] along = combined(rotation, z);
            double[][] next = Tabulate.rows(d, k -> {
                double[] squares = Tabulate.doubles(along[k], y -> (y * y - 1) / along[k].length);
                skewness[k] = Math.abs(LowerTriangular.dot(squares, along[k], squares.length));
                return Tabulate.doubles(z, row -> LowerTriangular.dot(squares, row, row.length));
            });
            rotation = orthonormal(IntStream.range(0, d)
                    .boxed()
                    .sorted(Comparator.comparingDouble(k -> -skewness[k]))
                    .map(k -> next[k])
                    .toArray(double[][]::new));
        }
        boolean skewed = StatUtils.max(skewness) > BEYOND_NOISE * Math.sqrt(18.0 * d / draws.size())
                && Stream.of(rotation).allMatch(row -> Double.isFinite(row[0]));
        return skewed ? new Axes(white.centre, white.scale, rotation) : white;
    }

    /** Cholesky's axes, or the standardised parameters if the draws are too few for those. */
    static Axes whitening(Points draws) {
        double total = StatUtils.sum(draws.weights());
        return new Axes(
                Tabulate.doubles(draws.x(), row -> LowerTriangular.dot(row, draws.weights(), row.length) / total),
                LowerTriangular.cholesky(draws.covariance())
                        .filter(factor -> draws.size() > 2 * draws.dimension())
                        .map(Scale::full)
                        .orElseGet(() -> Scale.diagonal(draws.deviations())),
                new double[0][]);
    }

    int dimension() {
        return centre.length;
    }

    double[][] at(double[][] x) {
        double[][] z = scale.invert(x, centre);
        return rotation.length == 0 ? z : combined(rotation, z);
    }

    /** Each axis as a row of the parameters' coefficients. */
    double[][] matrix() {
        return new Axes(new double[dimension()], scale, rotation)
                .at(Tabulate.rows(dimension(), k -> Tabulate.doubles(dimension(), j -> j == k ? 1 : 0)));
    }

    /** The product of a matrix and points that are given as {@code [coordinate][point]}. */
    static double[][] combined(double[][] matrix, double[][] z) {
        double[][] out = new double[matrix.length][z[0].length];
        for (int k = 0; k < out.length; k++) {
            for (int j = 0; j < z.length; j++) {
                LowerTriangular.addScaled(z[j], matrix[k][j], out[k]);
            }
        }
        return out;
    }

    /** Gram and Schmidt's, in place. */
    private static double[][] orthonormal(double[][] rows) {
        for (int k = 0; k < rows.length; k++) {
            double[] row = rows[k];
            for (int earlier = 0; earlier < k; earlier++) {
                LowerTriangular.addScaled(rows[earlier], -LowerTriangular.dot(rows[earlier], row, row.length), row);
            }
            double length = Math.sqrt(LowerTriangular.dot(row, row, row.length));
            Arrays.setAll(row, j -> row[j] / length);
        }
        return rows;
    }
}
