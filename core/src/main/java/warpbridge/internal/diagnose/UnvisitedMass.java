package warpbridge.internal.diagnose;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.bridge.BridgeSolution;
import warpbridge.internal.bridge.ParetoTails;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.PointsWithRatios;
import warpbridge.internal.engine.Parallel;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.verdict.ErrorBudget;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;

/**
 * The mass that chains with divergences stayed out of. Hamiltonian Monte Carlo diverges where the density curves more sharply
 * than its step can follow, as in a funnel's neck (Betancourt, arXiv 1701.02434, section 6.2). The auxiliary draws, weighted by
 * exp(l), need no draws, and so measure how much lies past the draws in each coordinate.
 *
 * @param gaps the largest first
 * @param unreached the share of the mass that lies deeper in the gaps than the proposal follows it
 */
public record UnvisitedMass(List<Gap> gaps, double unreached) {
    /** The share of the draws that marks their edge. A chain that is stuck at the edge of a neck puts more than this there. */
    private static final double EDGE = 0.005;

    /** Sound chains with 100 effective draws leave about this much more beyond that edge. */
    private static final double USUAL = 0.01;

    /** The share of the draws next to a gap that is not tested. Chains visit it too seldom, and then stay too long. */
    private static final double MARGIN = 0.25;

    /** Gaps that are left out of the test. Three leave 42% of the draws. */
    private static final int MOST_GAPS = 3;

    /** Above this Pareto shape the auxiliary draws' weights are too heavy to measure with (Vehtari et al., 2024). */
    private static final double HEAVY = 0.7;

    /** An auxiliary draw misses the density if its weight is below this. A defensive tail goes so low at under 1 point in 10,000. */
    private static final double MISSED = 0.1;

    /**
     * @param side -1 below the draws, and 1 above them
     * @param share of the mass, less that of the draws
     */
    record Gap(int coordinate, int side, double share, double edge, double margin) {
        boolean isPast(double limit, Points points, int i) {
            return side * (points.x()[coordinate][i] - limit) > 0;
        }
    }

    /** Empty if the auxiliary draws cannot measure it on their own. Their ratios are l less log c. */
    public static Optional<UnvisitedMass> of(BridgeSolution importance, Points draws, PointsWithRatios auxiliary) {
        Points points = auxiliary
                .points()
                .withWeights(Arrays.stream(auxiliary.ratios()).map(Math::exp).toArray());
        if (!(ParetoTails.of(importance).shape() < HEAVY && points.effectiveSize() > 100)) {
            return Optional.empty();
        }
        List<Gap> gaps = Parallel.map(draws.dimension(), j -> gaps(draws, points, j)).stream()
                .flatMap(List::stream)
                .sorted(Comparator.comparingDouble(gap -> -gap.share))
                .limit(MOST_GAPS)
                .toList();
        return Optional.of(new UnvisitedMass(
                gaps, gaps.stream().mapToDouble(gap -> unreached(gap, points)).sum()));
    }

    private static List<Gap> gaps(Points draws, Points auxiliary, int j) {
        WeightedQuantiles drawn = new WeightedQuantiles(draws.x()[j], draws.weights());
        WeightedQuantiles mass = new WeightedQuantiles(auxiliary.x()[j], auxiliary.weights());
        double noise = 4 * Math.sqrt(EDGE / auxiliary.effectiveSize());
        return Stream.of(-1, 1)
                .map(side -> {
                    double edge = drawn.quantile(0.5 + side * (0.5 - EDGE));
                    return new Gap(
                            j,
                            side,
                            0.5 - side * (mass.rank(edge) - 0.5) - EDGE,
                            edge,
                            drawn.quantile(0.5 + side * (0.5 - MARGIN)));
                })
                .filter(gap -> gap.share > USUAL + noise)
                .toList();
    }

    /**
     * From some depth on, most auxiliary draws may miss the density. The tail is continued past it as a geometric series, from the
     * masses A and B in the two halves of the way there: B^2 / (A - B). It is at most the share of the points that lie so deep.
     */
    private static double unreached(Gap gap, Points auxiliary) {
        double[] x = auxiliary.x()[gap.coordinate];
        int[] deepestFirst = IntStream.range(0, x.length)
                .filter(i -> gap.isPast(gap.edge, auxiliary, i))
                .boxed()
                .sorted(Comparator.comparingDouble(i -> -gap.side * x[i]))
                .mapToInt(i -> i)
                .toArray();
        int missing = 0;
        for (int k = 0, lead = 0, best = 0; k < deepestFirst.length; k++) {
            lead += auxiliary.weights()[deepestFirst[k]] < MISSED ? 1 : -1;
            missing = lead > best ? k + 1 : missing;
            best = Math.max(best, lead);
        }
        double half = missing == 0 ? gap.edge : (gap.edge + x[deepestFirst[missing - 1]]) / 2;
        double outer = StatUtils.sum(
                        auxiliary.select(i -> gap.isPast(half, auxiliary, i)).weights())
                / x.length;
        return Math.min(
                (double) missing / x.length, outer * outer / Math.max(Double.MIN_NORMAL, gap.share + EDGE - 2 * outer));
    }

    /** The points that lie clear of the gaps, where the draws must follow the density as any others do. */
    Points reached(Points points) {
        return points.select(i -> gaps.stream().noneMatch(gap -> gap.isPast(gap.margin, points, i)));
    }

    /** @param mismatched whether the draws fail their test where they did reach */
    Finding finding(long divergences, List<String> names, boolean mismatched) {
        if (gaps.isEmpty()) {
            return (mismatched ? WarningCode.DIVERGENCES : WarningCode.HARMLESS_DIVERGENCES).finding(divergences);
        }
        return (mismatched
                        ? WarningCode.DIVERGENCES.finding(divergences)
                        : WarningCode.UNVISITED_MASS.finding(
                                divergences, 100 * gaps.get(0).share, names.get(gaps.get(0).coordinate)))
                .widening(ErrorBudget.Part.MISSED_MASS, unreached);
    }
}
