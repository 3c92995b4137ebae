package warpbridge.job.read.rows;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import warpbridge.internal.engine.Job;
import warpbridge.internal.engine.Partitioned;
import warpbridge.job.read.rows.PieceCounts.Run;

/**
 * The counting scan: how many rows each chain has in each piece. If the pieces' stretches of a chain can be laid end to
 * end, every row's position follows and nothing has to be shuffled.
 */
public final class Census {
    static final String REPEAT_REMEDY = "Remove the repeated rows, or add a chain column that tells them apart.";

    private final List<PieceCounts> tallies;
    private final Map<Integer, Long> linesBefore = new HashMap<>();
    private final Map<Integer, Long> fileLines = new HashMap<>();
    private final Map<Integer, Long> fileRows = new HashMap<>();
    private final boolean reusesChains;
    private final List<List<Run>> chains;

    private Census(List<PieceCounts> tallies) {
        this.tallies = tallies;
        tallies.sort(Comparator.comparingInt(tally -> tally.piece));
        List<Run> runs = new ArrayList<>();
        for (PieceCounts tally : tallies) {
            long before = lines(tally.file);
            if (tally.fault != null) {
                throw tally.fault.after(before);
            }
            linesBefore.put(tally.piece, before);
            fileLines.put(tally.file, before + tally.lines);
            fileRows.merge(tally.file, tally.rows, Long::sum);
            runs.addAll(tally.runs());
        }
        List<List<Run>> shared = group(runs, Comparator.comparingDouble(run -> run.chain));
        reusesChains = shared.stream().anyMatch(Census::startsInSeveralFiles)
                || fileRows.size() > 1 && shared.stream().allMatch(this::isUnnumberedInEveryFile);
        chains = reusesChains
                ? group(runs, Comparator.comparingInt((Run run) -> run.file).thenComparingDouble(run -> run.chain))
                : shared;
    }

    public static Census take(RowSource source) {
        try (Partitioned<Piece> pieces = source.open(null)) {
            return new Census(pieces.aggregate(Job.collecting(
                    (Piece piece, Consumer<PieceCounts> action) -> action.accept(new PieceCounts(piece)))));
        }
    }

    private static List<List<Run>> group(List<Run> runs, Comparator<Run> byChain) {
        Map<Run, List<Run>> groups = new TreeMap<>(byChain);
        runs.forEach(
                run -> groups.computeIfAbsent(run, key -> new ArrayList<>()).add(run));
        groups.values().forEach(chain -> chain.sort(Comparator.comparingDouble(run -> run.firstDraw)));
        return List.copyOf(groups.values());
    }

    private static boolean startsInSeveralFiles(List<Run> chain) {
        return chain.size() > 1
                && chain.get(0).firstDraw == chain.get(1).firstDraw
                && chain.get(0).file != chain.get(1).file;
    }

    /** Without draw numbers, files that all hold the same chains are more likely separate runs than one run's parts. */
    private boolean isUnnumberedInEveryFile(List<Run> chain) {
        return Double.isNaN(chain.get(0).firstDraw)
                && chain.stream().mapToInt(run -> run.file).distinct().count() == fileRows.size();
    }

    /** Whether positions are known without sorting. */
    public boolean ordered() {
        return tallies.stream().allMatch(tally -> tally.ordered) && overlap().isEmpty();
    }

    /** A run that starts before the one ahead of it in its chain has ended. */
    Optional<Run> overlap() {
        for (List<Run> chain : chains) {
            for (int i = 1; i < chain.size(); i++) {
                if (chain.get(i).firstDraw <= chain.get(i - 1).lastDraw) {
                    return Optional.of(chain.get(i));
                }
            }
        }
        return Optional.empty();
    }

    /** Whether several files each start a chain of the same number, so that every file's chains are its own. */
    public boolean reusesChains() {
        return reusesChains;
    }

    public long rows() {
        return tallies.stream().mapToLong(tally -> tally.rows).sum();
    }

    /** In all rows, warm-up included. */
    public long divergences() {
        return tallies.stream().mapToLong(tally -> tally.divergences).sum();
    }

    public long shortestChain() {
        return chains.stream()
                .mapToLong(runs -> runs.stream().mapToLong(run -> run.rows).sum())
                .min()
                .orElse(0);
    }

    public long rows(int file) {
        return fileRows.getOrDefault(file, 0L);
    }

    public long lines(int file) {
        return fileLines.getOrDefault(file, 0L);
    }

    public long linesBefore(int piece) {
        return linesBefore.get(piece);
    }

    /** Whether every weight could be a repeat count. */
    public boolean wholeWeights() {
        return tallies.stream().allMatch(tally -> tally.wholeWeights);
    }

    double largestWeight() {
        return tallies.stream().mapToDouble(tally -> tally.largestWeight).max().orElse(Double.NEGATIVE_INFINITY);
    }

    /** Each chain's runs, in order. */
    List<List<Run>> chains() {
        return chains;
    }
}
