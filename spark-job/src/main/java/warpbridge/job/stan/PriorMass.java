package warpbridge.job.stan;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.NaN;
import static java.lang.Double.POSITIVE_INFINITY;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Variable;
import warpbridge.job.stan.Value.Array;
import warpbridge.job.stan.Value.Prior;
import warpbridge.job.stan.Value.Unknown;
import warpbridge.model.Functions;

/** The integral of one parameter's prior over the values that its declaration allows. In doubt it reports nothing. */
final class PriorMass {
    private static final List<String> BOXES = List.of("real", "vector", "row_vector", "matrix");
    private static final int NAMED_ELEMENTS = 3;
    /** The quadrature's time grows as the square of the length. */
    private static final int LONGEST_QUADRATURE = 10;

    private final Interpreter.Parameter parameter;
    private final Variable variable;
    private final Unknown rest;
    /** For each element its one prior, or null. */
    private final Element[] elements;

    /**
     * A prior whose integral may not be 1.
     *
     * @param logMass infinity if it is improper, and NaN if it is not known
     * @param position of its statement, in tokens
     */
    record Finding(String name, String cause, double logMass, int position) {}

    /** @param index its place in the prior's variate */
    record Element(Prior prior, int index) {
        Distribution family() {
            return Distribution.named(prior.distribution());
        }

        double[] arguments() {
            return Distribution.numbers(prior.arguments(), index);
        }

        boolean isTruncated() {
            return prior.from() != Value.Unknown.ABSENT || prior.to() != Value.Unknown.ABSENT;
        }
    }

    /** @param rest the terms of the target that are neither plain priors nor known numbers */
    PriorMass(Interpreter.Parameter parameter, Element[] elements, Unknown rest) {
        this.parameter = parameter;
        this.elements = elements;
        this.rest = rest;
        variable = parameter.variable();
    }

    List<Finding> findings() {
        int[] flat = IntStream.range(0, elements.length)
                .filter(at -> elements[at] == null)
                .toArray();
        boolean unexplained = flat.length > 0 && !rest.possiblePriors().contains(variable.name());
        List<Finding> found = new ArrayList<>();
        if (BOXES.contains(parameter.type())) {
            if (unexplained) {
                flatBox(flat).ifPresent(found::add);
            }
            cutByBounds().ifPresent(found::add);
        } else if (unexplained && flat.length == elements.length) {
            found.add(new Finding(
                    variable.name(),
                    "the program gives it none, which makes it flat on its type, " + parameter.type(),
                    logVolume(),
                    parameter.position()));
        } else if (Arrays.stream(elements).allMatch(this::isPlain)) {
            found.add(cutByType());
        }
        return found;
    }

    private Optional<Finding> flatBox(int[] flat) {
        double logVolume = 0;
        boolean open = false;
        for (int at : flat) {
            double lower = limit(parameter.lower(), at, NEGATIVE_INFINITY);
            double upper = limit(parameter.upper(), at, POSITIVE_INFINITY);
            open |= Double.isInfinite(lower) || Double.isInfinite(upper);
            logVolume += Math.log(upper - lower);
        }
        Unknown bounds = Value.join(List.of(parameter.lower(), parameter.upper()));
        if (!open && Double.isNaN(logVolume) && (bounds.parameters().isEmpty() || mayBeMadeUpFor(bounds))) {
            return Optional.empty();
        }
        String name = flat.length == elements.length
                ? variable.name()
                : Arrays.stream(flat)
                                .limit(NAMED_ELEMENTS)
                                .mapToObj(variable::elementName)
                                .collect(Collectors.joining(", "))
                        + (flat.length > NAMED_ELEMENTS ? " and " + (flat.length - NAMED_ELEMENTS) + " more" : "");
        return Optional.of(new Finding(
                name,
                "the program gives it none, which makes it flat "
                        + (open ? "on an infinite range" : "between its bounds"),
                open ? POSITIVE_INFINITY : logVolume,
                parameter.position()));
    }

    /** In the measures of docs/models.md. The volume of the correlation matrices is finite, but is not worked out. */
    private double logVolume() {
        List<Integer> shape = variable.shape();
        int length = shape.get(shape.size() - (parameter.type().equals("column_stochastic_matrix") ? 2 : 1));
        int count = variable.size() / length;
        return switch (parameter.type()) {
            case "simplex", "row_stochastic_matrix", "column_stochastic_matrix" -> -count * Functions.logGamma(length);
            case "unit_vector" ->
                count * (Math.log(2) + length / 2.0 * Math.log(Math.PI) - Functions.logGamma(length / 2.0));
            case "corr_matrix", "cholesky_factor_corr" -> length == 1 ? 0 : length == 2 ? count / 2 * Math.log(2) : NaN;
            case "sum_to_zero_vector", "sum_to_zero_matrix" -> length == 1 ? 0 : POSITIVE_INFINITY;
            default -> POSITIVE_INFINITY;
        };
    }

    private Optional<Finding> cutByBounds() {
        double logMass = 0;
        Prior first = null;
        for (int at = 0; at < elements.length; at++) {
            double own = elements[at] == null ? 0 : logMassWithinBounds(elements[at], at);
            logMass += own;
            first = first == null && own != 0 ? elements[at].prior() : first;
        }
        return first == null
                ? Optional.empty()
                : Optional.of(new Finding(
                        variable.name(),
                        "its bounds cut its " + first.distribution() + " distribution",
                        logMass,
                        first.position()));
    }

    /** log P(bounds | truncation), or 0 where nothing is surely cut. */
    private double logMassWithinBounds(Element element, int at) {
        Distribution family = element.family();
        if (family == null || mayBeMadeUpFor(element.prior())) {
            return 0;
        }
        double[] arguments = element.arguments();
        double from = limit(element.prior().from(), element.index(), NEGATIVE_INFINITY);
        double to = limit(element.prior().to(), element.index(), POSITIVE_INFINITY);
        double lower = limit(parameter.lower(), at, NEGATIVE_INFINITY);
        double upper = limit(parameter.upper(), at, POSITIVE_INFINITY);
        boolean cutBelow = cuts(
                parameter.lower(),
                lower,
                Math.max(from, family.least(arguments)),
                element.prior().from());
        boolean cutAbove = cuts(
                parameter.upper(),
                -upper,
                -Math.min(to, family.greatest(arguments)),
                element.prior().to());
        if (!cutBelow && !cutAbove) {
            return 0;
        }
        double kept =
                family.cumulative(Math.min(upper, to), arguments) - family.cumulative(Math.max(lower, from), arguments);
        double logMass = Math.log(kept / (family.cumulative(to, arguments) - family.cumulative(from, arguments)));
        return Double.isFinite(logMass) ? logMass : NaN;
    }

    /**
     * Whether a lower bound lies inside a support that starts at {@code start}. One that is another parameter does,
     * unless a truncation or the distribution's own arguments may follow it.
     */
    private boolean cuts(Value bound, double number, double start, Value truncation) {
        Unknown moving = bound.unknown();
        return moving.parameters().isEmpty()
                ? number > start
                : !Double.isNaN(start) && truncation == Value.Unknown.ABSENT && !mayBeMadeUpFor(moving);
    }

    /** A distribution on all of R^K, which the parameter's type then confines. */
    private boolean isPlain(Element element) {
        return element != null
                && element.family() != null
                && !element.isTruncated()
                && !mayBeMadeUpFor(element.prior());
    }

    private Finding cutByType() {
        Prior first = elements[0].prior();
        String type = parameter.type();
        int length = variable.shape().get(variable.shape().size() - 1);
        double logMass = 0;
        for (int start = 0; start < elements.length; start += length) {
            List<Element> vector = Arrays.asList(elements).subList(start, start + length);
            logMass += switch (type) {
                case "ordered" -> logOrdered(vector, NEGATIVE_INFINITY);
                case "positive_ordered" -> logOrdered(vector, 0);
                case "sum_to_zero_vector" -> logSummingToZero(vector);
                default -> NaN;
            };
        }
        String cause = (type.endsWith("ordered") ? "its ordering" : "its type, " + type + ",") + " cuts its "
                + first.distribution() + " distribution";
        return new Finding(variable.name(), cause, logMass, first.position());
    }

    /** P(X &gt; least)^K / K! if the K elements are alike. */
    private static double logOrdered(List<Element> vector, double least) {
        Element first = vector.get(0);
        if (vector.size() == 1 || areAlike(vector)) {
            return vector.size() * Math.log1p(-first.family().cumulative(least, first.arguments()))
                    - Functions.logGamma(vector.size() + 1);
        }
        List<DoubleUnaryOperator> cumulatives = new ArrayList<>();
        for (Element element : vector) {
            double[] arguments = element.arguments();
            if (vector.size() > LONGEST_QUADRATURE || Arrays.stream(arguments).anyMatch(Double::isNaN)) {
                return NaN;
            }
            cumulatives.add(x -> element.family().cumulative(x, arguments));
        }
        double logMass = OrderProbability.log(cumulatives, least);
        return Double.isFinite(logMass) ? logMass : NaN;
    }

    /** K normal densities with mean 0 have one factor of 1 / (sqrt(2 pi) sigma) too many for the subspace. */
    private static double logSummingToZero(List<Element> vector) {
        Element first = vector.get(0);
        String name = first.prior().distribution();
        double[] arguments = name.equals("std_normal") ? new double[] {0, 1} : first.arguments();
        return areAlike(vector) && List.of("normal", "std_normal").contains(name) && arguments[0] == 0
                ? -Math.log(Math.sqrt(2 * Math.PI) * arguments[1])
                : NaN;
    }

    private static boolean areAlike(List<Element> vector) {
        Element first = vector.get(0);
        return !first.prior().distribution().startsWith("multi_")
                && vector.stream()
                        .allMatch(other -> other.prior()
                                        .distribution()
                                        .equals(first.prior().distribution())
                                && IntStream.range(0, first.prior().arguments().size())
                                        .allMatch(k -> sameArgument(first, other, k)));
    }

    private static boolean sameArgument(Element first, Element second, int k) {
        return first.prior().arguments().get(k) instanceof Array one
                && second.prior().arguments().get(k) instanceof Array other
                && Objects.equals(one.parameter(), other.parameter())
                && one.at(first.index()) == other.at(second.index());
    }

    /** Whether another term of the target could be the normalising constant, as a function of the prior's arguments. */
    private boolean mayBeMadeUpFor(Prior prior) {
        Unknown moving = Value.join(prior.arguments()).with(Value.join(List.of(parameter.lower(), parameter.upper())));
        return mayBeMadeUpFor(moving)
                || !moving.parameters().isEmpty() && rest.cumulative().contains(prior.distribution());
    }

    private boolean mayBeMadeUpFor(Unknown moving) {
        return !Collections.disjoint(moving.parameters(), rest.possiblePriors());
    }

    /** One element's bound or limit of truncation: NaN if it is not known. */
    private static double limit(Value value, int element, double absent) {
        return value == Value.Unknown.ABSENT ? absent : Distribution.numbers(List.of(value), element)[0];
    }
}
