package warpbridge.internal.hypotheses;

import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.math.Tabulate;

/** The names by which a user can speak of a model's parameters: its own, and aliases for linear functions of them. */
final class ParameterNames {
    private static final int NEAR_NAMES = 6;

    private final Map<String, List<LinearForm>> own = new LinkedHashMap<>();
    private final Map<String, List<LinearForm>> known = new LinkedHashMap<>();
    private final List<String> columns;

    /**
     * @param aliases each with its value in the model's own names, which is empty if it is not linear. An alias such as
     *     {@code b[0]} hides the model's own numbering of b
     */
    ParameterNames(List<Variable> parameters, Map<String, String> aliases) {
        columns = Variable.columnNames(parameters);
        int first = 0;
        for (Variable variable : parameters) {
            int from = first;
            List<LinearForm> elements = Tabulate.list(variable.size(), k -> LinearForm.column(from + k));
            own.put(variable.name(), elements);
            IntStream.range(0, elements.size()).forEach(k -> own.put(columns.get(from + k), List.of(elements.get(k))));
            first += variable.size();
        }
        aliases.forEach((name, value) -> known.put(
                name,
                value.isBlank() ? List.of(LinearForm.NOT_LINEAR) : new HypothesisParser(value, own).expression()));
        Set<String> relabelled = aliases.keySet().stream()
                .filter(name -> name.endsWith("]"))
                .map(Variable::nameOf)
                .collect(Collectors.toSet());
        own.forEach((name, value) -> {
            if (!name.endsWith("]") || !relabelled.contains(Variable.nameOf(name))) {
                known.putIfAbsent(name, value);
            }
        });
    }

    HypothesisParser parser(String text) {
        return new HypothesisParser(text, known);
    }

    /** What a prior is put on. Where an alias is a combination, as brms's Intercept is, it is the sampled parameter of that name. */
    List<LinearForm> ofPrior(String name) {
        List<LinearForm> named = parser(name).expression();
        return named.get(0).terms().size() > 1 ? own.getOrDefault(name, named) : named;
    }

    /** The name that the user knows a column by. */
    String of(int column) {
        return known.entrySet().stream()
                .filter(entry -> entry.getValue().size() == 1
                        && entry.getValue().get(0).terms().keySet().equals(Set.of(column)))
                .map(Map.Entry::getKey)
                .findFirst()
                .orElse(columns.get(column));
    }

    /** The names that share the most pairs of adjacent letters with a word (Dice's coefficient), for their lengths. */
    static List<String> near(String word, Set<String> names) {
        Set<String> wanted = pairs(word);
        return names.stream()
                .sorted(Comparator.comparingDouble(name ->
                        (double) -pairs(name).stream().filter(wanted::contains).count()
                                / (wanted.size() + name.length() + 1)))
                .limit(NEAR_NAMES)
                .toList();
    }

    private static Set<String> pairs(String word) {
        String padded = " " + word.toLowerCase(Locale.ROOT) + " ";
        return new HashSet<>(Tabulate.list(padded.length() - 1, i -> padded.substring(i, i + 2)));
    }
}
