package warpbridge.internal.kernel;

import java.util.Arrays;
import warpbridge.internal.kernel.Scratch.Use;

/**
 * Moments about one origin. Each product of two coordinates is stored once for all the components, whose moments are
 * then dot products with their shares. In few dimensions the stores of a component's own centring cost more than those.
 */
final class SharedMoments {
    /** The products that are held at once. */
    static final int ROWS = 4;

    private SharedMoments() {}

    @FunctionalInterface
    interface Dots {
        /** Adds the dot product of {@code rows[j]} and {@code shares[k]} to {@code sums[k][at + j]}, for j below count. */
        void add(double[][] rows, int count, double[][] shares, int n, double[][] sums, int at);
    }

    static void add(
            double[][] x, int n, double[] weights, double[][] shares, double[] origin, double[][] sums, Dots dots) {
        int d = origin.length;
        Scratch scratch = Scratch.get();
        double[][] r = scratch.rows(Use.CENTRED, d + 1, n);
        double[][] products = scratch.rows(Use.WEIGHTED, ROWS, n);
        double[] weighted = scratch.row(Use.GATHERED, n);
        Arrays.fill(r[0], 0, n, 1);
        int done = 0;
        int held = 0;
        for (int j = 0; j <= d; j++) {
            if (j > 0) {
                ScalarKernels.subtract(x[j - 1], n, origin[j - 1], r[j]);
            }
            ScalarKernels.multiply(r[j], n, weights, weighted);
            for (int c = 0; c <= j; c++) {
                ScalarKernels.multiply(r[c], n, weighted, products[held++]);
                if (held == ROWS || c == d) {
                    dots.add(products, held, shares, n, sums, done);
                    done += held;
                    held = 0;
                }
            }
        }
    }
}
