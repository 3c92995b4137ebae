package warpbridge.internal.symmetry;

import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.target.Target;
import warpbridge.internal.verdict.ErrorBudget;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;

/**
 * The modes that a symmetry of the density implies and that no draw lies in, as when a mixture's labels never switch.
 * All images have the same mass, so if the draws lie in m of M, the bridge gives m / M of c (Neal, 1999; Berkhof, van
 * Mechelen and Gelman, 2003).
 *
 * @param finding which adds log(M / m) to log c if the modes can be counted, and is a warning if they cannot
 */
public record UnvisitedImages(Optional<Finding> finding, long evaluations) {
    /** The search takes at most this many evaluations, and a twentieth of those that the cap leaves. */
    private static final long MOST_EVALUATIONS = 1000;

    /** Numbers in the draws that are examined. */
    private static final int MOST_VALUES = 1_000_000;

    /** A mode was only touched if it has under this part of a typical visited mode's share. */
    private static final double TOUCHED = 0.2;

    /** The share of draws well inside such modes from which a fit may or may not find them. */
    private static final double STRAY = 0.002;

    /** If this share of the draws are alone in their modes, the sampler moves among them freely (Good, 1953). */
    private static final double ALONE = 0.1;

    /** @param left evaluations under the cap */
    public static UnvisitedImages of(Points sample, Timeline timeline, Target target, long left) {
        NaturalDraws draws = new NaturalDraws(
                sample.resampled(Math.max(300, Math.min(4000, MOST_VALUES / sample.dimension()))), timeline, target);
        ImageDensity density =
                new ImageDensity(target, sample.known().resampled(100), Math.min(MOST_EVALUATIONS, left / 20));
        SymmetrySearch search = new SymmetrySearch(target.variables(), draws, density);
        Optional<SymmetrySearch.Group> near = search.nearSymmetry();
        if (near.isPresent()) {
            return missed(near.get().describe() + " hardly changes the density", density);
        }
        Map<SymmetrySearch.Group, Relabelling> broken = new LinkedHashMap<>();
        for (SymmetrySearch.Group group : search.groups()) {
            Relabelling labels = draws.relabel(group.axes(), group.components(), group.negated());
            if (labels.modes() > 1 || labels.isHalfExplored()) {
                broken.put(group, labels);
            }
        }
        return count(broken, draws.size(), density);
    }

    private static UnvisitedImages count(
            Map<SymmetrySearch.Group, Relabelling> broken, int draws, ImageDensity density) {
        List<Relabelling> labels = List.copyOf(broken.values());
        List<String> modeOf = Tabulate.list(
                draws, i -> labels.stream().map(one -> one.mode(i)).collect(Collectors.joining()));
        Map<String, Long> counts = modeOf.stream().collect(Collectors.groupingBy(mode -> mode, Collectors.counting()));
        double typical = Tabulate.sum(counts.values(), count -> (double) count * count / draws);
        long visited = counts.values().stream()
                .filter(count -> count >= TOUCHED * typical)
                .count();
        double modes = labels.stream().mapToDouble(Relabelling::modes).reduce(1, (a, b) -> a * b);
        boolean halfExplored = labels.stream().anyMatch(Relabelling::isHalfExplored);
        if (!halfExplored
                && (visited == modes
                        || counts.values().stream().filter(count -> count == 1).count() > ALONE * draws)) {
            return new UnvisitedImages(Optional.empty(), density.evaluations());
        }
        IntPredicate border = i -> labels.stream().anyMatch(one -> one.isOnBorder(i));
        long stray = IntStream.range(0, draws)
                .filter(i -> counts.get(modeOf.get(i)) < TOUCHED * typical && !border.test(i))
                .count();
        String maps = broken.keySet().stream()
                        .map(SymmetrySearch.Group::describe)
                        .distinct()
                        .collect(Collectors.joining(", or "))
                + " leaves the density as it is";
        if (halfExplored || stray > STRAY * draws || density.isSpent() || !isPlain(broken.keySet())) {
            return missed(maps, density);
        }
        double logFactor = Math.log(modes / visited);
        double between = (stray + IntStream.range(0, draws).filter(border).count()) / (double) draws;
        return new UnvisitedImages(
                Optional.of(WarningCode.SYMMETRIC_MODES
                        .finding(capitalised(maps), visited, modes, logFactor)
                        .correcting(logFactor)
                        .widening(ErrorBudget.Part.SYMMETRY, density.largestDifference() + between)),
                density.evaluations());
    }

    /** Whether the whole group is known, and is the product of groups that move different columns. */
    private static boolean isPlain(Set<SymmetrySearch.Group> groups) {
        BitSet used = new BitSet();
        for (SymmetrySearch.Group group : groups) {
            if (!group.complete() || used.intersects(group.columns())) {
                return false;
            }
            used.or(group.columns());
        }
        return true;
    }

    private static UnvisitedImages missed(String symmetry, ImageDensity density) {
        return new UnvisitedImages(
                Optional.of(WarningCode.MODE_MISSED.finding(capitalised(symmetry))), density.evaluations());
    }

    private static String capitalised(String text) {
        return Character.toUpperCase(text.charAt(0)) + text.substring(1);
    }
}
