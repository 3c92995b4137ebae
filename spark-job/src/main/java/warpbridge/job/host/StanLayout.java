package warpbridge.job.host;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.math.Tabulate;
import warpbridge.run.InputException;

/**
 * What a compiled Stan model's parameters are. The library gives only their names, so their types are told from what
 * its constraining map does to a probe.
 *
 * @param order for each of our columns, its place among Stan's values, where the first index varies fastest
 * @param interior a point well inside the constraints, in our order
 */
record StanLayout(List<Parameter> parameters, int[] order, double[] interior) implements Serializable {
    private static final int PROBES = 100;
    private static final double EXACT = 1e-9;

    /** What holds along one axis of a parameter. */
    enum Rule {
        SUM_ONE,
        SUM_ZERO,
        LENGTH_ONE;

        /** How far a line of values is from the rule. */
        double miss(double[] values, int[] line) {
            double sum = 0;
            for (int at : line) {
                sum += this == LENGTH_ONE ? values[at] * values[at] : values[at];
            }
            return this == SUM_ZERO ? sum : this == SUM_ONE ? sum - 1 : Math.sqrt(sum) - 1;
        }
    }

    /** Elements that are tied by a rule. */
    record Line(Rule rule, int[] elements) implements Serializable {}

    /** @param sphere whether it is a unit vector, which Stan gives one coordinate too many */
    record Parameter(Variable variable, int dimension, List<Line> lines, boolean sphere) implements Serializable {}

    static StanLayout of(BridgeStan stan, String place) {
        List<String> names = stan.names();
        Map<String, Integer> dimensions = new HashMap<>();
        stan.unconstrainedNames().forEach(name -> dimensions.merge(stem(name), 1, Integer::sum));
        if (dimensions.isEmpty()) {
            throw new InputException(place, "the Stan model has no parameters", "Give the model that was sampled.");
        }
        int[] order = new int[names.size()];
        List<Variable> variables = variables(names, order);
        SplittableRandom random = new SplittableRandom(1);
        for (int probe = 1; ; probe++) {
            double[] free =
                    random.doubles(stan.unconstrainedNames().size(), -0.5, 0.5).toArray();
            double spread = 1 + probe / 10;
            Arrays.setAll(free, i -> spread * free[i]);
            try {
                double[] interior = reorder(stan.constrain(free), order);
                double[] stretched = reorder(
                        stan.constrain(Arrays.stream(free).map(u -> 1.01 * u).toArray()), order);
                List<Parameter> parameters = new ArrayList<>();
                int at = 0;
                for (Variable variable : variables) {
                    parameters.add(
                            classify(variable, dimensions.getOrDefault(variable.name(), 0), at, interior, stretched));
                    at += variable.size();
                }
                return new StanLayout(parameters, order, interior);
            } catch (BridgeStan.Rejection e) {
                if (probe == PROBES) {
                    throw new InputException(
                            place,
                            "Stan rejects every point tried (" + e.getMessage() + ")",
                            "Check the bounds and the data.");
                }
            }
        }
    }

    List<Variable> variables() {
        return parameters.stream().map(Parameter::variable).toList();
    }

    double[] fromStan(double[] values) {
        return reorder(values, order);
    }

    double[] toStan(double[] columns) {
        double[] values = new double[order.length];
        for (int column = 0; column < order.length; column++) {
            values[order[column]] = columns[column];
        }
        return values;
    }

    /** Stan's unconstrained vector as declarations. Only a unit vector needs a further map. */
    String unconstrained() {
        StringBuilder text = new StringBuilder();
        for (Parameter parameter : parameters) {
            int count = parameter.lines().size();
            text.append(
                            parameter.sphere()
                                    ? "array[" + count + "] unit_vector[" + parameter.dimension() / count
                                    : "vector[" + parameter.dimension())
                    .append("] `" + parameter.variable().name() + "`;");
        }
        return text.toString();
    }

    int spheres() {
        return parameters.stream()
                .mapToInt(p -> p.sphere() ? p.lines().size() : 0)
                .sum();
    }

    private static double[] reorder(double[] values, int[] order) {
        return Arrays.stream(order).mapToDouble(at -> values[at]).toArray();
    }

    /** Without its last indices. So each part of a tuple or a complex number, such as "a.2:1", is a parameter of its own. */
    private static String stem(String name) {
        return name.replaceFirst("(\\.\\d+)+$", "");
    }

    private static List<Variable> variables(List<String> names, int[] order) {
        List<Variable> variables = new ArrayList<>();
        int first = 0;
        while (first < names.size()) {
            String stem = stem(names.get(first));
            int end = first;
            while (end < names.size() && stem(names.get(end)).equals(stem)) {
                end++;
            }
            Variable variable = new Variable(stem, indices(names.get(end - 1)));
            for (int at = first; at < end; at++) {
                List<Integer> indices = indices(names.get(at));
                int element = 0;
                for (int axis = 0; axis < indices.size(); axis++) {
                    element = element * variable.shape().get(axis) + indices.get(axis) - 1;
                }
                order[first + element] = at;
            }
            variables.add(variable);
            first = end;
        }
        return variables;
    }

    private static List<Integer> indices(String name) {
        return Arrays.stream(name.substring(stem(name).length()).split("\\."))
                .skip(1)
                .map(Integer::valueOf)
                .toList();
    }

    private static Parameter classify(Variable variable, int dimension, int at, double[] probe, double[] stretched) {
        List<Integer> shape = variable.shape();
        List<Line> found = new ArrayList<>();
        int stride = 1;
        for (int axis = shape.size() - 1; axis >= Math.max(0, shape.size() - 2); axis--) {
            List<int[]> lines = lines(at, variable.size(), stride, shape.get(axis));
            for (Rule rule : Rule.values()) {
                if (lines.stream().allMatch(line -> holds(rule, probe, line) && holds(rule, stretched, line))) {
                    lines.forEach(line -> found.add(new Line(rule, line)));
                    break;
                }
            }
            stride *= shape.get(axis);
        }
        boolean sphere =
                dimension == variable.size() && !found.isEmpty() && found.get(0).rule() == Rule.LENGTH_ONE;
        return new Parameter(variable, dimension, found, sphere);
    }

    private static boolean holds(Rule rule, double[] values, int[] line) {
        return Math.abs(rule.miss(values, line)) < EXACT
                && Arrays.stream(line).anyMatch(at -> Math.abs(values[at]) > 1e3 * EXACT);
    }

    private static List<int[]> lines(int at, int size, int stride, int length) {
        return IntStream.range(0, size)
                .filter(element -> element / stride % length == 0)
                .mapToObj(start -> Tabulate.ints(length, k -> at + start + k * stride))
                .toList();
    }
}
