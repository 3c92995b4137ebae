package warpbridge.internal.hypotheses;

import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.BetaDistribution;
import org.apache.commons.math3.distribution.CauchyDistribution;
import org.apache.commons.math3.distribution.ExponentialDistribution;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.distribution.LaplaceDistribution;
import org.apache.commons.math3.distribution.LogNormalDistribution;
import org.apache.commons.math3.distribution.LogisticDistribution;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.distribution.UniformRealDistribution;
import org.apache.commons.math3.distribution.WeibullDistribution;
import org.apache.commons.math3.special.Gamma;
import warpbridge.internal.math.Tabulate;
import warpbridge.model.Densities;
import warpbridge.run.InputException;

/** A distribution of one number, named and parameterised as in Stan. */
record PriorDensity(Kind kind, double[] arguments) implements Serializable {
    private static final Pattern CALL = Pattern.compile("\\s*(\\w+)\\s*\\(([^()]*)\\)\\s*");

    /** Each with the names of its arguments. All but {@code location}, {@code lower} and {@code upper} must be positive. */
    enum Kind {
        NORMAL(
                "location scale",
                (x, a) -> Densities.normal(x, a[0], a[1]),
                a -> new NormalDistribution(a[0], a[1])::cumulativeProbability),
        STD_NORMAL("", (x, a) -> Densities.stdNormal(x), a -> new NormalDistribution()::cumulativeProbability),
        STUDENT_T(
                "nu location scale",
                (x, a) -> Densities.studentT(x, a[0], a[1], a[2]),
                a -> x -> new TDistribution(a[0]).cumulativeProbability((x - a[1]) / a[2])),
        CAUCHY(
                "location scale",
                (x, a) -> Densities.cauchy(x, a[0], a[1]),
                a -> new CauchyDistribution(a[0], a[1])::cumulativeProbability),
        DOUBLE_EXPONENTIAL(
                "location scale",
                (x, a) -> Densities.laplace(x, a[0], a[1]),
                a -> new LaplaceDistribution(a[0], a[1])::cumulativeProbability),
        LOGISTIC(
                "location scale",
                (x, a) -> Densities.logistic(x, a[0], a[1]),
                a -> new LogisticDistribution(a[0], a[1])::cumulativeProbability),
        UNIFORM(
                "lower upper",
                (x, a) -> Densities.uniform(x, a[0], a[1]),
                a -> new UniformRealDistribution(a[0], a[1])::cumulativeProbability),
        EXPONENTIAL(
                "rate",
                (x, a) -> Densities.exponential(x, a[0]),
                a -> new ExponentialDistribution(1 / a[0])::cumulativeProbability),
        GAMMA(
                "shape rate",
                (x, a) -> Densities.gamma(x, a[0], a[1]),
                a -> new GammaDistribution(a[0], 1 / a[1])::cumulativeProbability),
        INV_GAMMA(
                "shape scale",
                (x, a) -> Densities.inverseGamma(x, a[0], a[1]),
                a -> x -> Gamma.regularizedGammaQ(a[0], a[1] / x)),
        LOGNORMAL(
                "location scale",
                (x, a) -> Densities.logNormal(x, a[0], a[1]),
                a -> new LogNormalDistribution(a[0], a[1])::cumulativeProbability),
        WEIBULL(
                "shape scale",
                (x, a) -> Densities.weibull(x, a[0], a[1]),
                a -> new WeibullDistribution(a[0], a[1])::cumulativeProbability),
        BETA(
                "alpha beta",
                (x, a) -> Densities.beta(x, a[0], a[1]),
                a -> new BetaDistribution(a[0], a[1])::cumulativeProbability);

        private final List<String> names;
        private final ToDoubleBiFunction<Double, double[]> logDensity;
        private final Function<double[], DoubleUnaryOperator> cumulative;

        Kind(
                String names,
                ToDoubleBiFunction<Double, double[]> logDensity,
                Function<double[], DoubleUnaryOperator> cumulative) {
            this.names = names.isEmpty() ? List.of() : List.of(names.split(" "));
            this.logDensity = logDensity;
            this.cumulative = cumulative;
        }

        private String call() {
            return name().toLowerCase(Locale.ROOT) + "(" + String.join(", ", names) + ")";
        }
    }

    static PriorDensity parse(String text, String place) {
        Matcher call = CALL.matcher(text);
        Kind kind = Stream.of(Kind.values())
                .filter(known -> call.matches() && known.name().equalsIgnoreCase(call.group(1)))
                .findFirst()
                .orElseThrow(() -> new InputException(
                        place,
                        "\"" + text.strip() + "\" is no distribution that is known here, with numbers as its arguments",
                        "Use one of " + String.join(", ", Tabulate.list(List.of(Kind.values()), Kind::call)) + "."));
        double[] arguments = Tabulate.doubles(
                call.group(2).isBlank() ? new String[0] : call.group(2).split(",", -1),
                word -> word.strip().matches("[-+*/.\\deE ]+")
                        ? new HypothesisParser(word, Map.of())
                                .expression()
                                .get(0)
                                .constant()
                        : Double.NaN);
        boolean legal = arguments.length == kind.names.size()
                && IntStream.range(0, arguments.length)
                        .allMatch(k -> Double.isFinite(arguments[k])
                                && switch (kind.names.get(k)) {
                                    case "location", "lower" -> true;
                                    case "upper" -> arguments[k] > arguments[0];
                                    default -> arguments[k] > 0;
                                });
        if (!legal) {
            throw new InputException(
                    place,
                    "its arguments do not suit " + kind.call(),
                    "Give numbers, with a positive scale, rate or shape.");
        }
        return new PriorDensity(kind, arguments);
    }

    double logDensity(double x) {
        return x < limit(-1) || x > limit(1) ? Double.NEGATIVE_INFINITY : kind.logDensity.applyAsDouble(x, arguments);
    }

    /** The lower end of its support for a side of -1, and the upper for 1. */
    double limit(int side) {
        return switch (kind) {
            case UNIFORM -> arguments[(side + 1) / 2];
            case BETA -> side < 0 ? 0 : 1;
            case EXPONENTIAL, GAMMA, INV_GAMMA, LOGNORMAL, WEIBULL -> side < 0 ? 0 : Double.POSITIVE_INFINITY;
            default -> side * Double.POSITIVE_INFINITY;
        };
    }

    double cumulative(double x) {
        return x <= limit(-1)
                ? 0
                : x >= limit(1) ? 1 : kind.cumulative.apply(arguments).applyAsDouble(x);
    }

    /** Where it stands on the axis of a plot: its scale, the inverse of its rate, or half of its range. */
    double scale() {
        double last = arguments.length == 0 ? 1 : arguments[arguments.length - 1];
        return kind == Kind.UNIFORM ? (last - arguments[0]) / 2 : kind.names.contains("rate") ? 1 / last : last;
    }

    /**
     * Normals that stand for its peak and for its tails. Heavy tails that conflict with the data give a posterior two modes, and
     * each of these finds one.
     */
    List<PriorDensity> peakAndTails() {
        return kind != Kind.CAUCHY && kind != Kind.STUDENT_T
                ? List.of()
                : Tabulate.list(
                        List.of(1, 30),
                        factor -> new PriorDensity(
                                Kind.NORMAL, new double[] {arguments[arguments.length - 2], factor * scale()}));
    }
}
