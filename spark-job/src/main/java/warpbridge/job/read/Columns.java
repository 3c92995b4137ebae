package warpbridge.job.read;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Variable;
import warpbridge.job.read.rows.Traits;
import warpbridge.job.read.table.ColumnName;
import warpbridge.job.read.table.RunMetadata;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.run.InputException;

/** Matches a table's column names to a model's variables, and finds the columns that describe the rows. */
public final class Columns {
    private static final List<String> CHAIN = List.of(
            ".chain", "chain__", "chain", "chain_id", "chainid", "chain_index", "chain_number", "chains", "walker");
    private static final List<String> DRAW = List.of(
            ".iteration",
            "iter__",
            ".draw",
            "draw__",
            "draw",
            "iteration",
            "iter",
            "draw_id",
            "draw_index",
            "draw_number",
            "draws",
            "iterations",
            "step",
            "sample");
    private static final List<String> LOG_WEIGHT =
            List.of(".log_weight", "log_weight", "log_weights", "logweight", "logweights", "logwt", "log_w");
    private static final List<String> WEIGHT = List.of(".weight", "weight__", "weight", "weights");
    /** As Stan, its early versions, ArviZ's data frames and Turing spell it. The first two cannot be a model's own. */
    private static final List<String> DIVERGENT = List.of(
            RunMetadata.DIVERGENT,
            "n_divergent__",
            "diverging",
            "divergent",
            ".divergent",
            "sample_stats.diverging",
            "sample_stats_diverging",
            "('sample_stats',_'diverging')",
            "numerical_error");

    private static final String STAN_DENSITY = "lp__";
    private static final String MINUS_DENSITY = "minuslogpost";

    private final String place;
    private final List<String> names;
    private final Map<String, List<Integer>> byBase = new HashMap<>();
    private final ColumnName[] parsed;
    private final BitSet taken = new BitSet();
    private final int[] indices;
    private final int chain;
    private final int draw;
    private final int weight;
    private final int recorded;
    private final int divergent;

    private Columns(String place, List<String> names, WantedVariables sought, RunMetadata.Keys keys) {
        this.place = place;
        this.names = names;
        parsed = new ColumnName[names.size()];
        for (int i = 0; i < parsed.length; i++) {
            if (sought.resembles(names.get(i))) {
                parsed[i] = ColumnName.parse(names.get(i));
                byBase.computeIfAbsent(parsed[i].base().toLowerCase(Locale.ROOT), key -> new ArrayList<>())
                        .add(i);
            }
        }
        List<Variable> variables = sought.variables();
        int[][] found = new int[variables.size()][];
        // Exact names come first, so that a looser reading never takes another variable's column.
        for (boolean exact : new boolean[] {true, false}) {
            for (int v = 0; v < found.length; v++) {
                found[v] = found[v] == null ? find(variables.get(v), exact) : found[v];
            }
        }
        indices = Arrays.stream(found).flatMapToInt(Arrays::stream).toArray();
        recorded = role(List.of(STAN_DENSITY, MINUS_DENSITY, RunMetadata.LOG_DENSITY));
        divergent = role(keys == RunMetadata.Keys.NONE ? DIVERGENT.subList(0, 2) : DIVERGENT);
        chain = keys == RunMetadata.Keys.ALL ? role(CHAIN) : -1;
        draw = keys == RunMetadata.Keys.ALL ? role(DRAW) : -1;
        // In a table made from Stan's output, a plain "weight" is one of the model's own quantities.
        boolean fromStan = recordedKind() == Layout.Recorded.UNCONSTRAINED;
        List<String> weights = Stream.concat((fromStan ? WEIGHT.subList(0, 2) : WEIGHT).stream(), LOG_WEIGHT.stream())
                .toList();
        weight = keys == RunMetadata.Keys.NONE ? -1 : role(weights);
    }

    /** @param names of the columns; an array column is given as its elements, such as {@code eta[1]} */
    public static Columns match(String place, List<String> names, List<Variable> variables) {
        return match(place, names, new WantedVariables(variables), RunMetadata.Keys.ALL);
    }

    static Columns match(String place, List<String> names, WantedVariables sought, RunMetadata.Keys keys) {
        return new Columns(place, names, sought, keys);
    }

    /** The table's column for each of the variables' columns, in order. */
    public int[] indices() {
        return indices.clone();
    }

    /** This and the other columns that describe rows are -1 if the table has none. */
    public int chain() {
        return chain;
    }

    public int draw() {
        return draw;
    }

    public int weight() {
        return weight;
    }

    public int recorded() {
        return recorded;
    }

    public int divergent() {
        return divergent;
    }

    public Traits.Weights weights() {
        if (weight < 0) {
            return Traits.Weights.NONE;
        }
        return LOG_WEIGHT.contains(spelling(weight)) ? Traits.Weights.LOGARITHMS : Traits.Weights.PLAIN;
    }

    public Layout.Recorded recordedKind() {
        if (recorded < 0) {
            return Layout.Recorded.NOTHING;
        }
        return spelling(recorded).equals(STAN_DENSITY) ? Layout.Recorded.UNCONSTRAINED : Layout.Recorded.NATURAL;
    }

    /** Whether the recorded column holds minus the log density. */
    public boolean recordedIsNegated() {
        return recorded >= 0 && spelling(recorded).equals(MINUS_DENSITY);
    }

    /** Whether rows were sorted or shuffled shows in their values, not in the columns. */
    public Layout.Order order() {
        return chain >= 0 && spelling(chain).equals("walker") ? Layout.Order.ENSEMBLE : Layout.Order.CHAINS;
    }

    public List<String> ignored() {
        return IntStream.range(0, names.size())
                .filter(i -> !taken.get(i) && !names.get(i).isBlank())
                .mapToObj(names::get)
                .toList();
    }

    private String spelling(int column) {
        return ColumnName.clean(names.get(column)).toLowerCase(Locale.ROOT).replace(' ', '_');
    }

    private int role(List<String> spellings) {
        int best = -1;
        int rank = spellings.size();
        for (int i = taken.nextClearBit(0); i < names.size(); i = taken.nextClearBit(i + 1)) {
            int candidate = spellings.indexOf(spelling(i));
            if (candidate >= 0 && candidate < rank) {
                best = i;
                rank = candidate;
            }
        }
        if (best >= 0) {
            taken.set(best);
        }
        return best;
    }

    /** The variable's columns; null if there are none by its exact name. */
    private int[] find(Variable variable, boolean exact) {
        if (variable.size() == 0) {
            return new int[0];
        }
        Map<Integer, List<Integer>> elements = new LinkedHashMap<>();
        for (String spelling : WantedVariables.spellings(variable.name())) {
            if (elements.isEmpty()) {
                collect(variable, ColumnName.parse(spelling), exact, elements);
            }
            if (elements.isEmpty()) {
                // An array's name may only look like an element's, as f(2) does.
                collect(variable, new ColumnName(spelling, List.of()), exact, elements);
            }
        }
        if (elements.isEmpty() && !exact && !variable.shape().isEmpty()) {
            String base = ColumnName.clean(variable.name());
            for (int i = taken.nextClearBit(0); i < names.size(); i = taken.nextClearBit(i + 1)) {
                int column = i;
                ColumnName.asElementOf(base, ColumnName.clean(names.get(i)))
                        .ifPresent(name -> elements.put(column, name.indices()));
            }
        }
        if (elements.isEmpty() && exact) {
            return null;
        }
        int[] columns = arrange(variable, elements);
        Arrays.stream(columns).forEach(taken::set);
        return columns;
    }

    /** Gathers the free columns with this name, and their indices. The name may itself be an element's, as in R. */
    private void collect(Variable variable, ColumnName name, boolean exact, Map<Integer, List<Integer>> elements) {
        int own = name.indices().size();
        for (int column : byBase.getOrDefault(name.base().toLowerCase(Locale.ROOT), List.of())) {
            List<Integer> at = parsed[column].indices();
            if (!taken.get(column)
                    && (!exact || parsed[column].base().equals(name.base()))
                    && at.size() >= own
                    && at.subList(0, own).equals(name.indices())) {
                elements.put(column, at.subList(own, at.size()));
            }
        }
        if (elements.values().stream()
                .anyMatch(at -> at.size() == variable.shape().size())) {
            elements.values().removeIf(at -> at.size() != variable.shape().size());
        }
        // A table may hold both the rows' weights and a parameter called weight. The parameter comes later.
        String lower = name.base().toLowerCase(Locale.ROOT);
        boolean describesRows = Stream.of(CHAIN, DRAW, WEIGHT, LOG_WEIGHT).anyMatch(role -> role.contains(lower));
        if (describesRows && variable.shape().isEmpty() && elements.size() == 2) {
            elements.remove(elements.keySet().iterator().next());
        }
    }

    private int[] arrange(Variable variable, Map<Integer, List<Integer>> elements) {
        if (variable.size() == 1
                && elements.size() == 1
                && elements.values().iterator().next().stream().allMatch(index -> index <= 1)) {
            return new int[] {elements.keySet().iterator().next()};
        }
        List<Integer> shape = variable.shape();
        int origin = elements.values().stream().anyMatch(at -> at.contains(0)) ? 0 : 1;
        int[] columns = new int[variable.size()];
        Arrays.fill(columns, -1);
        elements.forEach((column, at) -> {
            int element = 0;
            boolean inside = at.size() == shape.size();
            for (int axis = 0; inside && axis < shape.size(); axis++) {
                inside = at.get(axis) - origin < shape.get(axis);
                element = element * shape.get(axis) + at.get(axis) - origin;
            }
            if (!inside) {
                String size = shape.isEmpty()
                        ? "a single number"
                        : "of size " + shape.stream().map(String::valueOf).collect(Collectors.joining(" x "));
                throw new InputException(
                        place,
                        "the column " + WantedVariables.abridge(names.get(column)) + " does not fit the model's "
                                + variable.name() + ", which is " + size,
                        "Check that the draws, the model and the data belong together.");
            } else if (columns[element] >= 0) {
                throw new InputException(
                        place,
                        "columns " + (columns[element] + 1) + " (" + names.get(columns[element]) + ") and "
                                + (column + 1) + " (" + names.get(column) + ") could both be "
                                + variable.elementName(element),
                        "Rename or remove one of them.");
            }
            columns[element] = column;
        });
        for (int element = 0; element < columns.length; element++) {
            if (columns[element] < 0) {
                String counting = origin == 0 ? " (counting from 1, where the file counts from 0)" : "";
                throw new InputException(
                        place,
                        "there is no column for " + variable.elementName(element) + counting + "; the columns are "
                                + WantedVariables.abridge(names),
                        "Check the spelling, and that the sampler saved it.");
            }
        }
        return columns;
    }
}
