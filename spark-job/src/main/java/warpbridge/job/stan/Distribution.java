package warpbridge.job.stan;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.NaN;
import static java.lang.Double.POSITIVE_INFINITY;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.math3.special.Beta;
import org.apache.commons.math3.special.Gamma;
import warpbridge.internal.math.Tabulate;
import warpbridge.model.Functions;

/**
 * A continuous distribution of Stan's, in the parameters of its function reference.
 *
 * @param centre the argument about which it is symmetric, or -1
 */
record Distribution(Support support, int centre, Formula formula) {
    private static final Map<String, Distribution> ALL = new HashMap<>();

    enum Support {
        REAL,
        POSITIVE,
        UNIT,
        /** From the first argument upwards. */
        ABOVE_FIRST,
        BETWEEN_ARGUMENTS
    }

    /** The cumulative distribution function inside the support. NaN where it has not been written. */
    interface Formula {
        double at(double x, double[] a);
    }

    static {
        symmetric("normal", 0, (x, a) -> phi((x - a[0]) / a[1]));
        symmetric("std_normal", -1, (x, a) -> phi(x));
        symmetric("cauchy", 0, (x, a) -> 0.5 + Math.atan((x - a[0]) / a[1]) / Math.PI);
        symmetric("logistic", 0, (x, a) -> Functions.inverseLogit((x - a[0]) / a[1]));
        symmetric("double_exponential", 0, (x, a) -> tail(x - a[0], Math.exp(-Math.abs(x - a[0]) / a[1])));
        symmetric("student_t", 1, (x, a) -> {
            double t = (x - a[1]) / a[2];
            return tail(t, Beta.regularizedBeta(a[0] / (a[0] + t * t), a[0] / 2, 0.5));
        });
        add("gumbel", Support.REAL, (x, a) -> Math.exp(-Math.exp((a[0] - x) / a[1])));
        add("exponential", Support.POSITIVE, (x, a) -> -Math.expm1(-a[0] * x));
        add("lognormal", Support.POSITIVE, (x, a) -> phi((Math.log(x) - a[0]) / a[1]));
        add("gamma", Support.POSITIVE, (x, a) -> gamma(a[0], a[1] * x));
        add("inv_gamma", Support.POSITIVE, (x, a) -> 1 - gamma(a[0], a[1] / x));
        add("chi_square", Support.POSITIVE, (x, a) -> gamma(a[0] / 2, x / 2));
        add("inv_chi_square", Support.POSITIVE, (x, a) -> 1 - gamma(a[0] / 2, 0.5 / x));
        add("scaled_inv_chi_square", Support.POSITIVE, (x, a) -> 1 - gamma(a[0] / 2, a[0] * a[1] * a[1] / (2 * x)));
        add("weibull", Support.POSITIVE, (x, a) -> -Math.expm1(-Math.pow(x / a[1], a[0])));
        add("frechet", Support.POSITIVE, (x, a) -> Math.exp(-Math.pow(x / a[1], -a[0])));
        add("rayleigh", Support.POSITIVE, (x, a) -> -Math.expm1(-0.5 * x * x / (a[0] * a[0])));
        add("loglogistic", Support.POSITIVE, (x, a) -> 1 / (1 + Math.pow(x / a[0], -a[1])));
        add("beta", Support.UNIT, (x, a) -> Beta.regularizedBeta(x, a[0], a[1]));
        add("beta_proportion", Support.UNIT, (x, a) -> Beta.regularizedBeta(x, a[0] * a[1], (1 - a[0]) * a[1]));
        add("pareto", Support.ABOVE_FIRST, (x, a) -> 1 - Math.pow(a[0] / x, a[1]));
        add("pareto_type_2", Support.ABOVE_FIRST, (x, a) -> 1 - Math.pow(1 + (x - a[0]) / a[1], -a[2]));
        add("uniform", Support.BETWEEN_ARGUMENTS, (x, a) -> (x - a[0]) / (a[1] - a[0]));
        for (String name : ("skew_normal exp_mod_normal skew_double_exponential multi_normal multi_normal_prec"
                        + " multi_normal_cholesky multi_student_t multi_student_t_cholesky")
                .split(" ")) {
            add(name, Support.REAL, (x, a) -> NaN);
        }
    }

    /** Null for one that lives on a constrained type, or is not listed. */
    static Distribution named(String name) {
        return ALL.get(name);
    }

    /** The arguments for one element of the variate, with NaN for those that are not known. */
    static double[] numbers(List<Value> arguments, int element) {
        return Tabulate.doubles(
                arguments,
                value -> value instanceof Value.Array array && array.isKnown() && array.values().length > 0
                        ? array.at(element)
                        : NaN);
    }

    /** The lower end of the support. */
    double least(double[] arguments) {
        return switch (support) {
            case REAL -> NEGATIVE_INFINITY;
            case POSITIVE, UNIT -> 0;
            case ABOVE_FIRST, BETWEEN_ARGUMENTS -> arguments[0];
        };
    }

    double greatest(double[] arguments) {
        return support == Support.UNIT ? 1 : support == Support.BETWEEN_ARGUMENTS ? arguments[1] : POSITIVE_INFINITY;
    }

    /** P(X &lt; x), or NaN. Outside the support and at the centre it needs no other argument. */
    double cumulative(double x, double[] arguments) {
        if (x == NEGATIVE_INFINITY || x <= least(arguments)) {
            return 0;
        } else if (x == POSITIVE_INFINITY || x >= greatest(arguments)) {
            return 1;
        } else if (centre >= 0 && x == arguments[centre]) {
            return 0.5;
        }
        return Double.isNaN(x) || Arrays.stream(arguments).anyMatch(Double::isNaN) ? NaN : formula.at(x, arguments);
    }

    private static void symmetric(String name, int centre, Formula formula) {
        ALL.put(name, new Distribution(Support.REAL, centre, formula));
    }

    private static void add(String name, Support support, Formula formula) {
        ALL.put(name, new Distribution(support, -1, formula));
    }

    private static double phi(double z) {
        return Math.exp(Functions.logPhi(z));
    }

    private static double gamma(double shape, double x) {
        return x == POSITIVE_INFINITY ? 1 : Gamma.regularizedGammaP(shape, x);
    }

    /** From the mass that lies farther from the centre on either side. */
    private static double tail(double offset, double beyond) {
        return offset < 0 ? beyond / 2 : 1 - beyond / 2;
    }
}
