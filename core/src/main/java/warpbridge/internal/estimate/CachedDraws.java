package warpbridge.internal.estimate;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.Function;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.folds.Blocks;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.proposal.Transport;
import warpbridge.internal.target.Target;

/** Keeps some of a problem's draws on the engine for EM, in a mixture's coordinates and with a mean weight near 1. */
final class CachedDraws {
    private CachedDraws() {}

    /** Which draws are kept. It goes to the executors. */
    @FunctionalInterface
    interface Choice extends Serializable {
        boolean keeps(int chain, long index);
    }

    /** The draws are released when the work ends. */
    static <R> R during(
            Problem problem,
            DrawSource.Wanted wanted,
            Choice choice,
            Transport transport,
            Function<Partitioned<Points>, R> work) {
        Timeline timeline = problem.plan().timeline();
        Target target = problem.target();
        double scale =
                1 / Arrays.stream(problem.draws().points().weights()).average().orElseThrow();
        try (Partitioned<Block> blocks = problem.draws().source().blocks(wanted);
                Partitioned<Points> points = blocks.cache(block -> {
                    Points free = Blocks.take(block, timeline, target, index -> choice.keeps(block.chain(), index))
                            .points();
                    return transport.forward(free).withWeights(Tabulate.doubles(free.weights(), w -> w * scale));
                })) {
            return work.apply(points);
        }
    }
}
