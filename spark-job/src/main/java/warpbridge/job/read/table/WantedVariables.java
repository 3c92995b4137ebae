package warpbridge.job.read.table;

import java.io.Serializable;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import warpbridge.internal.draws.Variable;
import warpbridge.job.text.Encodings;

/** The variables that a reader looks for. It uses them to find the header, and to leave other arrays unopened. */
public final class WantedVariables implements Serializable {
    private static final int SHOWN = 20;

    private final List<Variable> variables;
    private final Map<String, Variable> byName = new HashMap<>();
    private final Set<String> stems = new HashSet<>();

    private final int parameters;
    private final boolean gaps;

    public WantedVariables(List<Variable> variables) {
        this(variables, variables.size(), false);
    }

    /**
     * Some parameters, and then columns that the sampler recorded, such as its log density. With no parameters the files are only
     * surveyed, and every array is listed by its elements.
     */
    public static WantedVariables withRecorded(List<Variable> all, int parameters) {
        return new WantedVariables(all, parameters, false);
    }

    /** Variables whose cells may be empty, and are then NaN. */
    public static WantedVariables withGaps(List<Variable> variables) {
        return new WantedVariables(variables, variables.size(), true);
    }

    private WantedVariables(List<Variable> variables, int parameters, boolean gaps) {
        this.parameters = parameters;
        this.gaps = gaps;
        this.variables = List.copyOf(variables);
        for (Variable variable : variables) {
            for (String spelling : spellings(variable.name())) {
                byName.putIfAbsent(spelling.toLowerCase(Locale.ROOT), variable);
                stems.add(stem(spelling));
            }
        }
        variables.forEach(variable -> byName.put(ColumnName.clean(variable.name()), variable));
    }

    /** The name, and what it looks like when saved in a code page that was not recognised. */
    public static List<String> spellings(String name) {
        String clean = ColumnName.clean(name);
        return clean.chars().allMatch(c -> c < 128)
                ? List.of(clean)
                : Stream.concat(
                                Stream.of(clean),
                                Encodings.misreadings(name).stream().map(ColumnName::clean))
                        .toList();
    }

    public List<Variable> variables() {
        return variables;
    }

    public boolean allowsGaps() {
        return gaps;
    }

    /** Whether the caller reads the sampler's log density, and so can undo a temperature. */
    public boolean readsRecorded() {
        return parameters < variables.size();
    }

    public boolean isSurvey() {
        return parameters == 0 && readsRecorded();
    }

    /** Without the recorded columns. */
    public WantedVariables parameters() {
        return readsRecorded() ? new WantedVariables(variables.subList(0, parameters)) : this;
    }

    /** The variable that a whole array of this name would be. */
    public Optional<Variable> variable(String array) {
        String name = ColumnName.clean(array);
        return Optional.ofNullable(byName.getOrDefault(name, byName.get(name.toLowerCase(Locale.ROOT))));
    }

    /** Whether a column may be one of the variables or an element of one. */
    public boolean resembles(String column) {
        return stems.contains(
                stem(column.startsWith("('") ? ColumnName.parse(column).base() : ColumnName.clean(column)));
    }

    public int columns() {
        return variables.stream().mapToInt(Variable::size).sum();
    }

    /** The variables' names, for a message. */
    public String list() {
        return isSurvey()
                ? "the log density, under a usual name or that of --log-density"
                : abridge(variables.stream().map(Variable::name).toList());
    }

    /** A list short enough for a message. */
    public static String abridge(List<String> names) {
        List<String> shown = names.stream().filter(name -> !name.isEmpty()).toList();
        String first = shown.stream().limit(SHOWN).map(WantedVariables::abridge).collect(Collectors.joining(", "));
        return shown.size() > SHOWN ? first + " and " + (shown.size() - SHOWN) + " more" : first;
    }

    /** A user's text, short and free of control characters. */
    public static String abridge(String text) {
        return (text.length() > 40 ? text.substring(0, 40) + "..." : text).replaceAll("\\p{Cc}", "?");
    }

    /** The name without indices. Commas and blanks count as indices only in brackets, as in poly(x, 2).1. */
    private static String stem(String name) {
        int end = name.length();
        String index = "0123456789._])";
        while (end > 0 && index.indexOf(name.charAt(end - 1)) >= 0) {
            end--;
            index = name.charAt(end) == ']' || name.charAt(end) == ')' ? "0123456789[](),._ " : index;
        }
        return (end == 0 ? name : name.substring(0, end)).toLowerCase(Locale.ROOT);
    }
}
