package warpbridge.model;

/** Student's standard t distribution, with the constants for its degrees of freedom worked out once. */
public final class StudentT {
    private static final double LOG_TWO = Math.log(2);
    private static final int MOST_TERMS = 10_000;

    /** A likelihood asks for the same one for every datum. Its fields are final, so threads may share it freely. */
    private static StudentT last;

    private final double nu;
    private final double logBeta;
    private final double logNu;

    private StudentT(double nu) {
        this.nu = nu;
        logBeta = Functions.logBeta(0.5 * nu, 0.5);
        logNu = Math.log(nu);
    }

    /** The standard t with these degrees of freedom. */
    public static StudentT of(double degreesOfFreedom) {
        StudentT known = last;
        if (known == null || known.nu != degreesOfFreedom) {
            known = new StudentT(degreesOfFreedom);
            last = known;
        }
        return known;
    }

    /** The log density at t. */
    public double logDensity(double t) {
        return -logBeta - 0.5 * logNu - 0.5 * (nu + 1) * log1pSquare(t);
    }

    /** The log of the distribution function. Both tails together are I_x(nu / 2, 1 / 2), at x = nu / (nu + t^2). */
    public double logCdf(double t) {
        double a = 0.5 * nu;
        double x = nu / (nu + t * t);
        double complement = 1 / (1 + nu / (t * t));
        double logPower = -a * log1pSquare(t) - logBeta;
        if (x < (a + 1) / (a + 2.5)) {
            double rest = Math.sqrt(complement) * fraction(a, 0.5, x) / nu;
            return t < 0 ? logPower + Math.log(rest) : Functions.log1p(-Math.exp(logPower) * rest);
        }
        double centre = 2 * Math.exp(logPower) * Math.sqrt(complement) * fraction(0.5, a, complement);
        return Functions.log1p(Math.copySign(centre, t)) - LOG_TWO;
    }

    /** log(1 + t^2 / nu), also where the square overflows. */
    private double log1pSquare(double t) {
        return Math.abs(t) < 1e100 ? Functions.log1p(t * t / nu) : 2 * Math.log(Math.abs(t)) - logNu;
    }

    /** The continued fraction of the incomplete beta function, by its forward recurrence. */
    private static double fraction(double a, double b, double x) {
        double value = 1 / (1 - (a + b) * x / (a + 1));
        double lastTop = value;
        double lastBottom = value;
        for (int m = 1; m < MOST_TERMS; m++) {
            double middle = a + 2 * m;
            double shared = x / ((middle - 1) * middle * (middle + 1));
            double even = m * (b - m) * (middle + 1) * shared;
            double odd = -(a + m) * (a + b + m) * (middle - 1) * shared;
            double top = value + even * lastTop;
            double bottom = 1 + even * lastBottom;
            double scale = 1 / (bottom + odd);
            double next = (top + odd * value) * scale;
            if (!(Math.abs(next - value) > 1e-15 * next)) {
                return next;
            }
            lastTop = top * scale;
            lastBottom = bottom * scale;
            value = next;
        }
        return value;
    }
}
