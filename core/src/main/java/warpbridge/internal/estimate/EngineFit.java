package warpbridge.internal.estimate;

import java.util.Arrays;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.fit.MaximisationStep;
import warpbridge.internal.fit.PenalisedEm;
import warpbridge.internal.proposal.MarginalSplines;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.target.Target;

/** Carries a fit on from the driver's sample to more draws than the driver holds, by EM on the engine. */
final class EngineFit {
    private static final int ITERATIONS = 20;

    private EngineFit() {}

    static Mixture run(Problem problem, FoldPlan.Fold fold, Fit start, MaximisationStep penalty) {
        Timeline timeline = problem.plan.timeline();
        Target target = problem.target;
        MarginalSplines marginals = start.proposal().marginals();
        Timeline.Span span = fold.fitting();
        long stride = (long) Math.max(
                1,
                Math.ceil(timeline.draws()
                        * span.length()
                        / problem.settings.fitDraws().orElseThrow()));
        double scale =
                1 / Arrays.stream(problem.sample.points().weights()).average().orElseThrow();
        try (Partitioned<Block> blocks = problem.draws.blocks(DrawSource.Wanted.ALL);
                Partitioned<Points> points = blocks.cache(block -> {
                    Points free = Blocks.take(
                                    block,
                                    timeline,
                                    target,
                                    index -> index % stride == 0 && span.holds(timeline.time(block.chain(), index)))
                            .points();
                    return marginals
                            .forward(free)
                            .withWeights(Arrays.stream(free.weights())
                                    .map(w -> w * scale)
                                    .toArray());
                })) {
            return new PenalisedEm(penalty, ITERATIONS, problem.settings.isPaper() ? 1e-6 : 1e-5)
                    .run(
                            start.proposal().mixture(),
                            points,
                            fraction -> problem.context.progress().report("fit on all draws", fraction))
                    .mixture();
        }
    }
}
