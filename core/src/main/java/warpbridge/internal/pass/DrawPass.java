package warpbridge.internal.pass;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import warpbridge.internal.bridge.BatchedLogRatios;
import warpbridge.internal.bridge.BridgeSample;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.engine.Expansion;
import warpbridge.internal.engine.Job;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.engine.PointTasks;
import warpbridge.internal.folds.Blocks;
import warpbridge.internal.folds.Windows;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.target.Target;
import warpbridge.internal.warp.LogRatio;
import warpbridge.run.Settings;

/**
 * Puts the log ratios of draws into sums, by batch.
 *
 * @param keepOne one in this many draws is kept
 */
public record DrawPass(
        LogRatio ratio,
        int strata,
        Timeline timeline,
        Timeline.Span span,
        int slots,
        double centre,
        long key,
        long keepOne)
        implements FoldSums.Pass<Points> {

    /** Batches cost memory for every stratum, and on a large input each is long enough to be nearly independent. */
    public static int slots(Timeline timeline, long draws, int strata) {
        return timeline.slots(draws, draws > 100_000 ? Math.max(64, 256 / strata) : 512);
    }

    @Override
    public FoldSums zero() {
        return new FoldSums(new BatchedLogRatios(strata, timeline.series() * slots));
    }

    @Override
    public FoldSums add(FoldSums sums, Points draws) {
        for (Points slice : draws.slices()) {
            long[] indices = slice.indices();
            sums.add(
                    ratio.at(slice, key, sums.calls()),
                    slice,
                    centre,
                    timeline.batches(indices, span, slots),
                    i -> keepOne == 1 || RandomKeys.uniform(~key, indices[i]) * keepOne < 1);
        }
        return sums;
    }

    private FoldSums addTaken(FoldSums sums, Blocks.Taken taken) {
        sums.count(taken.rows().length, taken.moved());
        return add(sums, taken.points());
    }

    /** The sums over draws that the driver holds, whose log q is known. */
    public FoldSums evaluate(Points draws, PointTasks tasks) {
        PointTasks.Items<Points> items = (from, to) ->
                List.of(draws.rows(IntStream.range((int) from, (int) to).toArray()));
        return tasks.aggregate(draws.size(), items, ratio.cost() - 1, this);
    }

    public static BridgeSample sample(BatchedLogRatios sums, int slots, Settings settings) {
        return new BridgeSample(
                sums,
                settings.isIndependent() ? BridgeSample.Dependence.INDEPENDENT : BridgeSample.Dependence.SERIES,
                slots,
                null);
    }

    /** The same pass over raw blocks: it takes one in {@code stride} of a fold's draws between two indices. */
    public record Streamed(DrawPass pass, Target target, Windows leftOut, long from, long to, long stride)
            implements FoldSums.Pass<Block> {
        @Override
        public FoldSums zero() {
            return pass.zero();
        }

        /** The sums over a scan of about {@code count} such draws. A costly model's draws are dealt among all the slots. */
        public FoldSums evaluate(Partitioned<Block> blocks, long count, PointTasks tasks) {
            Optional<PointTasks.Spread> spread = tasks.spread(count, target.dimension(), pass.ratio.cost());
            if (spread.isEmpty()) {
                return blocks.aggregate(this);
            }
            int size = spread.get().points();
            Target model = target;
            Expansion<Block, Blocks.Taken> cut = (block, action) -> take(block).cut(size, action);
            return blocks.spread(
                            cut,
                            piece -> Blocks.evaluate(piece, model),
                            spread.get().tasks())
                    .aggregate(new Job.Of<>(pass::zero, pass::addTaken, FoldSums::merge));
        }

        @Override
        public FoldSums add(FoldSums sums, Block block) {
            return pass.addTaken(sums, Blocks.evaluate(take(block), target));
        }

        private Blocks.Taken take(Block block) {
            boolean whole = pass.span.equals(Timeline.Span.ALL);
            long first = pass.timeline.start(block.chain()) + block.start();
            boolean clear = leftOut == null || !leftOut.meets(first, first + block.size());
            boolean every = whole && clear && stride == 1 && first >= from && first + block.size() <= to;
            return Blocks.take(
                    block,
                    pass.timeline,
                    target,
                    every
                            ? Blocks.EVERY
                            : index -> index >= from
                                    && index < to
                                    && (stride == 1 || index % stride == 0)
                                    && (whole || pass.span.holds(pass.timeline.time(block.chain(), index)))
                                    && (clear || !leftOut.holds(index)));
        }
    }
}
