package warpbridge.job.stan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import warpbridge.internal.math.Tabulate;

/** What can be told about an expression from the program and its data, without values for the parameters. */
sealed interface Value {
    /** Forgets everything but what the value depends on. */
    Unknown unknown();

    /** The number that it is, or else NaN. */
    default double number() {
        return this instanceof Array array && array.isKnown() && array.shape().isEmpty()
                ? array.values()[0]
                : Double.NaN;
    }

    static Value of(double number) {
        return Double.isNaN(number) ? Unknown.FIXED : new Array(null, new double[] {number}, List.of());
    }

    static Unknown join(List<Value> values) {
        return values.stream().map(Value::unknown).reduce(Unknown.FIXED, Unknown::with);
    }

    /**
     * Known numbers, or elements of one parameter. The last index varies fastest.
     *
     * @param parameter null for numbers; otherwise the values are the places of its elements
     */
    record Array(String parameter, double[] values, List<Integer> shape) implements Value {
        boolean isKnown() {
            return parameter == null;
        }

        /** A single value stands for every element, as in Stan's vectorised densities. */
        double at(int index) {
            return values[index % values.length];
        }

        @Override
        public Unknown unknown() {
            return isKnown() ? Unknown.FIXED : new Unknown(Set.of(parameter), Set.of(parameter), Set.of(), false);
        }
    }

    /**
     * @param parameters those that it depends on
     * @param possiblePriors those that it could give a prior if it were added to the target: all but the ones that enter
     *     only as the arguments of a distribution
     * @param cumulative the distributions whose cumulative functions it holds, at arguments that are not known
     * @param holdsConstant whether it is a sum with a term that does not depend on the parameters
     */
    record Unknown(Set<String> parameters, Set<String> possiblePriors, Set<String> cumulative, boolean holdsConstant)
            implements Value {
        /** A value that the data decide, but that was not worked out. */
        static final Unknown FIXED = new Unknown(Set.of(), Set.of(), Set.of(), false);

        /** A bound or a limit that is left out, or a variable before its assignment. */
        static final Value ABSENT = new Unknown(Set.of(), Set.of(), Set.of(), false);

        @Override
        public Unknown unknown() {
            return this;
        }

        Unknown with(Unknown other) {
            return new Unknown(
                    union(parameters, other.parameters),
                    union(possiblePriors, other.possiblePriors),
                    union(cumulative, other.cumulative),
                    holdsConstant || other.holdsConstant);
        }

        Unknown holdingConstant(boolean holds) {
            return new Unknown(parameters, possiblePriors, cumulative, holds);
        }

        private static Set<String> union(Set<String> first, Set<String> second) {
            if (first.containsAll(second)) {
                return first;
            }
            Set<String> both = new HashSet<>(first);
            both.addAll(second);
            return both;
        }
    }

    /** One of Stan's log densities at elements of a parameter, with the limits of its truncation. */
    record Prior(String distribution, Array variate, List<Value> arguments, Value from, Value to, int position) {
        Unknown unknown() {
            Unknown all = Value.join(arguments).with(Value.join(List.of(from, to, variate)));
            return new Unknown(all.parameters(), Set.of(variate.parameter()), Set.of(), false);
        }
    }

    record Constant(double value, int position) {}

    /** Terms that may yet be added to the target. Its lists are never changed. */
    record Sum(List<Prior> priors, List<Constant> constants, Unknown rest) implements Value {
        static final Sum ZERO = new Sum(List.of(), List.of(), Unknown.FIXED);

        /** @param position of the statement, for a number that becomes a term here */
        static Sum of(Value value, int position) {
            if (value instanceof Sum sum) {
                return sum;
            } else if (value instanceof Array array && array.isKnown()) {
                double total = Arrays.stream(array.values()).sum();
                return total == 0 ? ZERO : new Sum(List.of(), List.of(new Constant(total, position)), Unknown.FIXED);
            }
            Unknown rest = value.unknown();
            return new Sum(List.of(), List.of(), rest.parameters().isEmpty() ? rest.holdingConstant(true) : rest);
        }

        Sum plus(Sum other) {
            return new Sum(both(priors, other.priors), both(constants, other.constants), rest.with(other.rest));
        }

        /** A power of a prior is not that prior. */
        Sum times(double factor) {
            if (factor == 1) {
                return this;
            }
            return new Sum(
                    List.of(),
                    Tabulate.list(constants, term -> new Constant(factor * term.value(), term.position())),
                    new Sum(priors, List.of(), rest).unknown());
        }

        @Override
        public Unknown unknown() {
            Unknown all = priors.stream().map(Prior::unknown).reduce(rest, Unknown::with);
            return constants.isEmpty() ? all : all.holdingConstant(true);
        }

        private static <T> List<T> both(List<T> first, List<T> second) {
            if (second.isEmpty()) {
                return first;
            }
            List<T> all = new ArrayList<>(first);
            all.addAll(second);
            return all;
        }
    }
}
