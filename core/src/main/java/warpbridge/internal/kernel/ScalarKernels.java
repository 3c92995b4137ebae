package warpbridge.internal.kernel;

import static warpbridge.internal.kernel.Machine.LANES;
import static warpbridge.internal.kernel.Machine.fma;

import java.util.Arrays;
import warpbridge.internal.kernel.Scratch.Use;

/**
 * Plain loops: the oracle for the vector kernels, and what runs without them or until they are compiled. Sums over
 * points are taken lane by lane, in the vector kernels' order, so that the moment of the switch changes no answer.
 */
final class ScalarKernels implements Kernels {
    static final Kernels INSTANCE = new ScalarKernels();

    private ScalarKernels() {}

    @Override
    public String name() {
        return "scalar (" + Machine.obstacle() + ")";
    }

    @Override
    public void distances(
            double[][] x, int n, double[] origin, double[][][] whitenings, double[][] shifts, double[][] out) {
        Scratch scratch = Scratch.get();
        double[][] r = scratch.rows(Use.CENTRED, origin.length, n);
        double[] z = scratch.row(Use.WEIGHTED, n);
        for (int j = 0; j < origin.length; j++) {
            subtract(x[j], n, origin[j], r[j]);
        }
        for (int k = 0; k < whitenings.length; k++) {
            Arrays.fill(out[k], 0, n, 0);
            for (int j = 0; j < origin.length; j++) {
                combine(r, n, shifts[k][j], whitenings[k][j], j + 1, z);
                addSquares(z, 0, n, 0, 1, out[k]);
            }
        }
    }

    @Override
    public void distances(double[][] x, int n, double[] centre, double[] whitening, double[] out) {
        distances(x, 0, n, centre, whitening, out);
    }

    static void distances(double[][] x, int from, int to, double[] centre, double[] whitening, double[] out) {
        Arrays.fill(out, from, to, 0);
        for (int j = 0; j < centre.length; j++) {
            addSquares(x[j], from, to, centre[j], whitening[j], out);
        }
    }

    @Override
    public void affine(double[][] z, int n, double[] centre, double[][] factor, double[][] out) {
        for (int j = 0; j < centre.length; j++) {
            combine(z, n, centre[j], factor[j], j + 1, out[j]);
        }
    }

    private static void subtract(double[] x, int n, double centre, double[] out) {
        for (int i = 0; i < n; i++) {
            out[i] = x[i] - centre;
        }
    }

    private static void combine(double[][] x, int n, double start, double[] scales, int count, double[] out) {
        Arrays.fill(out, 0, n, start);
        int c = 0;
        for (; c + 3 <= count; c += 3) {
            addThreeScaled(x, c, n, scales, out);
        }
        for (; c < count; c++) {
            addScaled(x[c], n, scales[c], out);
        }
    }

    private static void addThreeScaled(double[][] x, int c, int n, double[] scales, double[] sum) {
        double[] x0 = x[c];
        double[] x1 = x[c + 1];
        double[] x2 = x[c + 2];
        double s0 = scales[c];
        double s1 = scales[c + 1];
        double s2 = scales[c + 2];
        for (int i = 0; i < n; i++) {
            sum[i] = fma(x2[i], s2, fma(x1[i], s1, fma(x0[i], s0, sum[i])));
        }
    }

    private static void addScaled(double[] x, int n, double scale, double[] sum) {
        for (int i = 0; i < n; i++) {
            sum[i] = fma(x[i], scale, sum[i]);
        }
    }

    private static void addSquares(double[] x, int from, int to, double centre, double scale, double[] sum) {
        for (int i = from; i < to; i++) {
            double z = (x[i] - centre) * scale;
            sum[i] = fma(z, z, sum[i]);
        }
    }

    @Override
    public void moments(double[][] x, int n, double[] weights, double[] centre, double[] first, double[][] second) {
        Support support = Support.forFull(x, n, weights, centre.length);
        int count = support.n();
        double[][] r = withOnes(support.x(), count, centre);
        double[] weighted = Scratch.get().row(Use.WEIGHTED, count);
        for (int j = 0; j < centre.length; j++) {
            multiply(r[j + 1], count, support.weights(), weighted);
            first[j] += dot(r[0], count, weighted);
            for (int c = 0; c <= j; c++) {
                second[j][c] += dot(r[c + 1], count, weighted);
            }
        }
    }

    @Override
    public void moments(double[][] x, int n, double[] weights, double[] centre, double[] first, double[] second) {
        Support support = Support.forDiagonal(x, n, weights, centre.length);
        int count = support.n();
        Scratch scratch = Scratch.get();
        double[] r = scratch.row(Use.CENTRED, count);
        double[] weighted = scratch.row(Use.WEIGHTED, count);
        for (int j = 0; j < centre.length; j++) {
            subtract(support.x()[j], count, centre[j], r);
            multiply(r, count, support.weights(), weighted);
            first[j] += dot(r, count, support.weights());
            second[j] += dot(r, count, weighted);
        }
    }

    @Override
    public void moments(double[][] x, int n, double[] weights, double[][] shares, double[] origin, double[][] sums) {
        double[][] r = withOnes(x, n, origin);
        double[][] weighted = Scratch.get().rows(Use.WEIGHTED, shares.length, n);
        double[] products = Scratch.get().row(Use.GATHERED, n);
        for (int k = 0; k < shares.length; k++) {
            multiply(shares[k], n, weights, weighted[k]);
        }
        for (int j = 0, at = 0; j <= origin.length; j++) {
            for (int c = 0; c <= j; c++, at++) {
                multiply(r[j], n, r[c], products);
                for (int k = 0; k < shares.length; k++) {
                    sums[k][at] += dot(weighted[k], n, products);
                }
            }
        }
    }

    /** A row of ones, and then the rows of x - origin. */
    static double[][] withOnes(double[][] x, int n, double[] origin) {
        double[][] r = Scratch.get().rows(Use.CENTRED, origin.length + 1, n);
        Arrays.fill(r[0], 0, n, 1);
        for (int j = 0; j < origin.length; j++) {
            subtract(x[j], n, origin[j], r[j + 1]);
        }
        return r;
    }

    private static void multiply(double[] a, int n, double[] b, double[] out) {
        for (int i = 0; i < n; i++) {
            out[i] = a[i] * b[i];
        }
    }

    /** One partial sum a lane, four of them at a time where there are so many. */
    private static double dot(double[] a, int n, double[] b) {
        int whole = n & -LANES;
        double total = 0;
        int lane = 0;
        for (; lane + 4 <= LANES; lane += 4) {
            double s0 = 0;
            double s1 = 0;
            double s2 = 0;
            double s3 = 0;
            for (int i = lane; i < whole; i += LANES) {
                s0 = fma(a[i], b[i], s0);
                s1 = fma(a[i + 1], b[i + 1], s1);
                s2 = fma(a[i + 2], b[i + 2], s2);
                s3 = fma(a[i + 3], b[i + 3], s3);
            }
            total += laneSum(s0, a, whole + lane, n, b);
            total += laneSum(s1, a, whole + lane + 1, n, b);
            total += laneSum(s2, a, whole + lane + 2, n, b);
            total += laneSum(s3, a, whole + lane + 3, n, b);
        }
        for (; lane < LANES; lane++) {
            total += laneSum(0, a, lane, n, b);
        }
        return total;
    }

    private static double laneSum(double start, double[] a, int from, int n, double[] b) {
        double sum = start;
        for (int i = from; i < n; i += LANES) {
            sum = fma(a[i], b[i], sum);
        }
        return sum;
    }

    @Override
    public void softmax(double[][] terms, int n, double[] logSum) {
        softmax(terms, 0, n, logSum);
    }

    static void softmax(double[][] terms, int from, int to, double[] logSum) {
        double[] sum = Scratch.get().row(Use.SUMS, to);
        Arrays.fill(sum, from, to, 0);
        Arrays.fill(logSum, from, to, -Double.MAX_VALUE);
        for (double[] term : terms) {
            raise(logSum, from, to, term);
        }
        for (double[] term : terms) {
            exponentiate(term, from, to, logSum, sum);
        }
        for (int i = from; i < to; i++) {
            logSum[i] += Elementary.log(sum[i]);
            sum[i] = sum[i] == 0 ? 1 : 1 / sum[i];
        }
        for (double[] term : terms) {
            for (int i = from; i < to; i++) {
                term[i] *= sum[i];
            }
        }
    }

    private static void raise(double[] top, int from, int to, double[] term) {
        for (int i = from; i < to; i++) {
            top[i] = Math.max(top[i], term[i]);
        }
    }

    private static void exponentiate(double[] term, int from, int to, double[] top, double[] sum) {
        for (int i = from; i < to; i++) {
            term[i] = Elementary.exp(term[i] - top[i]);
            sum[i] += term[i];
        }
    }

    @Override
    public void logOnePlus(double[] a, int n, double scale, double factor, double offset, double[] out) {
        for (int i = 0; i < n; i++) {
            out[i] = logOnePlus(a[i], scale, factor, offset);
        }
    }

    static double logOnePlus(double a, double scale, double factor, double offset) {
        return fma(Elementary.log(fma(a, scale, 1)), factor, offset);
    }

    @Override
    public void exp(double[] a, int n, double[] out) {
        for (int i = 0; i < n; i++) {
            out[i] = Elementary.fullExp(a[i]);
        }
    }

    @Override
    public void log(double[] a, int n, double[] out) {
        for (int i = 0; i < n; i++) {
            out[i] = Elementary.log(a[i]);
        }
    }

    @Override
    public void normalQuantiles(double[] p, int n) {
        for (int i = 0; i < n; i++) {
            p[i] = Elementary.normalQuantile(p[i]);
        }
    }
}
