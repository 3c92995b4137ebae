package warpbridge.internal.estimate;

import warpbridge.internal.bridge.Side;
import warpbridge.internal.bridge.Sums;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.random.Keys;
import warpbridge.internal.target.Target;
import warpbridge.internal.warp.LogRatio;
import warpbridge.run.Settings;

/**
 * Puts the log ratios of draws into sums, by batch.
 *
 * @param keepOne one in this many draws is kept
 */
record DrawPass(
        LogRatio ratio,
        int strata,
        Timeline timeline,
        Timeline.Span span,
        int slots,
        double centre,
        long key,
        long keepOne)
        implements Tally.Pass<Points> {

    /** Batches cost memory for every stratum, and on a large input each is long enough to be nearly independent. */
    static int slots(Timeline timeline, long draws, int strata) {
        return timeline.slots(draws, draws > 100_000 ? Math.max(64, 256 / strata) : 512);
    }

    @Override
    public Tally zero() {
        return new Tally(new Sums(strata, timeline.series() * slots));
    }

    @Override
    public Tally add(Tally tally, Points draws) {
        for (Points slice : draws.slices()) {
            long[] indices = slice.indices();
            tally.add(
                    ratio.at(slice, key),
                    slice,
                    centre,
                    timeline.batches(indices, span, slots),
                    i -> keepOne == 1 || Keys.uniform(~key, indices[i]) * keepOne < 1);
        }
        return tally;
    }

    static Side side(Sums sums, int slots, Settings settings) {
        return new Side(
                sums, settings.isIndependent() ? Side.Dependence.INDEPENDENT : Side.Dependence.SERIES, slots, null);
    }

    /** The same pass over raw blocks: it takes one in {@code stride} of a fold's draws between two indices. */
    record Streamed(DrawPass pass, Target target, Windows leftOut, long from, long to, long stride)
            implements Tally.Pass<Block> {
        @Override
        public Tally zero() {
            return pass.zero();
        }

        @Override
        public Tally add(Tally tally, Block block) {
            boolean whole = pass.span.equals(Timeline.Span.ALL);
            Blocks.Taken taken = Blocks.take(
                    block,
                    pass.timeline,
                    target,
                    index -> index >= from
                            && index < to
                            && (stride == 1 || index % stride == 0)
                            && (whole || pass.span.holds(pass.timeline.time(block.chain(), index)))
                            && (leftOut == null || !leftOut.holds(index)));
            tally.count(taken.rows().length, taken.moved());
            return pass.add(tally, Blocks.evaluate(taken, target, index -> true));
        }
    }
}
