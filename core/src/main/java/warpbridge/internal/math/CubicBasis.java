package warpbridge.internal.math;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Cubic B-splines on increasing knots (de Boor, 1978). Beyond the end knots a curve goes on straight. */
public final class CubicBasis {
    /** The knots, with each end four times. */
    private final double[] padded;

    private final int cells;

    public CubicBasis(double[] knots) {
        cells = knots.length - 1;
        padded = IntStream.range(-3, knots.length + 3)
                .mapToDouble(k -> knots[Math.max(0, Math.min(cells, k))])
                .toArray();
    }

    public int size() {
        return cells + 3;
    }

    /** Sets the four values that are not zero at x, and their slopes. It returns the index of the first. */
    public int at(double x, double[] values, double[] slopes) {
        double inside = Math.max(padded[0], Math.min(padded[cells + 3], x));
        int cell = 0;
        while (cell < cells - 1 && padded[cell + 4] <= inside) {
            cell++;
        }
        values[0] = 1;
        for (int degree = 1; degree <= 3; degree++) {
            double carried = 0;
            double carriedSlope = 0;
            for (int r = 0; r < degree; r++) {
                double right = padded[cell + 4 + r];
                double left = padded[cell + 4 + r - degree];
                double share = values[r] / (right - left);
                values[r] = carried + (right - inside) * share;
                carried = (inside - left) * share;
                slopes[r] = carriedSlope - degree * share;
                carriedSlope = degree * share;
            }
            values[degree] = carried;
            slopes[degree] = carriedSlope;
        }
        for (int r = 0; r < 4 && x != inside; r++) {
            values[r] += (x - inside) * slopes[r];
        }
        return cell;
    }

    public double value(double[] coefficients, double x) {
        double[] values = new double[4];
        int first = at(x, values, new double[4]);
        return LowerTriangular.dot(values, Arrays.copyOfRange(coefficients, first, first + 4), 4);
    }

    /** The integral of a curve from one point to another, by Simpson's rule, which is exact within a cell. */
    public double integral(double[] coefficients, double from, double to) {
        return (to - from)
                / 6
                * (value(coefficients, from) + 4 * value(coefficients, (from + to) / 2) + value(coefficients, to));
    }

    /**
     * Adds a penalty on a curve's changes of slope to a lower triangle of cross products. A straight line pays none.
     *
     * @param first the column of the curve's first coefficient; the others follow {@code stride} apart
     */
    public void addRoughness(double[][] products, int first, int stride, double weight) {
        for (int k = 1; k < size() - 1; k++) {
            // The distances between the coefficients' Greville abscissae.
            double before = (padded[k + 3] - padded[k]) / 3;
            double after = (padded[k + 4] - padded[k + 1]) / 3;
            double[] row = {1 / before, -1 / before - 1 / after, 1 / after};
            for (int a = 0; a < 3; a++) {
                for (int b = 0; b <= a; b++) {
                    products[first + (k - 1 + a) * stride][first + (k - 1 + b) * stride] += weight * row[a] * row[b];
                }
            }
        }
    }
}
