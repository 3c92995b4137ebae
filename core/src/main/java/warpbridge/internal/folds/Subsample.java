package warpbridge.internal.folds;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import warpbridge.internal.diagnose.ChainChecks;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.engine.Job;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.engine.PointTasks;
import warpbridge.internal.target.Coordinates;
import warpbridge.internal.target.Target;
import warpbridge.run.InputException;

/**
 * The bounded sample of draws that the driver fits and checks, in the order of their indices.
 *
 * @param recorded the sampler's own log density at each, or NaN
 * @param moved values that had been rounded onto a bound
 * @param openings the first column of the first draws of the first chains, by which copies are known
 */
public record Subsample(Points points, double[] recorded, long moved, Points openings) implements Serializable {
    /** Chains whose openings are read. Each may cost the scan a piece that no window meets. */
    private static final int MOST_OPENINGS = 64;

    /** Scans the draws, without evaluating q. */
    public static Subsample scan(DrawSource draws, Coordinates target, FoldPlan plan) {
        Windows windows = plan.windows();
        Timeline timeline = plan.timeline();
        try (Partitioned<Block> blocks = draws.blocks(
                windows == null
                        ? DrawSource.Wanted.ALL
                        : (from, to) -> windows.meets(from, to) || opens(timeline, from, to))) {
            List<Subsample> pieces =
                    blocks.aggregate(Job.collecting((block, action) -> gather(block, target, plan, action)));
            Points openings = Points.join(pieces.stream()
                    .map(Subsample::openings)
                    .sorted(Comparator.comparingLong(some -> some.size() == 0 ? -1 : some.indices()[0]))
                    .collect(Collectors.toCollection(() -> new ArrayList<>(List.of(Points.empty(1))))));
            pieces.removeIf(piece -> piece.points.size() == 0);
            if (pieces.isEmpty()) {
                throw new InputException(
                        "--draws", "no draw in the sample has a weight above zero", "Check the weight column.");
            }
            pieces.sort(Comparator.comparingLong(piece -> piece.points.indices()[0]));
            return new Subsample(
                    Points.join(pieces.stream().map(Subsample::points).toList()),
                    pieces.stream()
                            .flatMapToDouble(piece -> Arrays.stream(piece.recorded))
                            .toArray(),
                    pieces.stream().mapToLong(Subsample::moved).sum(),
                    openings);
        }
    }

    /** Whether any draw from one index up to another is in an opening. */
    private static boolean opens(Timeline timeline, long from, long to) {
        int chain = timeline.chain(from);
        return timeline.chains() > 1
                && chain < MOST_OPENINGS
                && (from - timeline.start(chain) < ChainChecks.OPENING || timeline.start(chain + 1) < to);
    }

    /** Without the chains that the timeline leaves out. */
    public Subsample within(Timeline timeline) {
        int[] rows = Points.where(points.size(), i -> timeline.uses(timeline.chain(points.indices()[i])));
        return new Subsample(points.rows(rows), Points.gather(recorded, rows), moved, openings);
    }

    /** The draws at which {@link #evaluated} finds log q. */
    public Points toEvaluate(FoldPlan plan) {
        return points.select(i -> plan.evaluates(points.indices()[i]));
    }

    /** The same sample with log q at one draw in {@code plan.evaluated()}, on every slot however few read the draws. */
    public Subsample evaluated(DrawSource draws, Target target, FoldPlan plan, PointTasks tasks) {
        int[] rows = Points.where(points.size(), i -> plan.evaluates(points.indices()[i]));
        double[] values = tasks.values(toEvaluate(plan).x(), target::logDensity);
        double[] logQ = points.logQ().clone();
        Points.scatter(values, rows, logQ);
        Points known = points.with(points.x(), logQ);
        Blocks.refuseZeros(known, target, i -> origin(draws, plan.timeline(), points.indices()[i]));
        return new Subsample(known, recorded, moved, openings);
    }

    /** Reads a draw again to say where it came from, which is cheaper than keeping that for every draw. */
    private static String origin(DrawSource draws, Timeline timeline, long index) {
        try (Partitioned<Block> blocks = draws.blocks((from, to) -> from <= index && index < to)) {
            return String.join("", blocks.aggregate(Job.<Block, String>collecting((block, action) -> {
                long row = index - timeline.start(block.chain()) - block.start();
                action.accept(row >= 0 && row < block.size() ? block.origin().of((int) row) : "");
            })));
        }
    }

    public long evaluations() {
        return Arrays.stream(points.logQ())
                .filter(value -> !Double.isNaN(value))
                .count();
    }

    private static void gather(Block block, Coordinates target, FoldPlan plan, Consumer<Subsample> action) {
        Blocks.Taken taken = Blocks.take(block, plan.timeline(), target, plan::samples);
        int[] rows = taken.rows();
        long first = plan.timeline().start(block.chain()) + block.start();
        int count = plan.windows() != null && block.chain() >= MOST_OPENINGS
                ? 0
                : (int) Math.max(0, Math.min(block.size(), ChainChecks.OPENING - block.start()));
        if (rows.length > 0 || count > 0) {
            action.accept(new Subsample(
                    taken.points(),
                    block.recorded() == null
                            ? Points.filled(rows.length, Double.NaN)
                            : Points.gather(block.recorded(), rows),
                    taken.moved(),
                    new Points(
                            new double[][] {Arrays.copyOf(block.columns()[0], count)},
                            new double[count],
                            new double[count],
                            LongStream.range(first, first + count).toArray())));
        }
    }
}
