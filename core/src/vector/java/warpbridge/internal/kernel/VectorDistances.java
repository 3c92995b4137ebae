package warpbridge.internal.kernel;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static warpbridge.internal.kernel.Machine.LANES;
import static warpbridge.internal.kernel.VectorKernels.SPECIES;

import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;
import warpbridge.internal.kernel.Scratch.Use;

/** Squared lengths of whitened points. */
final class VectorDistances {
    /** The points in a tile of {@link #ROWS} rows, whose sums and factors just fit AVX2's sixteen registers. */
    static final int PANEL = 3 * LANES;

    private static final int ROWS = 3;

    /** Packed rows and panels are padded to powers of two, or the JIT keeps their bounds checks inside the loop. */
    private static final int BAND = 4;

    private static final int STRIP = 4 * LANES;

    private VectorDistances() {}

    /** The last few points are done by a panel that overlaps the one before it. */
    static void distances(double[][] x, int n, double[] centre, double[][] whitening, double[] out) {
        int d = centre.length;
        Scratch scratch = Scratch.get();
        double[] matrix = scratch.row(Use.MATRIX, BAND * (d + ROWS) * (d + ROWS) / (2 * ROWS));
        double[] panel = scratch.row(Use.SUMS, d * STRIP);
        pack(whitening, d, matrix);
        for (int i = 0; i < n; i += PANEL) {
            int at = Math.min(i, n - PANEL);
            centre(x, at, centre, panel);
            squares(matrix, panel, d, out, at);
        }
    }

    /** Lays the triangle out in the order of use: bands of rows, by column, padded with zeros above and to the right. */
    private static void pack(double[][] triangle, int d, double[] matrix) {
        int at = 0;
        for (int end = (d - 1) % ROWS + 1; end <= d; end += ROWS) {
            Arrays.fill(matrix, at, at + BAND * end, 0);
            for (int j = Math.max(0, end - ROWS); j < end; j++) {
                double[] row = triangle[j];
                int start = at + j - end + ROWS;
                for (int c = 0; c <= j; c++) {
                    matrix[start + BAND * c] = row[c];
                }
            }
            at += BAND * end;
        }
    }

    private static void centre(double[][] x, int at, double[] centre, double[] panel) {
        for (int c = 0; c < centre.length; c++) {
            double[] row = x[c];
            DoubleVector mean = broadcast(SPECIES, centre[c]);
            fromArray(SPECIES, row, at).sub(mean).intoArray(panel, c * STRIP);
            fromArray(SPECIES, row, at + LANES).sub(mean).intoArray(panel, c * STRIP + LANES);
            fromArray(SPECIES, row, at + 2 * LANES).sub(mean).intoArray(panel, c * STRIP + 2 * LANES);
        }
    }

    private static void squares(double[] matrix, double[] panel, int d, double[] out, int at) {
        DoubleVector s0 = DoubleVector.zero(SPECIES);
        DoubleVector s1 = s0;
        DoubleVector s2 = s0;
        int band = 0;
        for (int end = (d - 1) % ROWS + 1; end <= d; end += ROWS) {
            DoubleVector a0 = DoubleVector.zero(SPECIES);
            DoubleVector a1 = a0;
            DoubleVector a2 = a0;
            DoubleVector b0 = a0;
            DoubleVector b1 = a0;
            DoubleVector b2 = a0;
            DoubleVector c0 = a0;
            DoubleVector c1 = a0;
            DoubleVector c2 = a0;
            for (int c = 0; c < end; c++) {
                DoubleVector r0 = fromArray(SPECIES, panel, c * STRIP);
                DoubleVector r1 = fromArray(SPECIES, panel, c * STRIP + LANES);
                DoubleVector r2 = fromArray(SPECIES, panel, c * STRIP + 2 * LANES);
                DoubleVector w = broadcast(SPECIES, matrix[band + BAND * c]);
                a0 = r0.fma(w, a0);
                a1 = r1.fma(w, a1);
                a2 = r2.fma(w, a2);
                w = broadcast(SPECIES, matrix[band + BAND * c + 1]);
                b0 = r0.fma(w, b0);
                b1 = r1.fma(w, b1);
                b2 = r2.fma(w, b2);
                w = broadcast(SPECIES, matrix[band + BAND * c + 2]);
                c0 = r0.fma(w, c0);
                c1 = r1.fma(w, c1);
                c2 = r2.fma(w, c2);
            }
            s0 = c0.fma(c0, b0.fma(b0, a0.fma(a0, s0)));
            s1 = c1.fma(c1, b1.fma(b1, a1.fma(a1, s1)));
            s2 = c2.fma(c2, b2.fma(b2, a2.fma(a2, s2)));
            band += BAND * end;
        }
        s0.intoArray(out, at);
        s1.intoArray(out, at + LANES);
        s2.intoArray(out, at + 2 * LANES);
    }

    /** The diagonal form, on a whole number of vectors. */
    static void distances(double[][] x, int n, double[] centre, double[] whitening, double[] out) {
        Arrays.fill(out, 0, n, 0);
        int j = 0;
        for (; j + 3 <= centre.length; j += 3) {
            addThreeSquares(x, j, n, centre, whitening, out);
        }
        for (; j < centre.length; j++) {
            addSquares(x[j], n, centre[j], whitening[j], out);
        }
    }

    private static void addThreeSquares(double[][] x, int j, int n, double[] centre, double[] whitening, double[] out) {
        double[] x0 = x[j];
        double[] x1 = x[j + 1];
        double[] x2 = x[j + 2];
        DoubleVector mean0 = broadcast(SPECIES, centre[j]);
        DoubleVector mean1 = broadcast(SPECIES, centre[j + 1]);
        DoubleVector mean2 = broadcast(SPECIES, centre[j + 2]);
        DoubleVector w0 = broadcast(SPECIES, whitening[j]);
        DoubleVector w1 = broadcast(SPECIES, whitening[j + 1]);
        DoubleVector w2 = broadcast(SPECIES, whitening[j + 2]);
        for (int i = 0; i < n; i += LANES) {
            DoubleVector z0 = fromArray(SPECIES, x0, i).sub(mean0).mul(w0);
            DoubleVector z1 = fromArray(SPECIES, x1, i).sub(mean1).mul(w1);
            DoubleVector z2 = fromArray(SPECIES, x2, i).sub(mean2).mul(w2);
            z2.fma(z2, z1.fma(z1, z0.fma(z0, fromArray(SPECIES, out, i)))).intoArray(out, i);
        }
    }

    private static void addSquares(double[] x, int n, double centre, double whitening, double[] out) {
        DoubleVector mean = broadcast(SPECIES, centre);
        DoubleVector w = broadcast(SPECIES, whitening);
        for (int i = 0; i < n; i += LANES) {
            DoubleVector z = fromArray(SPECIES, x, i).sub(mean).mul(w);
            z.fma(z, fromArray(SPECIES, out, i)).intoArray(out, i);
        }
    }
}
