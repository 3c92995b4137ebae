package warpbridge.internal.symmetry;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Variable;

/**
 * One index of a variable, along which elements can be exchanged or negated.
 *
 * @param columns the variable's columns, with the last index varying fastest
 * @param stride the distance among them between neighbours along this axis
 * @param implied whether these are shares whose last, one less their sum, is not declared
 */
record Axis(String variable, int[] columns, int length, int stride, boolean implied) {
    private static final Pattern NUMBERED = Pattern.compile("(.+?)[._\\[]?\\d+]?");

    /** Every axis of every variable. Scalars such as mu1 and mu2 count as one vector. */
    static List<Axis> of(List<Variable> variables) {
        List<Axis> axes = new ArrayList<>();
        Map<String, List<Integer>> scalars = new LinkedHashMap<>();
        Map<String, Long> namesakes = variables.stream()
                .filter(v -> v.size() == 1)
                .collect(Collectors.groupingBy(Axis::stem, Collectors.counting()));
        int first = 0;
        for (Variable variable : variables) {
            int[] columns = IntStream.range(first, first + variable.size()).toArray();
            int stride = variable.size();
            if (stride == 1) {
                scalars.computeIfAbsent(
                                namesakes.get(stem(variable)) > 1 ? stem(variable) : variable.name(),
                                name -> new ArrayList<>())
                        .add(first);
            }
            for (int length : variable.shape()) {
                if (length > 1 && stride > 0) {
                    stride /= length;
                    axes.add(new Axis(variable.name(), columns, length, stride, false));
                }
            }
            first += columns.length;
        }
        scalars.forEach((name, columns) ->
                axes.add(new Axis(name, columns.stream().mapToInt(c -> c).toArray(), columns.size(), 1, false)));
        return axes;
    }

    private static String stem(Variable variable) {
        Matcher numbered = NUMBERED.matcher(variable.name());
        return numbered.matches() ? numbered.group(1) : variable.name();
    }

    /** The whole variable as an axis of length one. */
    Axis whole() {
        return new Axis(variable, columns, 1, 1, false);
    }

    /** The same values as all but the last of some shares. */
    Axis withImpliedShare() {
        return new Axis(variable, columns, length + 1, 1, true);
    }

    boolean isVector() {
        return columns.length == length;
    }

    /** The columns with this index. An implied share has none, and nor then have the others. */
    int[] slice(int index) {
        return implied
                ? new int[0]
                : elements(index).map(element -> columns[element]).toArray();
    }

    private IntStream elements(int index) {
        return IntStream.range(0, columns.length / length)
                .map(e -> (e / stride * length + index) * stride + e % stride);
    }

    void exchange(double[] point, int one, int other) {
        if (implied && Math.max(one, other) == columns.length) {
            point[columns[Math.min(one, other)]] =
                    1 - Arrays.stream(columns).mapToDouble(c -> point[c]).sum();
            return;
        }
        (implied ? IntStream.of(one) : elements(one)).forEach(element -> {
            int partner = columns[element + (other - one) * stride];
            double value = point[columns[element]];
            point[columns[element]] = point[partner];
            point[partner] = value;
        });
    }

    void negate(double[] point, int index) {
        Arrays.stream(slice(index)).forEach(column -> point[column] = -point[column]);
    }

    /** The columns that have this index on all of these axes that their variable has: a component's own values. */
    static int[] component(List<Axis> axes, int index) {
        Map<Integer, Integer> hits = new TreeMap<>();
        axes.forEach(axis -> Arrays.stream(axis.slice(index)).forEach(column -> hits.merge(column, 1, Integer::sum)));
        return axes.stream()
                .flatMapToInt(axis -> {
                    long own = axes.stream()
                            .filter(other -> other.columns == axis.columns && !other.implied)
                            .count();
                    return Arrays.stream(axis.slice(index)).filter(column -> hits.get(column) == own);
                })
                .distinct()
                .toArray();
    }
}
