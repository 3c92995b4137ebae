package warpbridge.internal.folds;

import java.util.Arrays;
import java.util.function.LongPredicate;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.FreePoints;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.target.Target;
import warpbridge.run.InputException;

/** Takes some draws of a block to free coordinates. */
public final class Blocks {
    private Blocks() {}

    /** Draws in free coordinates, with the rows of the block that they were. */
    public record Taken(Points points, Block block, int[] rows, int moved) {}

    /** The draws of positive weight whose index passes the test. Only they are checked against their bounds. */
    public static Taken take(Block block, Timeline timeline, Target target, LongPredicate test) {
        long first = timeline.start(block.chain()) + block.start();
        double[] weights = block.weights();
        int[] rows = Points.where(block.size(), i -> test.test(first + i) && (weights == null || weights[i] > 0));
        if (rows.length == 0) {
            return new Taken(Points.empty(target.dimension()), block, rows, 0);
        }
        Block part = rows.length == block.size()
                ? block
                : new Block(
                        block.chain(),
                        block.start(),
                        Points.gather(block.columns(), rows),
                        null,
                        null,
                        i -> block.origin().of(rows[i]));
        FreePoints free = target.toFree(part);
        long[] indices = new long[rows.length];
        Arrays.setAll(indices, i -> first + rows[i]);
        double[] kept = weights == null ? Points.filled(rows.length, 1) : Points.gather(weights, rows);
        return new Taken(
                new Points(free.points(), Points.filled(rows.length, Double.NaN), kept, indices),
                block,
                rows,
                free.moved());
    }

    /** The same draws with log q at those that pass the test. A draw cannot lie where its density is zero. */
    public static Points evaluate(Taken taken, Target target, LongPredicate test) {
        Points points = taken.points;
        int[] rows = Points.where(points.size(), i -> test.test(points.indices()[i]));
        if (rows.length == 0) {
            return points;
        }
        double[] values =
                target.logDensity(rows.length == points.size() ? points.x() : Points.gather(points.x(), rows));
        double[] logQ = points.logQ().clone();
        for (int i = 0; i < rows.length; i++) {
            if (values[i] == Double.NEGATIVE_INFINITY) {
                throw new InputException(
                        taken.block.origin().of(taken.rows[rows[i]]),
                        "the model's density is zero at this draw, so the draws are not from this model",
                        "Check the model's bounds and data against the sampler's, and compute the density in logarithms throughout.");
            }
            logQ[rows[i]] = values[i];
        }
        return points.with(points.x(), logQ);
    }
}
