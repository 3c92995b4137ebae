package warpbridge.internal.folds;

import java.io.Serializable;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.FreePoints;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.target.Coordinates;
import warpbridge.internal.target.Fault;
import warpbridge.internal.target.Target;
import warpbridge.internal.target.constrain.Constraint;
import warpbridge.run.InputException;

/** Takes some draws of a block to free coordinates. */
public final class Blocks {
    /** The test that takes every draw, and is never called. */
    public static final LongPredicate EVERY = index -> true;

    private Blocks() {}

    /** Draws in free coordinates, with the rows of the block that they were. */
    public record Taken(Points points, Block.Origin origin, int[] rows, int moved) implements Serializable {
        /** The same draws, this many at a time. Each piece names its own draws, so that it travels without the rest. */
        public void cut(int size, Consumer<Taken> action) {
            for (int from = 0; from < rows.length; from += size) {
                int[] some = IntStream.range(from, Math.min(rows.length, from + size))
                        .toArray();
                String[] places =
                        IntStream.of(some).mapToObj(i -> origin.of(rows[i])).toArray(String[]::new);
                int[] own = IntStream.range(0, some.length).toArray();
                action.accept(new Taken(points.rows(some), i -> places[i], own, from == 0 ? moved : 0));
            }
        }
    }

    /** The draws of positive weight whose index passes the test. Only they are checked against their bounds. */
    public static Taken take(Block block, Timeline timeline, Coordinates target, LongPredicate test) {
        long first = timeline.start(block.chain()) + block.start();
        double[] weights = block.weights();
        int size = timeline.uses(block.chain()) ? block.size() : 0;
        int[] rows = test == EVERY && weights == null
                ? Constraint.range(0, size)
                : Points.where(size, i -> test.test(first + i) && (weights == null || weights[i] > 0));
        if (rows.length == 0) {
            return new Taken(Points.empty(target.dimension()), block.origin(), rows, 0);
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
        for (int i = 0; i < rows.length; i++) {
            indices[i] = first + rows[i];
        }
        double[] kept = weights == null ? Points.filled(rows.length, 1) : Points.gather(weights, rows);
        return new Taken(
                new Points(free.points(), Points.filled(rows.length, Double.NaN), kept, indices),
                block.origin(),
                rows,
                free.moved());
    }

    /** The same draws with log q. */
    public static Taken evaluate(Taken taken, Target target) {
        Points points = taken.points;
        if (points.size() == 0) {
            return taken;
        }
        Points known = points.with(points.x(), target.logDensity(points.x()));
        refuseZeros(known, target, i -> taken.origin.of(taken.rows[i]));
        return new Taken(known, taken.origin, taken.rows, taken.moved);
    }

    /** A draw cannot lie where its density is zero. */
    static void refuseZeros(Points draws, Target target, Block.Origin origin) {
        int[] zeros = Points.allFinite(draws.logQ())
                ? new int[0]
                : Points.where(draws.size(), i -> draws.logQ()[i] == Double.NEGATIVE_INFINITY);
        if (zeros.length > 0) {
            // Far out, or in Stan, a fault counts as a zero. At a draw it is the cause.
            Fault reason = target.evaluate(Points.gather(draws.x(), new int[] {zeros[0]}), false)
                    .faults()
                    .get(0);
            if (reason != null) {
                throw target.refusal(reason, draws.x(), zeros[0]);
            }
            if (zeros.length == draws.size() && !target.infiniteData().isEmpty()) {
                throw new InputException(
                        "the data",
                        String.join(", ", target.infiniteData())
                                + " holds an infinite value, and the model's density is zero at every draw tried",
                        "Correct that value. If it is meant, check that the draws are from this model.");
            }
            throw new InputException(
                    origin.of(zeros[0]),
                    "the model's density is zero at this draw, so the draws are not from this model",
                    "Check the model's bounds and data against the sampler's, and compute the density in logarithms throughout.");
        }
    }
}
