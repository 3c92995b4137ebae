package warpbridge.internal.kernel;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static warpbridge.internal.kernel.Machine.LANES;
import static warpbridge.internal.kernel.VectorKernels.SPECIES;

import jdk.incubator.vector.DoubleVector;
import warpbridge.internal.kernel.Scratch.Use;

/**
 * Weighted sums over points, a tile of them at a time. A tile that overhangs the matrix repeats a row, and drops those
 * sums. Lanes are added by hand, since the order of {@code reduceLanes} is not defined.
 */
final class VectorMoments {
    /** A larger tile overflows AVX2's registers. */
    private static final int ROWS = SharedMoments.ROWS;

    private static final int COLUMNS = 2;

    private VectorMoments() {}

    static void full(double[][] x, int n, double[] weights, double[] centre, double[] first, double[][] second) {
        int d = centre.length;
        int whole = ScalarKernels.laneWise(n);
        Scratch scratch = Scratch.get();
        double[][] r = scratch.rows(Use.CENTRED, d, n);
        double[][] weighted = scratch.rows(Use.WEIGHTED, ROWS, n);
        double[] sums = scratch.row(Use.SUMS, ROWS * COLUMNS * LANES);
        for (int end = (d - 1) % ROWS + 1; end <= d; end += ROWS) {
            int top = Math.max(0, end - ROWS);
            for (int j = top; j < end; j++) {
                weigh(x[j], whole, centre[j], weights, r[j], weighted[j - top], sums);
                for (int i = whole; i < n; i++) {
                    r[j][i] = x[j][i] - centre[j];
                    weighted[j - top][i] = r[j][i] * weights[i];
                }
                first[j] += total(sums, 0, r[j], weights, n);
            }
            int last = end - top - 1;
            for (int left = 0; left < end; left += COLUMNS) {
                tile(weighted, last, r[left], r[Math.min(left + 1, end - 1)], whole, sums);
                for (int j = top; j < end; j++) {
                    for (int c = left; c < left + COLUMNS && c <= j; c++) {
                        second[j][c] += total(sums, (j - top) * COLUMNS + c - left, r[c], weighted[j - top], n);
                    }
                }
            }
        }
    }

    /** As {@link SharedMoments.Dots} asks. */
    static void dots(double[][] rows, int count, double[][] shares, int n, double[][] out, int at) {
        double[] sums = Scratch.get().row(Use.SUMS, ROWS * COLUMNS * LANES);
        for (int left = 0; left < shares.length; left += COLUMNS) {
            int right = Math.min(left + 1, shares.length - 1);
            tile(rows, count - 1, shares[left], shares[right], ScalarKernels.laneWise(n), sums);
            for (int k = left; k <= right; k++) {
                for (int j = 0; j < count; j++) {
                    out[k][at + j] += total(sums, j * COLUMNS + k - left, shares[k], rows[j], n);
                }
            }
        }
    }

    /** Finishes a dot product from the lanes of one stored vector and the points left over. */
    private static double total(double[] sums, int vector, double[] a, double[] b, int n) {
        double total = total(sums, vector);
        for (int i = ScalarKernels.laneWise(n); i < n; i++) {
            total = Math.fma(a[i], b[i], total);
        }
        return total;
    }

    private static double total(double[] sums, int vector) {
        double total = 0;
        for (int lane = 0; lane < LANES; lane++) {
            total += sums[vector * LANES + lane];
        }
        return total;
    }

    private static void weigh(
            double[] x, int n, double centre, double[] weights, double[] centred, double[] weighted, double[] sums) {
        DoubleVector mean = broadcast(SPECIES, centre);
        DoubleVector sum = DoubleVector.zero(SPECIES);
        for (int i = 0; i < n; i += LANES) {
            DoubleVector r = fromArray(SPECIES, x, i).sub(mean);
            DoubleVector w = fromArray(SPECIES, weights, i);
            r.intoArray(centred, i);
            r.mul(w).intoArray(weighted, i);
            sum = r.fma(w, sum);
        }
        sum.intoArray(sums, 0);
    }

    /** Two vectors a turn, for the reason given in {@link VectorDistances}. */
    private static void tile(double[][] rows, int last, double[] x0, double[] x1, int n, double[] sums) {
        double[] a = rows[0];
        double[] b = rows[Math.min(1, last)];
        double[] c = rows[Math.min(2, last)];
        double[] d = rows[last];
        DoubleVector a0 = DoubleVector.zero(SPECIES);
        DoubleVector a1 = a0;
        DoubleVector b0 = a0;
        DoubleVector b1 = a0;
        DoubleVector c0 = a0;
        DoubleVector c1 = a0;
        DoubleVector d0 = a0;
        DoubleVector d1 = a0;
        for (int i = 0; i < n; i += 2 * LANES) {
            DoubleVector r0 = fromArray(SPECIES, x0, i);
            DoubleVector r1 = fromArray(SPECIES, x1, i);
            DoubleVector w = fromArray(SPECIES, a, i);
            a0 = r0.fma(w, a0);
            a1 = r1.fma(w, a1);
            w = fromArray(SPECIES, b, i);
            b0 = r0.fma(w, b0);
            b1 = r1.fma(w, b1);
            w = fromArray(SPECIES, c, i);
            c0 = r0.fma(w, c0);
            c1 = r1.fma(w, c1);
            w = fromArray(SPECIES, d, i);
            d0 = r0.fma(w, d0);
            d1 = r1.fma(w, d1);

            r0 = fromArray(SPECIES, x0, i + LANES);
            r1 = fromArray(SPECIES, x1, i + LANES);
            w = fromArray(SPECIES, a, i + LANES);
            a0 = r0.fma(w, a0);
            a1 = r1.fma(w, a1);
            w = fromArray(SPECIES, b, i + LANES);
            b0 = r0.fma(w, b0);
            b1 = r1.fma(w, b1);
            w = fromArray(SPECIES, c, i + LANES);
            c0 = r0.fma(w, c0);
            c1 = r1.fma(w, c1);
            w = fromArray(SPECIES, d, i + LANES);
            d0 = r0.fma(w, d0);
            d1 = r1.fma(w, d1);
        }
        a0.intoArray(sums, 0);
        a1.intoArray(sums, LANES);
        b0.intoArray(sums, 2 * LANES);
        b1.intoArray(sums, 3 * LANES);
        c0.intoArray(sums, 4 * LANES);
        c1.intoArray(sums, 5 * LANES);
        d0.intoArray(sums, 6 * LANES);
        d1.intoArray(sums, 7 * LANES);
    }

    static void diagonal(double[][] x, int n, double[] weights, double[] centre, double[] first, double[] second) {
        int d = centre.length;
        int whole = ScalarKernels.laneWise(n);
        double[] sums = Scratch.get().row(Use.SUMS, 2 * COLUMNS * LANES);
        for (int left = 0; left < d; left += COLUMNS) {
            squares(x, left, whole, weights, centre, sums);
            for (int j = left; j < Math.min(left + COLUMNS, d); j++) {
                double sum = total(sums, 2 * (j - left));
                double squares = total(sums, 2 * (j - left) + 1);
                for (int i = whole; i < n; i++) {
                    double r = x[j][i] - centre[j];
                    sum = Math.fma(r, weights[i], sum);
                    squares = Math.fma(r, r * weights[i], squares);
                }
                first[j] += sum;
                second[j] += squares;
            }
        }
    }

    private static void squares(double[][] x, int j0, int n, double[] weights, double[] centre, double[] sums) {
        int j1 = Math.min(j0 + 1, centre.length - 1);
        double[] x0 = x[j0];
        double[] x1 = x[j1];
        DoubleVector mean0 = broadcast(SPECIES, centre[j0]);
        DoubleVector mean1 = broadcast(SPECIES, centre[j1]);
        DoubleVector a0 = DoubleVector.zero(SPECIES);
        DoubleVector a1 = a0;
        DoubleVector b0 = a0;
        DoubleVector b1 = a0;
        for (int i = 0; i < n; i += LANES) {
            DoubleVector w = fromArray(SPECIES, weights, i);
            DoubleVector r0 = fromArray(SPECIES, x0, i).sub(mean0);
            a0 = r0.fma(w, a0);
            b0 = r0.fma(r0.mul(w), b0);
            DoubleVector r1 = fromArray(SPECIES, x1, i).sub(mean1);
            a1 = r1.fma(w, a1);
            b1 = r1.fma(r1.mul(w), b1);
        }
        a0.intoArray(sums, 0);
        b0.intoArray(sums, LANES);
        a1.intoArray(sums, 2 * LANES);
        b1.intoArray(sums, 3 * LANES);
    }
}
