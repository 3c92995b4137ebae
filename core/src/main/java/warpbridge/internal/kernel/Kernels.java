package warpbridge.internal.kernel;

/**
 * The inner loops. Points are {@code x[coordinate][point]}, so that vector lanes run across points. A triangular matrix
 * is its rows, row j holding j + 1 entries. Only the first {@code n} entries of each array are read or written.
 * Every version gives the same bits for finite input on one machine, and the same to rounding on any other.
 */
public interface Kernels {
    /** The fastest version that this JVM can run. */
    static Kernels best() {
        return Machine.LANES > 1 ? TieredKernels.INSTANCE : ScalarKernels.INSTANCE;
    }

    /** What a result says of the kernel that ran. */
    String name();

    /** {@code out[k][i] = |W_k (x_i - origin) + shifts[k]|^2} for lower triangular W_k. */
    void distances(double[][] x, int n, double[] origin, double[][][] whitenings, double[][] shifts, double[][] out);

    /** {@code out[i] = |diag(w) (x_i - centre)|^2}. */
    void distances(double[][] x, int n, double[] centre, double[] whitening, double[] out);

    /** {@code out_i = centre + L z_i} for a lower triangular L. {@code out} is not {@code z}. */
    void affine(double[][] z, int n, double[] centre, double[][] factor, double[][] out);

    /**
     * With r = x_i - centre, adds the sum of w_i r to {@code first} and of w_i r r' to the triangle {@code second}.
     * Weights may be negative.
     */
    void moments(double[][] x, int n, double[] weights, double[] centre, double[] first, double[][] second);

    /** The same for the diagonal of the second moments alone. */
    void moments(double[][] x, int n, double[] weights, double[] centre, double[] first, double[] second);

    /**
     * The moments of several components about one origin. With r = (1, x_i - origin), adds the sum of
     * {@code w_i shares[k][i] r r'} to {@code sums[k]}, which is a triangle's rows laid end to end.
     */
    void moments(double[][] x, int n, double[] weights, double[][] shares, double[] origin, double[][] sums);

    /**
     * Sets {@code logSum[i]} to the log of the sum over k of {@code exp(terms[k][i])}, and replaces each term by its
     * share of that sum. Terms may be minus infinity; if all are, the shares are zero. A share below 1e-17 may be zero.
     */
    void softmax(double[][] terms, int n, double[] logSum);

    /** {@code out[i] = offset + factor * log(1 + scale * a[i])}, for {@code scale * a[i] >= 0}. */
    void logOnePlus(double[] a, int n, double scale, double factor, double offset, double[] out);

    /** {@code out[i] = exp(a[i])}, for |a[i]| up to 700. {@code out} may be {@code a}. */
    void exp(double[] a, int n, double[] out);

    /** {@code out[i] = log(a[i])}, for a[i] that is neither negative nor subnormal. {@code out} may be {@code a}. */
    void log(double[] a, int n, double[] out);

    /** Replaces each probability, which lies strictly between 0 and 1, by its standard normal quantile. */
    void normalQuantiles(double[] p, int n);
}
