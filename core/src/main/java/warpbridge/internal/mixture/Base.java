package warpbridge.internal.mixture;

import java.io.Serializable;
import org.apache.commons.math3.special.Gamma;
import warpbridge.internal.kernel.Kernels;

/** The spherical density phi that every component is an image of: a standard normal, or a multivariate t. */
public final class Base implements Serializable {
    private final int dimension;
    private final double degrees;
    private final double logConstant;
    private transient volatile Stretch stretch;

    /** Infinite degrees of freedom give the normal. */
    public Base(int dimension, double degrees) {
        this.dimension = dimension;
        this.degrees = degrees > 1e6 ? Double.POSITIVE_INFINITY : degrees;
        logConstant = isNormal()
                ? -0.5 * dimension * Math.log(2 * Math.PI)
                : Gamma.logGamma((degrees + dimension) / 2)
                        - Gamma.logGamma(degrees / 2)
                        - 0.5 * dimension * Math.log(degrees * Math.PI);
    }

    public static Base normal(int dimension) {
        return new Base(dimension, Double.POSITIVE_INFINITY);
    }

    public int dimension() {
        return dimension;
    }

    public double degrees() {
        return degrees;
    }

    public boolean isNormal() {
        return degrees == Double.POSITIVE_INFINITY;
    }

    /** The name that {@code --base} takes. */
    public String label() {
        return isNormal() ? "normal" : "t:" + (degrees == Math.rint(degrees) ? "" + (long) degrees : "" + degrees);
    }

    /** {@code offset} plus the log density at points with these squared lengths. */
    public void logDensity(double[] squares, int n, double offset, double[] out) {
        double constant = offset + logConstant;
        if (isNormal()) {
            for (int i = 0; i < n; i++) {
                out[i] = constant - 0.5 * squares[i];
            }
        } else {
            Kernels.best().logOnePlus(squares, n, 1 / degrees, -0.5 * (degrees + dimension), constant, out);
        }
    }

    public double[] logDensity(double[][] z) {
        int n = z[0].length;
        double[] squares = new double[n];
        Scale.identity(dimension).distances(z, n, new double[dimension], squares);
        double[] out = new double[n];
        logDensity(squares, n, 0, out);
        return out;
    }

    /** The weight that a point at this squared distance has in the moments of a t fit. It is 1 for the normal. */
    public double precision(double square) {
        return isNormal() ? 1 : (degrees + dimension) / (degrees + square);
    }

    /**
     * Turns standard normal points into points of this density, in place.
     *
     * @param scores one more standard normal value for each point, which sets its chi-square divisor
     */
    public void stretch(double[][] z, double[] scores) {
        if (isNormal()) {
            return;
        }
        if (stretch == null) {
            stretch = new Stretch(degrees);
        }
        double[] factors = stretch.factors(scores);
        for (double[] row : z) {
            for (int i = 0; i < row.length; i++) {
                row[i] *= factors[i];
            }
        }
    }
}
