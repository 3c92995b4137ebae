package warpbridge.job.read.table;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import warpbridge.internal.draws.Layout;
import warpbridge.run.Warning;

/**
 * What a file's format says about how its draws were made.
 *
 * @param keys which columns may describe the rows; in a sampler's own format, "weight" is just another quantity
 * @param order null if it has to be told from the columns and weights
 * @param warmUp rows at the start that are not draws
 * @param planned the rows that a finished run has, or -1
 * @param divergences those that the file reports without saying at which rows
 * @param run null unless the sampler keeps several runs in one folder
 * @param warnings about how the file was understood
 * @param facts what a survey found out about the recorded log density, by the names below or by the sampler's own
 */
public record RunMetadata(
        Keys keys,
        Layout.Order order,
        long warmUp,
        long planned,
        long divergences,
        Run run,
        List<Warning> warnings,
        Map<String, Object> facts)
        implements Serializable {
    /** A column with this name holds log q on the natural scale. */
    public static final String LOG_DENSITY = "log_prob__";

    /** A column with this name is 1 where the transition diverged. */
    public static final String DIVERGENT = "divergent__";

    public static final String TEMPERATURE = "temperature";
    public static final String LIBRARY = "inference_library";

    /** A table that anyone may have written. */
    public static final RunMetadata UNKNOWN = of(Keys.ALL, null);

    public enum Keys {
        NONE,
        WEIGHT,
        ALL
    }

    /**
     * The run that a file belongs to.
     *
     * @param rank where a sampler saves one run in several forms, only the files of the lowest rank are read
     */
    public record Run(String name, int rank) implements Serializable {}

    public static RunMetadata of(Keys keys, Layout.Order order) {
        return new RunMetadata(keys, order, 0, -1, 0, null, List.of(), Map.of());
    }

    public RunMetadata withWarmUp(long rows) {
        return new RunMetadata(keys, order, rows, planned, divergences, run, warnings, facts);
    }

    public RunMetadata withDivergences(long count) {
        return new RunMetadata(keys, order, warmUp, planned, count, run, warnings, facts);
    }

    public RunMetadata inRun(String name, int rank) {
        return new RunMetadata(keys, order, warmUp, planned, divergences, new Run(name, rank), warnings, facts);
    }

    public RunMetadata withFacts(Map<String, Object> known) {
        return new RunMetadata(keys, order, warmUp, planned, divergences, run, warnings, known);
    }
}
