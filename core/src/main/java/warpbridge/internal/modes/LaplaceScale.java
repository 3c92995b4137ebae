package warpbridge.internal.modes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.proposal.Scale;

/** The scale of Laplace's approximation at a peak, from central second differences of log q. */
final class LaplaceScale {
    /** The step, in the peak's widths: wide enough to ignore rounding, and narrow enough to see a parabola. */
    private static final double STEP = 0.1;

    private LaplaceScale() {}

    static long evaluations(int dimension) {
        return (long) dimension * (dimension + 1);
    }

    /** The peak's own widths, if the curvature is not that of a smooth maximum. */
    static Scale at(Evaluator model, Peak peak) {
        int d = peak.x().length;
        double[][] curvature = LowerTriangular.zero(d);
        for (int j = 0; j < d; j++) {
            List<double[]> points = new ArrayList<>();
            for (int c = 0; c <= j; c++) {
                points.add(moved(peak, j, c, STEP));
                points.add(moved(peak, j, c, -STEP));
            }
            double[] values = model.values(points);
            // Minus the second difference along e_j + e_c is H_jj + H_cc + 2 H_jc.
            for (int c = j; c >= 0; c--) {
                double along = (2 * peak.logQ() - values[2 * c] - values[2 * c + 1]) / (STEP * STEP);
                curvature[j][c] = c == j ? along : (along - curvature[j][j] - curvature[c][c]) / 2;
            }
        }
        // In the peak's widths a normal mode has H_jj = 1. Far from that, the peak is at a kink or on a plateau.
        boolean smooth =
                Arrays.stream(curvature).allMatch(row -> row[row.length - 1] > 0.25 && row[row.length - 1] < 4);
        return LowerTriangular.cholesky(curvature)
                .filter(factor -> smooth)
                .flatMap(factor -> LowerTriangular.cholesky(covariance(LowerTriangular.inverse(factor), peak.widths())))
                .map(Scale::full)
                .orElseGet(() -> ofWidths(peak));
    }

    static Scale ofWidths(Peak peak) {
        return Scale.full(Scale.diagonal(peak.widths()).factor());
    }

    private static double[] moved(Peak peak, int j, int c, double step) {
        double[] point = peak.x().clone();
        point[j] += step * peak.widths()[j];
        point[c] += c == j ? 0 : step * peak.widths()[c];
        return point;
    }

    /** D W'W D, for the inverse W of the curvature's factor and the diagonal D of the widths. */
    private static double[][] covariance(double[][] inverse, double[] widths) {
        double[][] covariance = LowerTriangular.zero(widths.length);
        for (double[] row : inverse) {
            for (int j = 0; j < row.length; j++) {
                for (int c = 0; c <= j; c++) {
                    covariance[j][c] += row[j] * row[c] * widths[j] * widths[c];
                }
            }
        }
        return covariance;
    }
}
