package warpbridge.job.stan;

import static java.util.Map.entry;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import warpbridge.job.stan.Value.Array;
import warpbridge.job.stan.Value.Prior;
import warpbridge.job.stan.Value.Sum;
import warpbridge.job.stan.Value.Unknown;
import warpbridge.model.Functions;

/** Those of Stan's operators and functions that bounds, priors and their constants use. The rest give unknown values. */
final class BuiltIns {
    private static final Pattern DISTRIBUTION = Pattern.compile("(\\w+)_(lpdf|cdf|lcdf|lccdf)");

    private static final Map<String, Double> CONSTANTS = Map.of(
            "pi", Math.PI,
            "e", Math.E,
            "sqrt2", Math.sqrt(2),
            "log2", Math.log(2),
            "log10", Math.log(10),
            "positive_infinity", Double.POSITIVE_INFINITY,
            "negative_infinity", Double.NEGATIVE_INFINITY);

    private static final Map<String, DoubleUnaryOperator> UNARY = Map.of(
            "log", Math::log,
            "log1m", x -> Math.log1p(-x),
            "exp", Math::exp,
            "sqrt", Math::sqrt,
            "square", x -> x * x,
            "inv", x -> 1 / x,
            "abs", Math::abs,
            "lgamma", Functions::logGamma,
            "tgamma", x -> Math.exp(Functions.logGamma(x)));

    private static final Map<String, DoubleBinaryOperator> BINARY = Map.ofEntries(
            entry("+", (x, y) -> x + y),
            entry("-", (x, y) -> x - y),
            entry("*", (x, y) -> x * y),
            // Types are not kept, so a quotient of whole numbers may be one that Stan rounds.
            entry("/", (x, y) -> x % 1 == 0 && y % 1 == 0 && x % y != 0 ? Double.NaN : x / y),
            entry("^", Math::pow),
            entry("pow", Math::pow),
            entry("log_diff_exp", (x, y) -> x + Math.log1p(-Math.exp(y - x))),
            entry("==", (x, y) -> x == y ? 1 : 0),
            entry("!=", (x, y) -> x != y ? 1 : 0),
            entry("<", (x, y) -> x < y ? 1 : 0),
            entry("<=", (x, y) -> x <= y ? 1 : 0),
            entry(">", (x, y) -> x > y ? 1 : 0),
            entry(">=", (x, y) -> x >= y ? 1 : 0),
            entry("&&", (x, y) -> x != 0 && y != 0 ? 1 : 0),
            entry("||", (x, y) -> x != 0 || y != 0 ? 1 : 0));

    private static final Map<String, ToDoubleFunction<double[]>> SUMMARIES = Map.of(
            "min", values -> Arrays.stream(values).min().orElse(Double.NaN),
            "max", values -> Arrays.stream(values).max().orElse(Double.NaN),
            "mean", values -> Arrays.stream(values).average().orElse(Double.NaN),
            "sum", values -> Arrays.stream(values).sum());

    private static final Set<String> SIZES = Set.of("size", "num_elements", "rows", "cols", "dims");

    private BuiltIns() {}

    /** @param position of the statement that holds the call */
    static Value apply(String function, List<Value> operands, int position) {
        Value known = known(function, operands);
        if (known != null) {
            return known;
        }
        Matcher distribution = DISTRIBUTION.matcher(function);
        if (function.endsWith("df") && distribution.matches() && !operands.isEmpty()) {
            return distribution(distribution.group(1), distribution.group(2), operands, position);
        } else if (SIZES.contains(function)) {
            return Value.of(operands.get(0) instanceof Array array ? size(function, array) : Double.NaN);
        } else if (operands.size() == 1 && operands.get(0) instanceof Array array) {
            return switch (function) {
                case "'", "transpose" -> Indexing.transposed(array);
                case "to_vector", "to_row_vector" -> Indexing.flattened(Indexing.transposed(array));
                case "to_array_1d" -> array.shape().size() < 2 ? array : array.unknown();
                default -> array.unknown();
            };
        }
        return terms(function, operands, position);
    }

    /** Keeps the terms of a sum apart. */
    private static Value terms(String function, List<Value> operands, int position) {
        Unknown all = Value.join(operands);
        Value first = operands.isEmpty() ? Value.Unknown.FIXED : operands.get(0);
        Value last = operands.isEmpty() ? Value.Unknown.FIXED : operands.get(operands.size() - 1);
        switch (function) {
            case "+", "-":
                return Sum.of(first, position).plus(Sum.of(last, position).times(function.equals("+") ? 1 : -1));
            case "*":
                if (last instanceof Sum sum && !Double.isNaN(first.number())) {
                    return sum.times(first.number());
                }
                return first instanceof Sum sum && !Double.isNaN(last.number()) ? sum.times(last.number()) : all;
            case "T[":
                if (first instanceof Sum sum
                        && sum.priors().size() == 1
                        && sum.constants().isEmpty()) {
                    Prior whole = sum.priors().get(0);
                    Prior truncated = new Prior(
                            whole.distribution(), whole.variate(), whole.arguments(), operands.get(1), last, position);
                    return new Sum(List.of(truncated), List.of(), sum.rest());
                }
                return first.unknown();
            case "sum", "?":
                return all;
            default:
                return all.holdingConstant(false);
        }
    }

    /** Null unless the operands are numbers and the function is one of the above. */
    private static Value known(String function, List<Value> operands) {
        if (!operands.stream().allMatch(value -> value instanceof Array array && array.isKnown())) {
            return null;
        }
        double[] numbers = operands.stream().mapToDouble(Value::number).toArray();
        boolean scalars = Arrays.stream(numbers).noneMatch(Double::isNaN);
        if (function.equals("{") && scalars) {
            return new Array(null, numbers, List.of(numbers.length));
        } else if (numbers.length == 0 && CONSTANTS.containsKey(function)) {
            return Value.of(CONSTANTS.get(function));
        } else if (numbers.length == 1 && scalars && UNARY.containsKey(function)) {
            return Value.of(UNARY.get(function).applyAsDouble(numbers[0]));
        } else if (numbers.length == 1 && SUMMARIES.containsKey(function)) {
            return Value.of(SUMMARIES.get(function).applyAsDouble(((Array) operands.get(0)).values()));
        } else if (numbers.length == 2 && BINARY.containsKey(function)) {
            return scalars ? Value.of(BINARY.get(function).applyAsDouble(numbers[0], numbers[1])) : Value.Unknown.FIXED;
        }
        return null;
    }

    /** The rows and columns of a vector depend on which way it lies, and {@code size} of a matrix on its type. */
    private static double size(String function, Array array) {
        List<Integer> shape = array.shape();
        if (function.equals("num_elements") || function.equals("size") && shape.size() == 1) {
            return array.values().length;
        } else if (shape.size() == 2 && (function.equals("rows") || function.equals("cols"))) {
            return shape.get(function.equals("rows") ? 0 : 1);
        }
        return Double.NaN;
    }

    private static Value distribution(String name, String suffix, List<Value> operands, int position) {
        Value variate = operands.get(0);
        List<Value> arguments = operands.subList(1, operands.size());
        Set<String> parameters = Value.join(operands).parameters();
        if (!suffix.equals("lpdf")) {
            double logProbability = logCumulative(name, suffix.equals("lccdf"), variate, arguments);
            return Double.isNaN(logProbability)
                    ? new Unknown(parameters, variate.unknown().possiblePriors(), Set.of(name), false)
                    : Value.of(suffix.equals("cdf") ? Math.exp(logProbability) : logProbability);
        } else if (variate instanceof Array array && !array.isKnown()) {
            Prior prior = new Prior(name, array, arguments, Value.Unknown.ABSENT, Value.Unknown.ABSENT, position);
            return array.values().length == 0 ? Sum.ZERO : new Sum(List.of(prior), List.of(), Value.Unknown.FIXED);
        }
        return new Unknown(parameters, variate.unknown().possiblePriors(), Set.of(), false);
    }

    /** Summed over the elements of any vector. NaN if it is not known. */
    private static double logCumulative(String name, boolean upper, Value variate, List<Value> arguments) {
        Distribution family = Distribution.named(name);
        if (family == null
                || !(variate instanceof Array limits)
                || !arguments.stream().allMatch(value -> value instanceof Array array && array.isKnown())
                || !limits.isKnown()
                || limits.values().length == 0) {
            return Double.NaN;
        }
        int count = arguments.stream()
                .mapToInt(value -> ((Array) value).values().length)
                .reduce(limits.values().length, Math::max);
        return IntStream.range(0, count)
                .mapToDouble(i -> family.cumulative(limits.at(i), Distribution.numbers(arguments, i)))
                .map(below -> upper ? Math.log1p(-below) : Math.log(below))
                .sum();
    }
}
