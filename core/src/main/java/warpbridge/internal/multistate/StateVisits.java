package warpbridge.internal.multistate;

import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.engine.Job;
import warpbridge.internal.engine.Partitioned;

/** Tells chains that move between states, as replicas do, from those that are at each state once or at every step. */
public final class StateVisits {
    /** Steps that a chain's draws of a state span, for each draw. It is 1 if the chain never leaves, and 2 or more if it does. */
    private static final double MOVING = 1.5;

    private StateVisits() {}

    /** One pass. */
    public static boolean chainsMove(DrawSource source, StateColumns columns) {
        try (Partitioned<Block> blocks = source.blocks(DrawSource.Wanted.ALL)) {
            int width = columns.values();
            double[] sums = blocks.aggregate(new Job.Of<Block, double[]>(
                    () -> new double[2], (sum, block) -> add(sum, block, width), StateVisits::merge));
            return sums[0] > MOVING * sums[1];
        }
    }

    /** Sums the steps spanned, in units of the shortest, and the steps taken. */
    private static double[] add(double[] sums, Block block, int width) {
        for (StateRows rows : StateRows.of(block, width)) {
            double shortest = Double.POSITIVE_INFINITY;
            for (int i = 1; i < rows.size(); i++) {
                shortest = Math.min(shortest, rows.times[i] - rows.times[i - 1]);
            }
            merge(sums, new double[] {(rows.times[rows.size() - 1] - rows.times[0]) / shortest, rows.size() - 1});
        }
        return sums;
    }

    private static double[] merge(double[] left, double[] right) {
        left[0] += right[0];
        left[1] += right[1];
        return left;
    }
}
