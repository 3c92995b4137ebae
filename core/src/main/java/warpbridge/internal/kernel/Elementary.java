package warpbridge.internal.kernel;

import static warpbridge.internal.kernel.Machine.fma;

/**
 * exp, log and the normal quantile from arithmetic alone, so that a vector version can repeat them bit for bit. The
 * JDK's vector functions round differently before and after they are compiled.
 */
final class Elementary {
    /** Below this, an exponential is lost beside 1. */
    static final double NEGLIGIBLE = -40;

    static final double LOG2_E = 1.4426950408889634;
    static final double LN2_HIGH = 0x1.62e42fee00000p-1;
    static final double LN2_LOW = 0x1.a39ef35793c76p-33;

    /** Adding this rounds to an integer, and leaves that integer as a biased exponent in the lowest bits. */
    static final double ROUNDER = 0x1.8p52 + Double.MAX_EXPONENT;

    static final int FRACTION_BITS = 52;
    static final long FRACTION = (1L << FRACTION_BITS) - 1;
    static final long ROOT_HALF = 0x3fe6a09e667f3bcdL;
    static final long ROOT_HALF_TO_ONE = 0x3ff0000000000000L - ROOT_HALF;
    static final long TWO_TO_52 = 0x4330000000000000L;
    static final double EXPONENT_OFFSET = 0x1p52 + Double.MAX_EXPONENT;

    /** Taylor's series of exp, for arguments within log(2) / 2 of zero. */
    static final double[] EXP = {
        1,
        1,
        1. / 2,
        1. / 6,
        1. / 24,
        1. / 120,
        1. / 720,
        1. / 5040,
        1. / 40320,
        1. / 362880,
        1. / 3628800,
        1. / 39916800,
        1. / 479001600
    };

    /** The series of 2 atanh(s) / s in s squared. */
    static final double[] LOG = {2, 2. / 3, 2. / 5, 2. / 7, 2. / 9, 2. / 11, 2. / 13, 2. / 15, 2. / 17, 2. / 19};

    /** The quantile's three rational approximations are those of Wichura (1988), algorithm AS 241. */
    static final double CENTRE = 0.425;

    static final double CENTRE_SQUARED = 0.180625;
    static final double NEAR = 5;
    static final double NEAR_ORIGIN = 1.6;
    static final double[] CENTRE_ABOVE = {
        3.387132872796366608, 133.14166789178437745, 1971.5909503065514427, 13731.693765509461125,
        45921.953931549871457, 67265.770927008700853, 33430.575583588128105, 2509.0809287301226727
    };
    static final double[] CENTRE_BELOW = {
        1,
        42.313330701600911252,
        687.1870074920579083,
        5394.1960214247511077,
        21213.794301586595867,
        39307.89580009271061,
        28729.085735721942674,
        5226.495278852545925
    };
    static final double[] NEAR_ABOVE = {
        1.42343711074968357734, 4.6303378461565452959, 5.7694972214606914055, 3.64784832476320460504,
        1.27045825245236838258, 0.24178072517745061177, 0.0227238449892691845833, 7.7454501427834140764e-4
    };
    static final double[] NEAR_BELOW = {
        1,
        2.05319162663775882187,
        1.6763848301838038494,
        0.68976733498510000455,
        0.14810397642748007459,
        0.0151986665636164571966,
        5.475938084995344946e-4,
        1.05075007164441684324e-9
    };
    private static final double[] FAR_ABOVE = {
        6.6579046435011037772, 5.4637849111641143699, 1.7848265399172913358, 0.29656057182850489123,
        0.026532189526576123093, 0.0012426609473880784386, 2.71155556874348757815e-5, 2.01033439929228813265e-7
    };
    private static final double[] FAR_BELOW = {
        1,
        0.59983220655588793769,
        0.13692988092273580531,
        0.0148753612908506148525,
        7.868691311456132591e-4,
        1.8463183175100546818e-5,
        1.4215117583164458887e-7,
        2.04426310338993978564e-15
    };

    private Elementary() {}

    /** For x up to 700. Zero where x is negligible. */
    static double exp(double x) {
        if (x < NEGLIGIBLE) {
            return 0;
        }
        return fullExp(x);
    }

    /** For |x| up to 700. */
    static double fullExp(double x) {
        double rounded = fma(x, LOG2_E, ROUNDER);
        double k = rounded - ROUNDER;
        double r = fma(k, -LN2_LOW, fma(k, -LN2_HIGH, x));
        double z = r * r;
        double even = fma(
                fma(fma(fma(fma(fma(EXP[12], z, EXP[10]), z, EXP[8]), z, EXP[6]), z, EXP[4]), z, EXP[2]), z, EXP[0]);
        double odd = fma(fma(fma(fma(fma(EXP[11], z, EXP[9]), z, EXP[7]), z, EXP[5]), z, EXP[3]), z, EXP[1]);
        return fma(odd, r, even) * Double.longBitsToDouble(Double.doubleToRawLongBits(rounded) << FRACTION_BITS);
    }

    static double log(double x) {
        if (!(x >= Double.MIN_NORMAL && x <= Double.MAX_VALUE)) {
            return StrictMath.log(x);
        }
        long bits = Double.doubleToRawLongBits(x) + ROOT_HALF_TO_ONE;
        double k = (bits >>> FRACTION_BITS) - Double.MAX_EXPONENT;
        double m = Double.longBitsToDouble((bits & FRACTION) + ROOT_HALF);
        double s = (m - 1) / (m + 1);
        double z = s * s;
        return fma(k, LN2_HIGH, fma(k, LN2_LOW, s * horner(fma(LOG[9], z, LOG[8]), z, LOG)));
    }

    static double normalQuantile(double p) {
        double q = p - 0.5;
        if (Math.abs(q) > CENTRE) {
            return tailQuantile(p);
        }
        return q * ratio(CENTRE_SQUARED - q * q, CENTRE_ABOVE, CENTRE_BELOW);
    }

    static double tailQuantile(double p) {
        double r = Math.sqrt(-log(Math.min(p, 1 - p)));
        double size =
                r <= NEAR ? ratio(r - NEAR_ORIGIN, NEAR_ABOVE, NEAR_BELOW) : ratio(r - NEAR, FAR_ABOVE, FAR_BELOW);
        return Math.copySign(size, p - 0.5);
    }

    private static double ratio(double x, double[] above, double[] below) {
        return horner(0, x, above) / horner(0, x, below);
    }

    /** The last eight steps of Horner's rule, from the value of the higher terms. */
    private static double horner(double higher, double x, double[] c) {
        double middle = fma(fma(fma(fma(higher, x, c[7]), x, c[6]), x, c[5]), x, c[4]);
        return fma(fma(fma(fma(middle, x, c[3]), x, c[2]), x, c[1]), x, c[0]);
    }
}
