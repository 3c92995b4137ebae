package warpbridge.internal.output;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import warpbridge.internal.bridge.BridgeVariance;
import warpbridge.internal.bridge.FoldEstimate;
import warpbridge.internal.bridge.PooledEstimate;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.PointsWithRatios;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.folds.FoldPlan;

/** The figures behind the report's plots of the bridge. */
public final class Plots {
    private static final int STEPS = 16;

    private Plots() {}

    /** @param correction what the findings added to the estimate */
    public static Details.Plots of(
            PooledEstimate pooled,
            double correction,
            PointsWithRatios draws,
            PointsWithRatios other,
            Timeline timeline,
            List<Details.Marginal> marginals) {
        FoldEstimate fold = pooled.folds().get(pooled.folds().size() - 1);
        KernelDensityCurve first = curve(draws, fold);
        KernelDensityCurve second = curve(other, fold);
        Details.Overlap overlap = null;
        if (first != null && second != null) {
            double[] grid = KernelDensityCurve.grid(first, second);
            overlap = new Details.Overlap(grid, first.at(grid), second.at(grid));
        }
        Parts parts = new Parts(
                pooled,
                pooled.estimate() + correction,
                BridgeVariance.standardError(pooled),
                pooled.folds().stream().map(Influence::new).toList());
        return new Details.Plots(overlap, marginals, chains(parts, timeline), accumulation(parts));
    }

    private static KernelDensityCurve curve(PointsWithRatios kept, FoldEstimate fold) {
        int[] rows = Points.where(kept.ratios().length, i -> Double.isFinite(kept.ratios()[i]));
        double[] values = Arrays.stream(rows)
                .mapToDouble(i -> kept.ratios()[i] - fold.chosen().logC())
                .toArray();
        return rows.length < 2
                ? null
                : new KernelDensityCurve(values, Points.gather(kept.points().weights(), rows));
    }

    private static List<Details.Point> chains(Parts parts, Timeline timeline) {
        if (timeline.series() == 1) {
            return List.of();
        }
        return IntStream.range(0, timeline.series())
                .mapToObj(series -> partial(
                        parts,
                        FoldPlan.ceilDivide((long) series * timeline.chains(), timeline.series()) + 1,
                        (inSeries, time) -> inSeries == series))
                .flatMap(Optional::stream)
                .toList();
    }

    private static List<Details.Point> accumulation(Parts parts) {
        long count = (long) parts.pooled.total(bridged -> bridged.draws().count());
        return IntStream.rangeClosed(1, STEPS)
                .mapToObj(step -> partial(parts, count * step / STEPS, (series, time) -> time < (double) step / STEPS))
                .flatMap(Optional::stream)
                .toList();
    }

    /** To first order, the estimate from some batches of draws and all the auxiliary draws. */
    private static Optional<Details.Point> partial(Parts parts, long x, BiPredicate<Integer, Double> test) {
        PooledEstimate pooled = parts.pooled;
        double estimate = parts.estimate;
        double variance = parts.error * parts.error;
        for (int f = 0; f < parts.influences.size(); f++) {
            Influence influence = parts.influences.get(f);
            int[] batches = Points.where(
                    influence.sums.length,
                    b -> test.test(b / influence.slots, (b % influence.slots + 0.5) / influence.slots));
            double share =
                    Arrays.stream(Points.gather(influence.weights, batches)).sum();
            if (share == 0) {
                return Optional.empty();
            }
            double weight = pooled.weights()[f];
            estimate += weight
                    * Arrays.stream(Points.gather(influence.sums, batches)).sum()
                    / share;
            variance += weight
                    * weight
                    * pooled.folds().get(f).chosen().drawsVariance().value()
                    * Math.max(0, 1 / share - 1);
        }
        return Optional.of(new Details.Point(x, estimate, Math.sqrt(variance)));
    }

    private record Parts(PooledEstimate pooled, double estimate, double error, List<Influence> influences) {}

    private record Influence(double[] sums, double[] weights, int slots) {
        Influence(FoldEstimate fold) {
            this(
                    fold.chosen().draws().batchSums(fold.chosen()::drawInfluence),
                    fold.chosen().draws().batchSums(k -> l -> 1),
                    fold.chosen().draws().slots());
        }
    }
}
