package warpbridge.internal.proposal;

import java.io.Serializable;
import java.util.Arrays;
import org.apache.commons.math3.special.Gamma;
import warpbridge.internal.draws.Points;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.math.LowerTriangular;

/**
 * The spherical density phi that every component is an image of: a standard normal, or a multivariate t.
 *
 * <p>It may give a share of its mass, the defensive weight (Hesterberg, 1995), to a t with much heavier tails. A fit knows nothing of the tails past
 * its furthest draw, and if it is too light there, the bridge misses mass that its error does not show.
 */
public final class BaseDensity implements Serializable {
    /** The most degrees of freedom of the defensive t: the fewest whole ones that give it a variance. */
    private static final double DEFENSIVE_DEGREES = 3;

    private final int dimension;
    private final double degrees;
    private final double defensiveWeight;
    private final BaseDensity heavy;
    private final double logConstant;
    private transient ChiScaleQuantiles stretch;

    /** Infinite degrees of freedom give the normal. */
    public BaseDensity(int dimension, double degrees) {
        this(dimension, degrees, 0);
    }

    public BaseDensity(int dimension, double degrees, double defensiveWeight) {
        this.dimension = dimension;
        this.degrees = degrees > 1e6 ? Double.POSITIVE_INFINITY : degrees;
        this.defensiveWeight = defensiveWeight;
        heavy = defensiveWeight > 0
                ? new BaseDensity(
                        dimension, Math.min(DEFENSIVE_DEGREES, Math.max(degrees / 6, Math.min(1, degrees / 2))))
                : null;
        logConstant = Double.isInfinite(this.degrees)
                ? -0.5 * dimension * Math.log(2 * Math.PI)
                : Gamma.logGamma((degrees + dimension) / 2)
                        - Gamma.logGamma(degrees / 2)
                        - 0.5 * dimension * Math.log(degrees * Math.PI);
    }

    public static BaseDensity normal(int dimension) {
        return new BaseDensity(dimension, Double.POSITIVE_INFINITY);
    }

    public int dimension() {
        return dimension;
    }

    public double degrees() {
        return degrees;
    }

    public double defensiveWeight() {
        return defensiveWeight;
    }

    public BaseDensity withDefensiveWeight(double share) {
        return new BaseDensity(dimension, degrees, share);
    }

    public boolean isNormal() {
        return Double.isInfinite(degrees) && defensiveWeight == 0;
    }

    /** The name that {@code --base} takes. */
    public String label() {
        return Double.isInfinite(degrees)
                ? "normal"
                : "t:" + (degrees == Math.rint(degrees) ? "" + (long) degrees : "" + degrees);
    }

    /**
     * Sets {@code logSum[i]} to the log of sum_k exp(offsets[k]) phi(squares[k][i]), with phi taken at a squared length,
     * and {@code shares[k][i]} to each term's share of that sum. The shares may take the squares' own rows.
     */
    void mix(double[][] squares, int n, double[] offsets, double[][] shares, double[] logSum) {
        int count = offsets.length;
        // The defensive t of each component is one more term, which saves taking the logarithm of each pair's sum.
        double[][] terms = Arrays.copyOf(shares, heavy == null ? count : 2 * count);
        for (int k = 0; k < count; k++) {
            if (heavy != null) {
                terms[count + k] = new double[n];
                heavy.unguarded(squares[k], n, offsets[k] + Math.log(defensiveWeight), terms[count + k]);
            }
            unguarded(squares[k], n, offsets[k] + Math.log1p(-defensiveWeight), terms[k]);
        }
        if (terms.length == 1) {
            System.arraycopy(terms[0], 0, logSum, 0, n);
            Arrays.fill(terms[0], 0, n, 1);
            return;
        }
        Kernels.best().softmax(terms, n, logSum);
        for (int k = count; k < terms.length; k++) {
            LowerTriangular.addScaled(terms[k], 1, terms[k - count]);
        }
    }

    private void unguarded(double[] squares, int n, double offset, double[] out) {
        double constant = offset + logConstant;
        if (Double.isInfinite(degrees)) {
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
        mix(new double[][] {squares}, n, new double[1], new double[][] {new double[n]}, out);
        return out;
    }

    /** The weight that a point at this squared distance has in the moments of a t fit. It is 1 for the normal. */
    public double precision(double square) {
        return Double.isInfinite(degrees) ? 1 : (degrees + dimension) / (degrees + square);
    }

    /**
     * Turns standard normal points into points of this density, in place.
     *
     * @param uniforms one more number for each point, which sets its chi-square divisor
     */
    public void stretch(double[][] z, double[] uniforms) {
        if (isNormal()) {
            return;
        }
        double[] rest = new double[uniforms.length];
        for (int i = 0; i < rest.length; i++) {
            rest[i] = uniforms[i] > defensiveWeight
                    ? Math.min(1 - 0x1p-53, (uniforms[i] - defensiveWeight) / (1 - defensiveWeight))
                    : 0.5;
        }
        double[] factors = factors(rest);
        int[] defended = Points.where(rest.length, i -> uniforms[i] < defensiveWeight);
        if (defended.length > 0) {
            double[] wide = heavy.factors(Arrays.stream(defended)
                    .mapToDouble(i -> uniforms[i] / defensiveWeight)
                    .toArray());
            for (int i = 0; i < defended.length; i++) {
                factors[defended[i]] = wide[i];
            }
        }
        for (double[] row : z) {
            for (int i = 0; i < row.length; i++) {
                row[i] *= factors[i];
            }
        }
    }

    private double[] factors(double[] uniforms) {
        if (Double.isInfinite(degrees)) {
            return Points.filled(uniforms.length, 1);
        }
        Kernels.best().normalQuantiles(uniforms, uniforms.length);
        return quantiles().factors(uniforms);
    }

    /** All of an executor's tasks ask at once, and one builds the table. */
    private synchronized ChiScaleQuantiles quantiles() {
        stretch = stretch == null ? new ChiScaleQuantiles(degrees) : stretch;
        return stretch;
    }
}
