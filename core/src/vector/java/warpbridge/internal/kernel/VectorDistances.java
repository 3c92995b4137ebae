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

    private VectorDistances() {}

    /**
     * The points are centred once, into panels, which then stream past one triangle at a time. The last few points are in a
     * panel that overlaps the one before it. An odd dimension gets a zero one more.
     */
    static void distances(
            double[][] x, int n, double[] origin, double[][][] whitenings, double[][] shifts, double[][] out) {
        int pairs = (origin.length + 1) / 2;
        Scratch scratch = Scratch.get();
        double[] bands = scratch.row(Use.MATRIX, 2 * pairs * (pairs + 2));
        double[][] panels = scratch.rows(Use.PANEL, (n + PANEL - 1) / PANEL, 2 * pairs * PANEL);
        for (int i = 0; i < n; i += PANEL) {
            centre(x, Math.min(i, n - PANEL), origin, panels[i / PANEL]);
            Arrays.fill(panels[i / PANEL], origin.length * PANEL, 2 * pairs * PANEL, 0);
        }
        for (int k = 0; k < whitenings.length; k++) {
            pack(whitenings[k], shifts[k], bands);
            for (int i = 0; i < n; i += PANEL) {
                squares(bands, pairs, panels[i / PANEL], out[k], Math.min(i, n - PANEL));
            }
        }
    }

    /** Lays the triangle out in the order in which it is read: for each pair of rows their shifts, then column by column. */
    private static void pack(double[][] triangle, double[] shifts, double[] bands) {
        for (int j = 0; j < shifts.length; j++) {
            int pair = j / 2;
            int start = 2 * pair * (pair + 2) + j % 2;
            if (j % 2 == 0) {
                Arrays.fill(bands, start, start + 4 * pair + 6, 0);
            }
            bands[start] = shifts[j];
            for (int c = 0; c <= j; c++) {
                bands[start + 2 + 2 * c] = triangle[j][c];
            }
        }
    }

    private static void centre(double[][] x, int at, double[] centre, double[] panel) {
        for (int c = 0; c < centre.length; c++) {
            double[] row = x[c];
            DoubleVector mean = broadcast(SPECIES, centre[c]);
            fromArray(SPECIES, row, at).sub(mean).intoArray(panel, c * PANEL);
            fromArray(SPECIES, row, at + LANES).sub(mean).intoArray(panel, c * PANEL + LANES);
            fromArray(SPECIES, row, at + 2 * LANES).sub(mean).intoArray(panel, c * PANEL + 2 * LANES);
            fromArray(SPECIES, row, at + 3 * LANES).sub(mean).intoArray(panel, c * PANEL + 3 * LANES);
        }
    }

    /**
     * The inner loop ends on an exclusive or, so that the JIT does not see a counted loop. It would split that into three
     * to save the checks of the bounds, which costs more than they do in so few turns.
     */
    private static void squares(double[] bands, int pairs, double[] panel, double[] out, int at) {
        DoubleVector s0 = DoubleVector.zero(SPECIES);
        DoubleVector s1 = s0;
        DoubleVector s2 = s0;
        DoubleVector s3 = s0;
        int m = 0;
        for (int pair = 0; pair < pairs; pair++) {
            DoubleVector a0 = broadcast(SPECIES, bands[m]);
            DoubleVector a1 = a0;
            DoubleVector a2 = a0;
            DoubleVector a3 = a0;
            DoubleVector b0 = broadcast(SPECIES, bands[m + 1]);
            DoubleVector b1 = b0;
            DoubleVector b2 = b0;
            DoubleVector b3 = b0;
            int end = (2 * pair + 2) * PANEL;
            int i = 0;
            m += 2;
            do {
                DoubleVector r0 = fromArray(SPECIES, panel, i);
                DoubleVector r1 = fromArray(SPECIES, panel, i + LANES);
                DoubleVector r2 = fromArray(SPECIES, panel, i + 2 * LANES);
                DoubleVector r3 = fromArray(SPECIES, panel, i + 3 * LANES);
                DoubleVector w = broadcast(SPECIES, bands[m]);
                a0 = r0.fma(w, a0);
                a1 = r1.fma(w, a1);
                a2 = r2.fma(w, a2);
                a3 = r3.fma(w, a3);
                w = broadcast(SPECIES, bands[m + 1]);
                b0 = r0.fma(w, b0);
                b1 = r1.fma(w, b1);
                b2 = r2.fma(w, b2);
                b3 = r3.fma(w, b3);
                r0 = fromArray(SPECIES, panel, i + PANEL);
                r1 = fromArray(SPECIES, panel, i + PANEL + LANES);
                r2 = fromArray(SPECIES, panel, i + PANEL + 2 * LANES);
                r3 = fromArray(SPECIES, panel, i + PANEL + 3 * LANES);
                w = broadcast(SPECIES, bands[m + 2]);
                a0 = r0.fma(w, a0);
                a1 = r1.fma(w, a1);
                a2 = r2.fma(w, a2);
                a3 = r3.fma(w, a3);
                w = broadcast(SPECIES, bands[m + 3]);
                b0 = r0.fma(w, b0);
                b1 = r1.fma(w, b1);
                b2 = r2.fma(w, b2);
                b3 = r3.fma(w, b3);

                m += 4;
                i += 2 * PANEL;
            } while ((i ^ end) != 0);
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
