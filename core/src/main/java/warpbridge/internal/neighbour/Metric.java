package warpbridge.internal.neighbour;

import java.io.Serializable;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;

/**
 * The inverse mass matrix D W' W D of Hamiltonian Monte Carlo, for a diagonal D and a lower triangular W.
 *
 * @param factor W, or null for the identity
 */
record Metric(double[] scales, double[][] factor) implements Serializable {
    /** Up to this many coordinates the matrix is dense. It then costs about as much as a cheap model's gradient. */
    private static final int MOST_DENSE = 200;

    /** The covariance of some draws, with its correlations shrunk by d / (n + d), a tenth as much if the draws are many. */
    static Metric of(Points draws) {
        int d = draws.dimension();
        double[] scales = draws.deviations();
        if (d > MOST_DENSE) {
            return new Metric(scales, null);
        }
        double[][] covariance = draws.covariance();
        double shrinkage = (draws.size() > 5 * d ? 0.1 : 1) * d / (draws.size() + d);
        // The Cholesky factor of the matrix with its order reversed gives W.
        double[][] reversed = Tabulate.rows(
                d,
                j -> Tabulate.doubles(
                        j + 1,
                        c -> c == j
                                ? 1
                                : (1 - shrinkage)
                                        * covariance[d - 1 - c][d - 1 - j]
                                        / scales[d - 1 - c]
                                        / scales[d - 1 - j]));
        return new Metric(
                scales,
                LowerTriangular.cholesky(reversed)
                        .map(root -> Tabulate.rows(d, j -> Tabulate.doubles(j + 1, c -> root[d - 1 - c][d - 1 - j])))
                        .orElse(null));
    }

    /** W D g: a gradient in the units in which the density should be about a standard normal. */
    double[][] whitened(double[][] gradient) {
        double[][] out = new double[scales.length][gradient[0].length];
        forEachEntry((j, c, value) -> LowerTriangular.addScaled(gradient[c], value, out[j]));
        return out;
    }

    /** Adds D W' p to x. */
    void move(double[][] momentum, double[][] x) {
        forEachEntry((j, c, value) -> LowerTriangular.addScaled(momentum[j], value, x[c]));
    }

    private interface Entry {
        void take(int row, int column, double value);
    }

    private void forEachEntry(Entry action) {
        for (int j = 0; j < scales.length; j++) {
            for (int c = factor == null ? j : 0; c <= j; c++) {
                action.take(j, c, factor == null ? scales[c] : factor[j][c] * scales[c]);
            }
        }
    }

    /** Moved toward the density's own curvature. The covariance of the gradient is the mean of minus the Hessian (Fisher's identity). */
    Metric adapted(Points whitenedGradients) {
        int d = scales.length;
        double share = whitenedGradients.size() / (whitenedGradients.size() + 10 + (factor == null ? 0 : d / 2.0));
        if (factor == null) {
            double[] spread = whitenedGradients.deviations();
            return new Metric(
                    Tabulate.doubles(d, j -> scales[j] / Math.sqrt(share * spread[j] * spread[j] + 1 - share)), null);
        }
        double[][] fisher = whitenedGradients.covariance();
        double[][] precision =
                Tabulate.rows(d, j -> Tabulate.doubles(j + 1, c -> share * fisher[j][c] + (c == j ? 1 - share : 0)));
        return LowerTriangular.cholesky(precision)
                .map(root -> new Metric(scales, LowerTriangular.product(LowerTriangular.inverse(root), factor)))
                .orElse(this);
    }

    /** Each coordinate's deviation under this matrix. */
    double[] deviations() {
        double[] squares = new double[scales.length];
        forEachEntry((j, c, value) -> squares[c] += value * value);
        return Tabulate.doubles(squares, Math::sqrt);
    }
}
