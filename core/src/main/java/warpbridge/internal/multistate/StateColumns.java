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
 * @param variables the column that gives a row's state, and then its values
 */
public record StateColumns(List<Variable> variables, boolean tempered) implements Serializable {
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
                return new StateColumns(pair.stream().map(StateColumns::scalar).toList(), true);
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
                elements ? List.of(scalar(SOURCE), new Variable(LOG_Q, List.of(states))) : variables, false);
    }

    static InputException tooMany(String place) {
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
    public int width() {
        return variables.stream().mapToInt(Variable::size).sum() - 1;
    }

    /** Whether this is Bennett's case, of one density against another. */
    public boolean isPair() {
        return !tempered && width() == 2;
    }

    /** Refuses the first row that no sampler could have given. */
    public void check(double[][] columns, Fault fault) {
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
            if (state > 0 && columns[own][row] == Double.NEGATIVE_INFINITY) {
                throw fault.at(
                        row,
                        name(own) + " is -inf in a row that was drawn at " + name(0) + " " + show(state),
                        "Check the " + name(0) + " column: no draw can have zero density in its own state.");
            }
        }
        IntStream.rangeClosed(1, width).forEach(c -> checkNumbers(columns[c], c, fault));
    }

    private void checkNumbers(double[] values, int column, Fault fault) {
        for (int row = 0; row < values.length; row++) {
            if (!(values[row] < Double.POSITIVE_INFINITY)) {
                throw fault.at(
                        row, name(column) + " is " + values[row], "Give a number, or -inf where the density is zero.");
            }
        }
    }

    private String name(int column) {
        return Variable.columnNames(variables).get(column);
    }

    static String show(double value) {
        boolean plain = value == 0 || Math.abs(value) >= 1e-6 && Math.abs(value) < 1e15;
        return plain ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString() : Double.toString(value);
    }
}
