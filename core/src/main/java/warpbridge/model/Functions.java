package warpbridge.model;

import java.util.Arrays;
import org.apache.commons.math3.special.Beta;
import org.apache.commons.math3.special.Gamma;
import warpbridge.internal.math.LowerTriangular;

/** Special functions and small linear algebra for writing models. Logarithms stay finite far into the tails. */
public final class Functions {
    static final double LOG_SQRT_TWO_PI = 0.5 * Math.log(2 * Math.PI);

    private Functions() {}

    /** log Gamma(x), for a positive x. */
    public static double logGamma(double x) {
        return x < 1e300 ? Gamma.logGamma(x) : x * (Math.log(x) - 1);
    }

    /** log (Gamma(a) Gamma(b) / Gamma(a + b)). */
    public static double logBeta(double a, double b) {
        return Beta.logBeta(a, b);
    }

    /** The log of the binomial coefficient. */
    public static double logChoose(double n, double k) {
        return k == 0 || k == n ? 0 : -Math.log(n + 1) - logBeta(n - k + 1, k + 1);
    }

    /** As {@link Math#log1p}, which on Java 17 is a slow native call. */
    public static double log1p(double x) {
        double sum = 1 + x;
        return sum == 1 || x == Double.POSITIVE_INFINITY ? x : Math.log(sum) * (x / (sum - 1));
    }

    /** log(1 + exp x). */
    public static double log1pExp(double x) {
        double low = -Math.abs(x);
        return Math.max(x, 0) + (low > -Softplus.RANGE ? Softplus.TABLE.at(low) : Math.exp(low));
    }

    /** 1 / (1 + exp(-x)). */
    public static double inverseLogit(double x) {
        return 1 / (1 + Math.exp(-x));
    }

    /** log (exp(a) + exp(b)), without overflow. */
    public static double logSumExp(double a, double b) {
        double high = Math.max(a, b);
        return Double.isInfinite(high) ? high : high + log1pExp(-Math.abs(a - b));
    }

    /** The log of the sum of the terms' exponentials, without overflow. */
    public static double logSumExp(double[] terms) {
        double sum = Double.NEGATIVE_INFINITY;
        for (double term : terms) {
            sum = logSumExp(sum, term);
        }
        return sum;
    }

    /** The log of the standard normal distribution function. */
    public static double logPhi(double x) {
        return Math.abs(x) < LogPhi.RANGE ? LogPhi.TABLE.at(x) : LogPhi.tail(x);
    }

    /** The sum of the elements' products. */
    public static double dot(double[] a, double[] b) {
        requireSameLength(a, b);
        double sum = 0;
        for (int i = 0; i < a.length; i++) {
            sum += a[i] * b[i];
        }
        return sum;
    }

    /** The lower triangular L with L L' equal to the matrix, which must be positive definite. */
    public static double[][] cholesky(double[][] matrix) {
        double[][] factor = LowerTriangular.cholesky(matrix)
                .orElseThrow(() -> new IllegalArgumentException("the matrix is not positive definite"));
        Arrays.setAll(factor, i -> Arrays.copyOf(factor[i], factor.length));
        return factor;
    }

    /** Overwrites b with the solution x of L x = b, for a lower triangular L, and returns it. */
    public static double[] solveLower(double[][] lower, double[] b) {
        requireSameLength(lower[0], b);
        for (int i = 0; i < b.length; i++) {
            double[] row = lower[i];
            double rest = b[i];
            for (int j = 0; j < i; j++) {
                rest -= row[j] * b[j];
            }
            b[i] = rest / row[i];
        }
        return b;
    }

    /** The log determinant of a triangular matrix. */
    public static double logDiagonal(double[][] triangular) {
        double sum = 0;
        for (int i = 0; i < triangular.length; i++) {
            sum += Math.log(triangular[i][i]);
        }
        return sum;
    }

    static void requireSameLength(double[] a, double[] b) {
        if (a.length != b.length) {
            throw new IllegalArgumentException("vectors of lengths " + a.length + " and " + b.length + " do not match");
        }
    }

    /** Each table is built when a model first needs it. */
    private static final class Softplus {
        static final int RANGE = 37;
        static final RiccatiTable TABLE =
                new RiccatiTable(-RANGE, 0, 1, 0, x -> log1p(Math.exp(x)), Functions::inverseLogit);
    }

    private static final class LogPhi {
        static final int RANGE = 8;
        static final RiccatiTable TABLE =
                new RiccatiTable(-RANGE, RANGE, 0, -1, LogPhi::slow, x -> Math.exp(logNormal(x) - slow(x)));

        static double logNormal(double x) {
            return -0.5 * x * x - LOG_SQRT_TWO_PI;
        }

        /** The series Phi = 1/2 + phi (x + x^3 / 3 + x^5 / 15 + ...) near the centre. */
        static double slow(double x) {
            if (Math.abs(x) >= 1.5) {
                return tail(x);
            }
            double sum = 0;
            double term = x;
            for (int odd = 3; sum + term != sum; odd += 2) {
                sum += term;
                term *= x * x / odd;
            }
            return Math.log(0.5 + Math.exp(logNormal(x)) * sum);
        }

        /** Laplace's continued fraction for the Mills ratio, which needs fewer terms the farther out x is. */
        static double tail(double x) {
            double z = Math.abs(x);
            double fraction = z;
            for (int k = 8 + (int) (500 / (z * z)); k > 0; k--) {
                fraction = z + k / fraction;
            }
            double logTail = logNormal(z) - Math.log(fraction);
            return x < 0 ? logTail : log1p(-Math.exp(logTail));
        }
    }
}
