package warpbridge.internal.kernel;

import java.util.Arrays;
import org.apache.commons.math3.special.Erf;

/** Plain loops: the oracle for the vector kernels, and the fallback without them. */
final class ScalarKernels implements Kernels {
    static final Kernels INSTANCE = new ScalarKernels();

    private ScalarKernels() {}

    @Override
    public String name() {
        return "scalar";
    }

    @Override
    public void distances(double[][] x, int n, double[] centre, double[][] whitening, double[] out) {
        Arrays.fill(out, 0, n, 0);
        double[] z = new double[n];
        for (int j = 0; j < centre.length; j++) {
            Arrays.fill(z, 0);
            for (int c = 0; c <= j; c++) {
                addScaled(x[c], n, centre[c], whitening[j][c], z);
            }
            for (int i = 0; i < n; i++) {
                out[i] += z[i] * z[i];
            }
        }
    }

    @Override
    public void distances(double[][] x, int n, double[] centre, double[] whitening, double[] out) {
        Arrays.fill(out, 0, n, 0);
        for (int j = 0; j < centre.length; j++) {
            double[] row = x[j];
            double c = centre[j];
            double w = whitening[j];
            for (int i = 0; i < n; i++) {
                double z = (row[i] - c) * w;
                out[i] += z * z;
            }
        }
    }

    @Override
    public void affine(double[][] z, int n, double[] centre, double[][] factor, double[][] out) {
        for (int j = 0; j < centre.length; j++) {
            Arrays.fill(out[j], 0, n, centre[j]);
            for (int c = 0; c <= j; c++) {
                addScaled(z[c], n, 0, factor[j][c], out[j]);
            }
        }
    }

    private static void addScaled(double[] x, int n, double centre, double scale, double[] sum) {
        for (int i = 0; i < n; i++) {
            sum[i] += (x[i] - centre) * scale;
        }
    }

    @Override
    public void moments(double[][] x, int n, double[] weights, double[] centre, double[] first, double[][] second) {
        double[] weighted = new double[n];
        for (int j = 0; j < centre.length; j++) {
            first[j] += weigh(x[j], n, centre[j], weights, weighted);
            for (int c = 0; c <= j; c++) {
                second[j][c] += dot(x[c], n, centre[c], weighted);
            }
        }
    }

    @Override
    public void moments(double[][] x, int n, double[] weights, double[] centre, double[] first, double[] second) {
        double[] weighted = new double[n];
        for (int j = 0; j < centre.length; j++) {
            first[j] += weigh(x[j], n, centre[j], weights, weighted);
            second[j] += dot(x[j], n, centre[j], weighted);
        }
    }

    private static double weigh(double[] x, int n, double centre, double[] weights, double[] out) {
        double sum = 0;
        for (int i = 0; i < n; i++) {
            out[i] = (x[i] - centre) * weights[i];
            sum += out[i];
        }
        return sum;
    }

    private static double dot(double[] x, int n, double centre, double[] other) {
        double sum = 0;
        for (int i = 0; i < n; i++) {
            sum += (x[i] - centre) * other[i];
        }
        return sum;
    }

    @Override
    public void softmax(double[][] terms, int n, double[] logSum) {
        for (int i = 0; i < n; i++) {
            double top = Double.NEGATIVE_INFINITY;
            for (double[] term : terms) {
                top = Math.max(top, term[i]);
            }
            double sum = 0;
            for (double[] term : terms) {
                term[i] = term[i] - top > -40 ? Math.exp(term[i] - top) : 0;
                sum += term[i];
            }
            logSum[i] = top + Math.log(sum);
            double scale = sum > 0 ? 1 / sum : 0;
            for (double[] term : terms) {
                term[i] *= scale;
            }
        }
    }

    @Override
    public void logOnePlus(double[] a, int n, double scale, double factor, double offset, double[] out) {
        for (int i = 0; i < n; i++) {
            out[i] = offset + factor * Math.log(1 + scale * a[i]);
        }
    }

    @Override
    public void normalQuantiles(double[] p, int n) {
        for (int i = 0; i < n; i++) {
            p[i] = Math.sqrt(2) * Erf.erfInv(2 * p[i] - 1);
        }
    }
}
