package warpbridge.internal.kernel;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static warpbridge.internal.kernel.Machine.LANES;
import static warpbridge.internal.kernel.VectorKernels.SPECIES;

import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;
import warpbridge.internal.kernel.Scratch.Use;

/**
 * Weighted sums over points, as dot products of four rows with two columns at a time. The rows of a tile lie in one array,
 * a vector of each in turn, and so do its columns. Points are padded with zeros to whole pairs of vectors, and the sums of a
 * tile that overhangs the matrix are dropped. Lanes are added by hand, since the order of {@code reduceLanes} is not defined.
 */
final class VectorMoments {
    /** A larger tile overflows AVX2's registers. */
    private static final int ROWS = 4;

    private static final int COLUMNS = 2;

    private VectorMoments() {}

    /** The columns are 1 and then x - centre, so the first moments are the first column's sums. */
    static void full(double[][] x, int n, double[] weights, double[] centre, double[] first, double[][] second) {
        int d = centre.length;
        Scratch scratch = Scratch.get();
        double[][] columns = scratch.rows(Use.WEIGHTED, d / COLUMNS + 1, COLUMNS * padded(n));
        double[] rows = scratch.row(Use.MATRIX, ROWS * padded(n));
        double[] sums = scratch.row(Use.SUMS, ROWS * COLUMNS * LANES);
        double[] ones = scratch.row(Use.CENTRED, n);
        Arrays.fill(ones, 0, n, 1);
        place(ones, 0, ones, n, columns[0], COLUMNS, 0);
        for (int end = (d - 1) % ROWS + 1; end <= d; end += ROWS) {
            int top = Math.max(0, end - ROWS);
            for (int j = top; j < end; j++) {
                place(x[j], centre[j], ones, n, columns[(j + 1) / COLUMNS], COLUMNS, (j + 1) % COLUMNS);
                place(x[j], centre[j], weights, n, rows, ROWS, j - top);
            }
            for (int left = 0; left <= end; left += COLUMNS) {
                tile(rows, columns[left / COLUMNS], padded(n), sums);
                for (int j = top; j < end; j++) {
                    for (int c = left - 1; c <= Math.min(left, j); c++) {
                        double[] moments = c < 0 ? first : second[j];
                        moments[c < 0 ? j : c] += total(sums, (j - top) * COLUMNS + c + 1 - left);
                    }
                }
            }
        }
    }

    /** Each product of two coordinates is a row, which is stored once for all the components. Their weights are the columns. */
    static void shared(double[][] x, int n, double[] weights, double[][] shares, double[] origin, double[][] out) {
        int d = origin.length;
        Scratch scratch = Scratch.get();
        double[][] r = ScalarKernels.withOnes(x, n, origin);
        double[][] columns = scratch.rows(Use.WEIGHTED, (shares.length + 1) / COLUMNS, COLUMNS * padded(n));
        double[] rows = scratch.row(Use.MATRIX, ROWS * padded(n));
        for (int k = 0; k < shares.length; k++) {
            place(shares[k], 0, weights, n, columns[k / COLUMNS], COLUMNS, k % COLUMNS);
        }
        int done = 0;
        int held = 0;
        for (int j = 0; j <= d; j++) {
            for (int c = 0; c <= j; c++) {
                place(r[j], 0, r[c], n, rows, ROWS, held++);
                if (held == ROWS || c == d) {
                    addDots(rows, held, columns, padded(n), out, done);
                    done += held;
                    held = 0;
                }
            }
        }
    }

    private static void addDots(double[] rows, int count, double[][] columns, int n, double[][] out, int at) {
        double[] sums = Scratch.get().row(Use.SUMS, ROWS * COLUMNS * LANES);
        for (int k = 0; k < out.length; k++) {
            if (k % COLUMNS == 0) {
                tile(rows, columns[k / COLUMNS], n, sums);
            }
            for (int j = 0; j < count; j++) {
                out[k][at + j] += total(sums, j * COLUMNS + k % COLUMNS);
            }
        }
    }

    private static int padded(int n) {
        return n + 2 * LANES - 1 & -2 * LANES;
    }

    /** Stores (x - centre) times the factors, as one of the {@code count} series that take turns in {@code to}. */
    private static void place(double[] x, double centre, double[] factors, int n, double[] to, int count, int slot) {
        DoubleVector mean = broadcast(SPECIES, centre);
        int whole = n & -LANES;
        int at = slot * LANES;
        for (int i = 0; i < whole; i += LANES, at += count * LANES) {
            fromArray(SPECIES, x, i)
                    .sub(mean)
                    .mul(fromArray(SPECIES, factors, i))
                    .intoArray(to, at);
        }
        for (int i = whole; i < padded(n); i++) {
            to[(i / LANES * count + slot) * LANES + i % LANES] = i < n ? (x[i] - centre) * factors[i] : 0;
        }
    }

    private static double total(double[] sums, int vector) {
        double total = 0;
        for (int lane = 0; lane < LANES; lane++) {
            total += sums[vector * LANES + lane];
        }
        return total;
    }

    /** Two vectors a turn make the loop too long for the JIT to unroll, which would spill the sums. */
    private static void tile(double[] rows, double[] columns, int n, double[] sums) {
        DoubleVector a0 = DoubleVector.zero(SPECIES);
        DoubleVector a1 = a0;
        DoubleVector b0 = a0;
        DoubleVector b1 = a0;
        DoubleVector c0 = a0;
        DoubleVector c1 = a0;
        DoubleVector d0 = a0;
        DoubleVector d1 = a0;

        for (int i = 0, m = 0; i < ROWS * n; i += 2 * ROWS * LANES, m += 2 * COLUMNS * LANES) {
            DoubleVector r0 = fromArray(SPECIES, columns, m);
            DoubleVector r1 = fromArray(SPECIES, columns, m + LANES);
            DoubleVector w = fromArray(SPECIES, rows, i);
            a0 = r0.fma(w, a0);
            a1 = r1.fma(w, a1);
            w = fromArray(SPECIES, rows, i + LANES);
            b0 = r0.fma(w, b0);
            b1 = r1.fma(w, b1);
            w = fromArray(SPECIES, rows, i + 2 * LANES);
            c0 = r0.fma(w, c0);
            c1 = r1.fma(w, c1);
            w = fromArray(SPECIES, rows, i + 3 * LANES);
            d0 = r0.fma(w, d0);
            d1 = r1.fma(w, d1);
            r0 = fromArray(SPECIES, columns, m + 2 * LANES);
            r1 = fromArray(SPECIES, columns, m + 3 * LANES);
            w = fromArray(SPECIES, rows, i + 4 * LANES);
            a0 = r0.fma(w, a0);
            a1 = r1.fma(w, a1);
            w = fromArray(SPECIES, rows, i + 5 * LANES);
            b0 = r0.fma(w, b0);
            b1 = r1.fma(w, b1);
            w = fromArray(SPECIES, rows, i + 6 * LANES);
            c0 = r0.fma(w, c0);
            c1 = r1.fma(w, c1);
            w = fromArray(SPECIES, rows, i + 7 * LANES);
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
        int whole = n & -LANES;
        double[] sums = Scratch.get().row(Use.SUMS, 2 * COLUMNS * LANES);
        for (int left = 0; left < d; left += COLUMNS) {
            squares(x, left, whole, weights, centre, sums);
            for (int j = left; j < Math.min(left + COLUMNS, d); j++) {
                for (int i = whole, at = 2 * (j - left) * LANES; i < n; i++, at++) {
                    double r = x[j][i] - centre[j];
                    sums[at] = Math.fma(r, weights[i], sums[at]);
                    sums[at + LANES] = Math.fma(r, r * weights[i], sums[at + LANES]);
                }
                first[j] += total(sums, 2 * (j - left));
                second[j] += total(sums, 2 * (j - left) + 1);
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
