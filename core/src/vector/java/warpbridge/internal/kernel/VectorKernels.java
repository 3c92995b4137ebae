package warpbridge.internal.kernel;

import static warpbridge.internal.kernel.Machine.LANES;

import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/**
 * The kernels on the Vector API. No method here or in its helpers passes or returns a vector: if the JIT declined to
 * inline it, every vector would be allocated. That is why the register tiles are written out.
 */
final class VectorKernels implements Kernels {
    static final VectorSpecies<Double> SPECIES =
            VectorSpecies.of(double.class, VectorShape.forBitSize(LANES * Double.SIZE));

    @Override
    public String name() {
        return SPECIES.toString();
    }

    @Override
    public void distances(
            double[][] x, int n, double[] origin, double[][][] whitenings, double[][] shifts, double[][] out) {
        if (n < VectorDistances.PANEL) {
            ScalarKernels.INSTANCE.distances(x, n, origin, whitenings, shifts, out);
        } else {
            VectorDistances.distances(x, n, origin, whitenings, shifts, out);
        }
    }

    @Override
    public void distances(double[][] x, int n, double[] centre, double[] whitening, double[] out) {
        int whole = n - n % LANES;
        VectorDistances.distances(x, whole, centre, whitening, out);
        if (whole < n) {
            ScalarKernels.distances(x, whole, n, centre, whitening, out);
        }
    }

    /** The JIT vectorises this one as well by itself. */
    @Override
    public void affine(double[][] z, int n, double[] centre, double[][] factor, double[][] out) {
        ScalarKernels.INSTANCE.affine(z, n, centre, factor, out);
    }

    @Override
    public void moments(double[][] x, int n, double[] weights, double[] centre, double[] first, double[][] second) {
        Support support = Support.forFull(x, n, weights, centre.length);
        VectorMoments.full(support.x(), support.n(), support.weights(), centre, first, second);
    }

    @Override
    public void moments(double[][] x, int n, double[] weights, double[] centre, double[] first, double[] second) {
        Support support = Support.forDiagonal(x, n, weights, centre.length);
        VectorMoments.diagonal(support.x(), support.n(), support.weights(), centre, first, second);
    }

    @Override
    public void moments(double[][] x, int n, double[] weights, double[][] shares, double[] origin, double[][] sums) {
        VectorMoments.shared(x, n, weights, shares, origin, sums);
    }

    @Override
    public void softmax(double[][] terms, int n, double[] logSum) {
        int whole = n - n % LANES;
        VectorFunctions.softmax(terms, whole, logSum);
        if (whole < n) {
            ScalarKernels.softmax(terms, whole, n, logSum);
        }
    }

    @Override
    public void logOnePlus(double[] a, int n, double scale, double factor, double offset, double[] out) {
        int whole = n - n % LANES;
        VectorFunctions.log(a, whole, scale, 1, factor, offset, out);
        for (int i = whole; i < n; i++) {
            out[i] = ScalarKernels.logOnePlus(a[i], scale, factor, offset);
        }
    }

    @Override
    public void exp(double[] a, int n, double[] out) {
        int whole = n - n % LANES;
        VectorFunctions.exp(a, whole, out);
        for (int i = whole; i < n; i++) {
            out[i] = Elementary.fullExp(a[i]);
        }
    }

    @Override
    public void log(double[] a, int n, double[] out) {
        int whole = n - n % LANES;
        VectorFunctions.log(a, whole, 1, 0, 1, 0, out);
        for (int i = whole; i < n; i++) {
            out[i] = Elementary.log(a[i]);
        }
    }

    @Override
    public void normalQuantiles(double[] p, int n) {
        int whole = n - n % LANES;
        VectorFunctions.normalQuantiles(p, whole);
        for (int i = whole; i < n; i++) {
            p[i] = Elementary.normalQuantile(p[i]);
        }
    }
}
