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
    private static final int VECTORS = 4;

    /** The points in a tile of two rows, whose sums and factors fit AVX2's sixteen registers. */
    static final int PANEL = VECTORS * LANES;

    /** Components share a centred panel while their bands hold at most this many doubles, which stay in the cache. */
    private static final int BATCH = 1 << 14;

    private VectorDistances() {}

    /** The last few points are done by a panel that overlaps the one before it. An odd dimension gets a zero one more. */
    static void distances(
            double[][] x, int n, double[] origin, double[][][] whitenings, double[][] shifts, double[][] out) {
        int pairs = (origin.length + 1) / 2;
        int width = 2 * pairs * LANES;
        int batch = Math.min(whitenings.length, 1 + BATCH / (pairs * width / 2));
        Scratch scratch = Scratch.get();
        double[][] bands = scratch.rows(Use.MATRIX, batch * pairs, width + 2);
        double[][] panel = scratch.rows(Use.PANEL, VECTORS, width);
        for (int v = 0; v < VECTORS; v++) {
            Arrays.fill(panel[v], origin.length * LANES, width, 0);
        }
        for (int first = 0; first < whitenings.length; first += batch) {
            int count = Math.min(batch, whitenings.length - first);
            for (int k = 0; k < count; k++) {
                pack(whitenings[first + k], shifts[first + k], bands, k * pairs);
            }
            for (int i = 0; i < n; i += PANEL) {
                int at = Math.min(i, n - PANEL);
                centre(x, at, origin, panel);
                for (int k = 0; k < count; k++) {
                    squares(bands, k * pairs, pairs, panel, out[first + k], at);
                }
            }
        }
    }

    /**
     * Interleaves each pair of rows, with columns as far apart as the panel's, so that one index serves both. Their
     * shifts come after the last column.
     */
    private static void pack(double[][] triangle, double[] shifts, double[][] bands, int first) {
        for (int j = 0; j < shifts.length; j++) {
            double[] band = bands[first + j / 2];
            int end = (j / 2 * 2 + 2) * LANES;
            if (j % 2 == 0) {
                Arrays.fill(band, 0, end + 2, 0);
            }
            for (int c = 0; c <= j; c++) {
                band[c * LANES + j % 2] = triangle[j][c];
            }
            band[end + j % 2] = shifts[j];
        }
    }

    private static void centre(double[][] x, int at, double[] centre, double[][] panel) {
        double[] p0 = panel[0];
        double[] p1 = panel[1];
        double[] p2 = panel[2];
        double[] p3 = panel[3];
        for (int c = 0; c < centre.length; c++) {
            double[] row = x[c];
            DoubleVector mean = broadcast(SPECIES, centre[c]);
            fromArray(SPECIES, row, at).sub(mean).intoArray(p0, c * LANES);
            fromArray(SPECIES, row, at + LANES).sub(mean).intoArray(p1, c * LANES);
            fromArray(SPECIES, row, at + 2 * LANES).sub(mean).intoArray(p2, c * LANES);
            fromArray(SPECIES, row, at + 3 * LANES).sub(mean).intoArray(p3, c * LANES);
        }
    }

    /** Two columns a turn make the loop too long for the JIT to unroll, which would spill the sums. */
    private static void squares(double[][] bands, int first, int pairs, double[][] panel, double[] out, int at) {
        double[] p0 = panel[0];
        double[] p1 = panel[1];
        double[] p2 = panel[2];
        double[] p3 = panel[3];
        DoubleVector s0 = DoubleVector.zero(SPECIES);
        DoubleVector s1 = s0;
        DoubleVector s2 = s0;
        DoubleVector s3 = s0;
        for (int pair = 0; pair < pairs; pair++) {
            double[] band = bands[first + pair];
            int end = (2 * pair + 2) * LANES;
            DoubleVector a0 = broadcast(SPECIES, band[end]);
            DoubleVector a1 = a0;
            DoubleVector a2 = a0;
            DoubleVector a3 = a0;
            DoubleVector b0 = broadcast(SPECIES, band[end + 1]);
            DoubleVector b1 = b0;
            DoubleVector b2 = b0;
            DoubleVector b3 = b0;
            for (int i = 0; i < end; i += 2 * LANES) {
                DoubleVector r0 = fromArray(SPECIES, p0, i);
                DoubleVector r1 = fromArray(SPECIES, p1, i);
                DoubleVector r2 = fromArray(SPECIES, p2, i);
                DoubleVector r3 = fromArray(SPECIES, p3, i);
                DoubleVector w = broadcast(SPECIES, band[i]);
                a0 = r0.fma(w, a0);
                a1 = r1.fma(w, a1);
                a2 = r2.fma(w, a2);
                a3 = r3.fma(w, a3);
                w = broadcast(SPECIES, band[i + 1]);
                b0 = r0.fma(w, b0);
                b1 = r1.fma(w, b1);
                b2 = r2.fma(w, b2);
                b3 = r3.fma(w, b3);

                r0 = fromArray(SPECIES, p0, i + LANES);
                r1 = fromArray(SPECIES, p1, i + LANES);
                r2 = fromArray(SPECIES, p2, i + LANES);
                r3 = fromArray(SPECIES, p3, i + LANES);
                w = broadcast(SPECIES, band[i + LANES]);
                a0 = r0.fma(w, a0);
                a1 = r1.fma(w, a1);
                a2 = r2.fma(w, a2);
                a3 = r3.fma(w, a3);
                w = broadcast(SPECIES, band[i + LANES + 1]);
                b0 = r0.fma(w, b0);
                b1 = r1.fma(w, b1);
                b2 = r2.fma(w, b2);
                b3 = r3.fma(w, b3);
            }
            s0 = b0.fma(b0, a0.fma(a0, s0));
            s1 = b1.fma(b1, a1.fma(a1, s1));
            s2 = b2.fma(b2, a2.fma(a2, s2));
            s3 = b3.fma(b3, a3.fma(a3, s3));
        }
        s0.intoArray(out, at);
        s1.intoArray(out, at + LANES);
        s2.intoArray(out, at + 2 * LANES);
        s3.intoArray(out, at + 3 * LANES);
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
