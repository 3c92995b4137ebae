package warpbridge.job.read.array;

import java.io.IOException;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import warpbridge.internal.draws.Layout;
import warpbridge.job.read.table.NotDraws;
import warpbridge.job.read.table.RunMetadata;
import warpbridge.job.read.table.Table;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.job.text.InputFile;

/** The draws in the posterior group of an ArviZ file or a bilby result, whatever holds the arrays. */
final class PosteriorGroup {
    static final String POSTERIOR = "posterior";

    private static final String STATISTICS = "sample_stats";

    /** Converters whose "lp" is known to have the right sign. Some of NumPyro's give the potential energy. */
    private static final Set<String> TRUSTED_LP =
            Set.of("pymc", "pymc3", "cmdstan", "cmdstanpy", "pystan", "stan", "emcee");

    private final InputFile file;
    private final GroupedArrays arrays;
    private final WantedVariables sought;
    private final ArrayTable table;

    PosteriorGroup(InputFile file, GroupedArrays arrays, WantedVariables sought, ArrayTable table) {
        this.file = file;
        this.arrays = arrays;
        this.sought = sought;
        this.table = table;
    }

    /** The refusal of a file with these groups, none of which is the posterior. */
    static NotDraws missing(InputFile file, Collection<String> groups) {
        return new NotDraws(
                groups.contains("prior") || groups.contains("warmup_posterior")
                        ? NotDraws.Kind.LOOKALIKE
                        : NotDraws.Kind.OTHER,
                file.name(),
                "it has no posterior group of ArviZ or bilby, and no emcee run, only: "
                        + WantedVariables.abridge(List.copyOf(groups)),
                "Save draws from the posterior.");
    }

    /** @param group the posterior, or "" in a file that holds nothing else */
    Table arviz(String format, String group) throws IOException {
        addVariables(group, sought.isSurvey());
        boolean stacked = false;
        for (String key : List.of("chain", "draw")) {
            if (arrays.names(group).contains(key)
                    && !sought.resembles(key)
                    && List.of("sample").equals(arrays.array(group, key).dimensions())) {
                table.add(List.of(key), field(group, key).orElseThrow());
                stacked = true;
            }
        }
        String library = arrays.attribute(group, RunMetadata.LIBRARY);
        boolean ensemble = library.equals("emcee");
        List<String> statistics = arrays.names(STATISTICS);
        if (Stream.of("lp_approx", "log_g", "log_q").anyMatch(statistics::contains)) {
            throw new NotDraws(
                    NotDraws.Kind.LOOKALIKE,
                    file.name(),
                    "these draws are from a variational, Pathfinder or Laplace approximation, not from the posterior",
                    "Give the output of an MCMC sampler.");
        }
        if (TRUSTED_LP.contains(library) && statistics.contains("lp")) {
            field(STATISTICS, "lp")
                    .filter(this::linesUp)
                    .ifPresent(field -> table.add(List.of(ensemble ? RunMetadata.LOG_DENSITY : "lp__"), field));
        }
        Optional<Field> diverging =
                statistics.contains("diverging") ? field(STATISTICS, "diverging") : Optional.empty();
        RunMetadata run = RunMetadata.of(
                        stacked ? RunMetadata.Keys.ALL : RunMetadata.Keys.NONE,
                        ensemble ? Layout.Order.ENSEMBLE : Layout.Order.CHAINS)
                .withDivergences(diverging.isPresent() ? addDivergences(diverging.get()) : 0)
                .withFacts(Map.of(RunMetadata.LIBRARY, library));
        return table.table(format, run, arrays.opener(), sought);
    }

    /**
     * @param nested whether a nested sampler made the draws, which are then in order of likelihood
     * @param rank of this form, since bilby can save a result in two
     */
    Table bilby(String format, boolean nested, int rank) {
        addVariables(POSTERIOR, false);
        RunMetadata run = RunMetadata.of(RunMetadata.Keys.NONE, nested ? Layout.Order.UNORDERED : Layout.Order.CHAINS)
                .inRun(file.baseName().replaceFirst("\\.\\w+(\\.gz)?$", ""), rank);
        Map<String, Object> facts = new HashMap<>();
        for (String name : sought.isSurvey()
                ? List.of("search_parameter_keys", "priors", "use_ratio", "log_noise_evidence")
                : List.<String>of()) {
            facts.put(name, arrays.value(name));
        }
        return table.table(format, run.withFacts(facts), arrays.opener(), sought);
    }

    private void addVariables(String group, boolean all) {
        for (String name : arrays.names(group)) {
            Optional<Field> field = all && !List.of("chain", "draw").contains(name) || sought.resembles(name)
                    ? field(group, name)
                    : Optional.empty();
            field.ifPresentOrElse(found -> table.add(name, found), () -> table.ignore(name));
        }
    }

    /** A posterior that was thinned by hand no longer lines up with its statistics. */
    private boolean linesUp(Field field) {
        return field.width() == 1 && table.fits(field);
    }

    /** Returns the number of those that cannot be placed at rows. */
    private long addDivergences(Field field) throws IOException {
        if (linesUp(field)) {
            table.add(List.of(RunMetadata.DIVERGENT), field);
            return 0;
        }
        int[] extent = Arrays.stream(field.shape()).mapToInt(Math::toIntExact).toArray();
        try (ArrayStore store = arrays.opener().open()) {
            return Arrays.stream(store.read(field.array(), new long[extent.length], extent))
                    .filter(mark -> mark == 1)
                    .count();
        }
    }

    /** Axes without names are chain and draw, in that order. Stacked draws have one axis for both. */
    private Optional<Field> field(String group, String name) {
        GroupedArrays.Array array = arrays.array(group, name);
        List<String> axes = array.dimensions();
        if (axes == null) {
            axes = List.of("chain", "draw").subList(Math.max(0, 2 - array.shape().length), 2);
        }
        int draw = axes.indexOf(axes.contains("draw") ? "draw" : "sample");
        return draw < 0 || axes.size() > array.shape().length
                ? Optional.empty()
                : Optional.of(new Field(array.path(), array.shape(), axes.indexOf("chain"), draw));
    }
}
