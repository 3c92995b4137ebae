package warpbridge.internal.multistate;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import warpbridge.internal.draws.Variable;
import warpbridge.run.InputException;

/**
 * The columns of a table for the bridge command: {@code source} and {@code log_q1} to {@code log_qK}, or for a tempered
 * run {@code beta} and {@code log_likelihood}.
 *
 * @param variables the column that gives a row's state, then its log densities, and then the columns that are averaged
 */
public record StateColumns(List<Variable> variables, boolean tempered, Averaging averaging) implements Serializable {
    /** What stands for a value that was not computed, once the rows are checked. Before that it is NaN. */
    public static final double NOT_COMPUTED = Double.POSITIVE_INFINITY;

    /** The driver holds several matrices with a row and a column for each state. */
    public static final int MOST_STATES = 1000;

    public static final String LOG_Q = "log_q";
    private static final String SOURCE = "source";
    private static final Pattern NUMBERED = Pattern.compile("log_q([\\[(._]*)(\\d{1,6})[\\])]?");
    /** Our own names for a tempered run, those of RevBayes, and those of BEAST 1. */
    private static final List<List<String>> TEMPERED = List.of(
            List.of("beta", "log_likelihood"),
            List.of("power", "likelihood"),
            List.of("pathLikelihood.theta", "pathLikelihood.delta"));

    /** Makes the exception for a row, whose place the reader knows. */
    @FunctionalInterface
    public interface Fault {
        RuntimeException at(int row, String cause, String remedy);
    }

    /** Every name that marks a table as one of these. They have no elements, so that a table need not have them. */
    public static List<Variable> candidates() {
        return Stream.concat(Stream.of(SOURCE, LOG_Q), TEMPERED.stream().flatMap(List::stream))
                .map(name -> new Variable(name, List.of(0)))
                .toList();
    }

    /** @param names of the table's columns; an array column is given as its elements, such as {@code log_q[1]} */
    public static StateColumns of(String place, List<String> names) {
        List<String> plain = names.stream().map(StateColumns::plain).toList();
        List<Matcher> densities =
                plain.stream().map(NUMBERED::matcher).filter(Matcher::matches).toList();
        if (plain.contains(SOURCE) && !densities.isEmpty()) {
            return withDensities(place, densities);
        }
        for (List<String> pair : TEMPERED) {
            if (pair.stream().map(StateColumns::plain).allMatch(plain::contains)) {
                return new StateColumns(pair.stream().map(StateColumns::scalar).toList(), true, Averaging.NONE);
            }
        }
        throw new InputException(
                place,
                "the columns are " + String.join(", ", names.subList(0, Math.min(20, names.size())))
                        + (names.size() > 20 ? " and more" : ""),
                "Give source with log_q1 to log_qK, or beta with log_likelihood.");
    }

    private static StateColumns withDensities(String place, List<Matcher> densities) {
        List<Integer> numbers =
                densities.stream().map(name -> Integer.valueOf(name.group(2))).toList();
        int states = numbers.stream().reduce(2, Math::max);
        if (numbers.contains(0)) {
            throw new InputException(
                    place, "the log_q columns count from 0", "Number the states from 1, there and in source.");
        } else if (states > MOST_STATES) {
            throw tooMany(place);
        }
        List<Variable> variables = new ArrayList<>(List.of(scalar(SOURCE)));
        for (int state = 1; state <= states; state++) {
            if (!numbers.contains(state)) {
                throw new InputException(
                        place,
                        "there is no column for log_q" + state,
                        "Give the log density of every state, in log_q1 to log_q" + states + ".");
            }
            variables.add(scalar(LOG_Q + state));
        }
        boolean elements = densities.stream().noneMatch(name -> name.group(1).isEmpty());
        return new StateColumns(
                elements ? List.of(scalar(SOURCE), new Variable(LOG_Q, List.of(states))) : variables,
                false,
                Averaging.NONE);
    }

    public StateColumns with(Averaging wanted) {
        return new StateColumns(
                Stream.concat(
                                variables.stream(),
                                wanted.columns().stream()
                                        .filter(name -> !isLogDensity(name))
                                        .map(StateColumns::scalar))
                        .toList(),
                tempered,
                wanted);
    }

    private boolean isLogDensity(String name) {
        return Variable.columnNames(variables).indexOf(name) > 0;
    }

    /** A column's place among a row's values. */
    int valueOf(String name) {
        return Variable.columnNames(variables).indexOf(name) - 1;
    }

    public static InputException tooMany(String place) {
        return new InputException(
                place,
                "there are more states than the limit of " + MOST_STATES,
                "Give fewer states. In a tempered run each distinct beta is one.");
    }

    /** A name in the form in which names are compared. */
    public static String plain(String name) {
        return name.replaceAll("[\\s\\u00A0\\u200B\\uFEFF]", "").toLowerCase(Locale.ROOT);
    }

    private static Variable scalar(String name) {
        return new Variable(name, List.of());
    }

    /** The number of values in a row, after its state. */
    public int values() {
        return variables.stream().mapToInt(Variable::size).sum() - 1;
    }

    /** The number of those that are log densities. */
    public int width() {
        return tempered
                ? 1
                : (int) Variable.columnNames(variables).stream()
                        .filter(name -> NUMBERED.matcher(name).matches())
                        .count();
    }

    /** Whether this is Bennett's case, of one density against another. */
    public boolean isPair() {
        return !tempered && width() == 2 && averaging.equals(Averaging.NONE);
    }

    /** Whether a value may be missing: that of another state than the row's own, among three or more. */
    public boolean allowsGaps() {
        return width() > 2;
    }

    /** Refuses the first row that no sampler could have given, and returns the columns with their gaps marked. */
    public double[][] checked(double[][] columns, Fault fault) {
        double[] states = columns[0];
        int width = width();
        for (int row = 0; row < states.length; row++) {
            double state = states[row];
            if (tempered && !(state >= 0 && state < Double.POSITIVE_INFINITY)) {
                throw fault.at(
                        row, name(0) + " is " + show(state), "Give the likelihood's power, which is zero or more.");
            } else if (!tempered && !(state >= 1 && state <= width && state == Math.rint(state))) {
                throw fault.at(
                        row,
                        "source is " + show(state),
                        "It must be from 1 to " + width + ": the density that the row was drawn from.");
            }
            int own = tempered ? 1 : (int) state;
            if (Double.isNaN(columns[own][row])) {
                throw fault.at(
                        row,
                        name(own) + " is NaN or empty in a row that was drawn there",
                        "Give each draw's log density in its own state.");
            } else if (state > 0 && columns[own][row] == Double.NEGATIVE_INFINITY) {
                throw fault.at(
                        row,
                        name(own) + " is -inf in a row that was drawn at " + name(0) + " " + show(state),
                        "Check the " + name(0) + " column: no draw can have zero density in its own state.");
            }
        }
        double[][] marked = columns.clone();
        IntStream.rangeClosed(1, values())
                .forEach(c -> marked[c] = checkedNumbers(columns[c], c, c <= width, width > 2, fault));
        return marked;
    }

    private double[] checkedNumbers(double[] values, int column, boolean density, boolean gaps, Fault fault) {
        double[] marked = values;
        for (int row = 0; row < values.length; row++) {
            if (density && gaps && Double.isNaN(values[row])) {
                marked = marked == values ? values.clone() : marked;
                marked[row] = NOT_COMPUTED;
            } else if (density ? !(values[row] < Double.POSITIVE_INFINITY) : !Double.isFinite(values[row])) {
                throw fault.at(
                        row,
                        name(column) + " is " + values[row],
                        density ? "Give a number, or -inf where the density is zero." : "Give a finite number.");
            }
        }
        return marked;
    }

    private String name(int column) {
        return Variable.columnNames(variables).get(column);
    }

    static String show(double value) {
        boolean plain = value == 0 || Math.abs(value) >= 1e-6 && Math.abs(value) < 1e15;
        return plain ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString() : Double.toString(value);
    }
}
