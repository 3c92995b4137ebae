package warpbridge.model;

import static warpbridge.model.Functions.LOG_SQRT_TWO_PI;
import static warpbridge.model.Functions.cholesky;
import static warpbridge.model.Functions.dot;
import static warpbridge.model.Functions.log1p;
import static warpbridge.model.Functions.log1pExp;
import static warpbridge.model.Functions.logBeta;
import static warpbridge.model.Functions.logChoose;
import static warpbridge.model.Functions.logDiagonal;
import static warpbridge.model.Functions.logGamma;
import static warpbridge.model.Functions.logPhi;
import static warpbridge.model.Functions.solveLower;

import java.util.Arrays;

/**
 * Log densities and log probabilities with every constant, in Stan's parameterisations. The variate comes first. One
 * outside the support gives minus infinity, and a negative scale or shape gives NaN.
 */
public final class Densities {
    private static final double ZERO = Double.NEGATIVE_INFINITY;
    private static final double LOG_TWO = Math.log(2);
    private static final double LOG_PI = Math.log(Math.PI);

    private Densities() {}

    /** The normal with mean 0 and deviation 1. */
    public static double stdNormal(double x) {
        return -0.5 * x * x - LOG_SQRT_TWO_PI;
    }

    /** The sum over independent standard normals. */
    public static double stdNormal(double[] x) {
        return -0.5 * dot(x, x) - x.length * LOG_SQRT_TWO_PI;
    }

    /** The normal, by its standard deviation. */
    public static double normal(double x, double mean, double sd) {
        return stdNormal((x - mean) / sd) - TabulatedLog.of(sd);
    }

    /** The sum over independent normals with one mean. */
    public static double normal(double[] x, double mean, double sd) {
        double sum = 0;
        for (double value : x) {
            sum += stdNormal((value - mean) / sd);
        }
        return sum - x.length * TabulatedLog.of(sd);
    }

    /** The sum over independent normals, each with its own mean. */
    public static double normal(double[] x, double[] mean, double sd) {
        Functions.requireSameLength(x, mean);
        double sum = 0;
        for (int i = 0; i < x.length; i++) {
            sum += stdNormal((x[i] - mean[i]) / sd);
        }
        return sum - x.length * TabulatedLog.of(sd);
    }

    /** Twice the normal about zero, for x of zero or more. */
    public static double halfNormal(double x, double sd) {
        return x < 0 ? ZERO : normal(x, 0, sd) + LOG_TWO;
    }

    /** The density of x when log x is normal. */
    public static double logNormal(double x, double meanLog, double sdLog) {
        return x <= 0 ? ZERO : normal(Math.log(x), meanLog, sdLog) - Math.log(x);
    }

    /** Student's t with one degree of freedom. */
    public static double cauchy(double x, double location, double scale) {
        double z = (x - location) / scale;
        return -LOG_PI - TabulatedLog.of(scale) - TabulatedLog.of(1 + z * z);
    }

    /** Twice the Cauchy about zero, for x of zero or more. */
    public static double halfCauchy(double x, double scale) {
        return x < 0 ? ZERO : cauchy(x, 0, scale) + LOG_TWO;
    }

    /** Student's t with nu degrees of freedom. */
    public static double studentT(double x, double nu, double location, double scale) {
        return StudentT.of(nu).logDensity((x - location) / scale) - TabulatedLog.of(scale);
    }

    /** The double exponential: exp(-|x - location| / scale) / (2 scale). */
    public static double laplace(double x, double location, double scale) {
        return -Math.abs(x - location) / scale - TabulatedLog.of(2 * scale);
    }

    /** The logistic, whose deviation is pi / sqrt(3) times its scale. */
    public static double logistic(double x, double location, double scale) {
        double z = -Math.abs(x - location) / scale;
        return z - 2 * log1pExp(z) - TabulatedLog.of(scale);
    }

    /** 1 / (upper - lower) between the two, and zero outside. */
    public static double uniform(double x, double lower, double upper) {
        return x < lower || x > upper ? ZERO : -TabulatedLog.of(upper - lower);
    }

    /** The exponential, whose mean is 1 / rate. */
    public static double exponential(double x, double rate) {
        return x < 0 ? ZERO : TabulatedLog.of(rate) - rate * x;
    }

    /** The gamma, whose mean is shape / rate. */
    public static double gamma(double x, double shape, double rate) {
        return x < 0 ? ZERO : shape * TabulatedLog.of(rate) - logGamma(shape) + timesLog(shape - 1, x) - rate * x;
    }

    /** The density of x when 1 / x is gamma, with the scale as its rate. */
    public static double inverseGamma(double x, double shape, double scale) {
        return x <= 0 ? ZERO : shape * TabulatedLog.of(scale) - logGamma(shape) - (shape + 1) * Math.log(x) - scale / x;
    }

    /** The Weibull, which exceeds x with probability exp(-(x / scale)^shape). */
    public static double weibull(double x, double shape, double scale) {
        double z = x / scale;
        return x < 0
                ? ZERO
                : TabulatedLog.of(shape) - TabulatedLog.of(scale) + timesLog(shape - 1, z) - Math.pow(z, shape);
    }

    /** The beta, whose mean is a / (a + b). */
    public static double beta(double x, double a, double b) {
        return x < 0 || x > 1 ? ZERO : timesLog(a - 1, x) + timesLog1p(b - 1, -x) - logBeta(a, b);
    }

    /** exp(kappa cos(angle - mean)), normalised over one turn in radians. */
    public static double vonMises(double angle, double mean, double kappa) {
        double half = Math.sin(0.5 * (angle - mean));
        return -2 * kappa * half * half - 2 * LOG_SQRT_TWO_PI - logScaledBessel(kappa);
    }

    /** The Dirichlet, as a density of all the shares but one. */
    public static double dirichlet(double[] simplex, double[] alpha) {
        Functions.requireSameLength(simplex, alpha);
        double sum = 0;
        double total = 0;
        for (int k = 0; k < alpha.length; k++) {
            sum += timesLog(alpha[k] - 1, simplex[k]) - logGamma(alpha[k]);
            total += alpha[k];
        }
        return sum + logGamma(total);
    }

    /** The symmetric Dirichlet. */
    public static double dirichlet(double[] simplex, double alpha) {
        double sum = logGamma(simplex.length * alpha) - simplex.length * logGamma(alpha);
        for (double value : simplex) {
            sum += timesLog(alpha - 1, value);
        }
        return sum;
    }

    /** The multivariate normal. */
    public static double multiNormal(double[] x, double[] mean, double[][] covariance) {
        return multiNormalCholesky(x, mean, cholesky(covariance));
    }

    /** The multivariate normal, by the lower Cholesky factor of its covariance. */
    public static double multiNormalCholesky(double[] x, double[] mean, double[][] factor) {
        Functions.requireSameLength(x, mean);
        double[] z = new double[x.length];
        for (int i = 0; i < z.length; i++) {
            z[i] = x[i] - mean[i];
        }
        double quadratic = stdNormal(solveLower(factor, z));
        // A solve that overflows ends in infinity minus infinity, at a point whose density is zero.
        return Double.isNaN(quadratic) && Arrays.stream(z).anyMatch(Double::isInfinite)
                ? ZERO
                : quadratic - logDiagonal(factor);
    }

    /** det(correlation)^(eta - 1), normalised (Lewandowski, Kurowicka and Joe, 2009). */
    public static double lkjCorr(double[][] correlation, double eta) {
        return lkjConstant(correlation.length, eta) + 2 * (eta - 1) * logDiagonal(cholesky(correlation));
    }

    /** The density that {@link #lkjCorr} gives to the matrix's lower Cholesky factor. */
    public static double lkjCorrCholesky(double[][] factor, double eta) {
        double sum = lkjConstant(factor.length, eta);
        for (int i = 1; i < factor.length; i++) {
            sum += timesLog(factor.length - i - 3 + 2 * eta, factor[i][i]);
        }
        return sum;
    }

    /** The Wishart, whose mean is nu times the scale. */
    public static double wishart(double[][] matrix, double nu, double[][] scale) {
        return wishartKernel(cholesky(matrix), nu, cholesky(scale), matrix.length + 1, 0);
    }

    /** The density of a matrix whose inverse is Wishart with the inverse of this scale. */
    public static double inverseWishart(double[][] matrix, double nu, double[][] scale) {
        return wishartKernel(cholesky(scale), nu, cholesky(matrix), 0, matrix.length + 1);
    }

    /** One trial, whose outcome y is 0 or 1. */
    public static double bernoulli(int y, double probability) {
        return isOne(y) ? Math.log(probability) : log1p(-probability);
    }

    /** One trial, by the log odds of a 1. */
    public static double bernoulliLogit(int y, double logit) {
        return -log1pExp(-sign(y) * logit);
    }

    /** One trial, which gives 1 with probability Phi(probit). */
    public static double bernoulliProbit(int y, double probit) {
        return logPhi(sign(y) * probit);
    }

    /** The number of successes, with the binomial coefficient. */
    public static double binomial(int y, int trials, double probability) {
        return y < 0 || y > trials
                ? ZERO
                : logChoose(trials, y) + timesLog(y, probability) + timesLog1p(trials - y, -probability);
    }

    /** The number of successes, by their log odds. */
    public static double binomialLogit(int y, int trials, double logit) {
        return y < 0 || y > trials
                ? ZERO
                : logChoose(trials, y) - y * log1pExp(-logit) - (trials - y) * log1pExp(logit);
    }

    /** A count whose mean is the rate. */
    public static double poisson(int y, double rate) {
        return y < 0 || rate == Double.POSITIVE_INFINITY ? ZERO : timesLog(y, rate) - rate - logGamma(y + 1.0);
    }

    /** A count, by the log of its mean. */
    public static double poissonLog(int y, double logRate) {
        return y < 0 ? ZERO : y * logRate - Math.exp(logRate) - logGamma(y + 1.0);
    }

    /** Stan's {@code neg_binomial_2}: the variance is mean + mean^2 / phi. */
    public static double negativeBinomial(int y, double mean, double phi) {
        if (y < 0) {
            return ZERO;
        }
        double counts = y == 0 ? 0 : -Math.log(y) - logBeta(y, phi) - y * log1p(phi / mean);
        return counts - phi * log1p(mean / phi);
    }

    private static boolean isOne(int y) {
        return sign(y) > 0;
    }

    private static int sign(int y) {
        if (y >>> 1 != 0) {
            throw new IllegalArgumentException("a Bernoulli outcome must be 0 or 1, not " + y);
        }
        return 2 * y - 1;
    }

    private static double timesLog(double factor, double x) {
        return factor == 0 ? 0 : factor * Math.log(x);
    }

    private static double timesLog1p(double factor, double x) {
        return factor == 0 ? 0 : factor * log1p(x);
    }

    /** Lewandowski, Kurowicka and Joe (2009): the partial correlations are independent scaled betas. */
    private static double lkjConstant(int size, double eta) {
        double sum = 0;
        for (int k = 1; k < size; k++) {
            double shape = eta + 0.5 * (k - 1);
            sum -= k * ((2 * shape - 1) * LOG_TWO + logBeta(shape, shape));
        }
        return sum;
    }

    /** The Wishart and its inverse differ only in which factor is on top, and in the determinants' powers. */
    private static double wishartKernel(double[][] top, double nu, double[][] bottom, int lessTop, int moreBottom) {
        int size = top.length;
        double sum = (nu - lessTop) * logDiagonal(top) - (nu + moreBottom) * logDiagonal(bottom);
        double[] column = new double[size];
        for (int j = 0; j < size; j++) {
            for (int i = 0; i < size; i++) {
                column[i] = top[i][j];
            }
            solveLower(bottom, column);
            sum -= 0.5 * (dot(column, column) + nu * LOG_TWO + j * LOG_PI) + logGamma(0.5 * (nu - j));
        }
        return sum;
    }

    /** log(I_0(x) exp(-x)), by the power series or the asymptotic one. */
    private static double logScaledBessel(double x) {
        boolean small = x < 30;
        double sum = 0;
        double term = 1;
        for (int k = 1; term > 1e-17 * sum; k++) {
            sum += term;
            term *= small ? 0.25 * x * x / k / k : (2 * k - 1) * (2 * k - 1) / (8 * x * k);
        }
        return x < 0 ? Double.NaN : Math.log(sum) - (small ? x : LOG_SQRT_TWO_PI + 0.5 * Math.log(x));
    }
}
