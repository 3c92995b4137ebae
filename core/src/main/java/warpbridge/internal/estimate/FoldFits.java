package warpbridge.internal.estimate;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.PointsWithRatios;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.engine.StageKey;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.fit.FittingDraws;
import warpbridge.internal.fit.PenalisedEm;
import warpbridge.internal.folds.FoldPlan;
import warpbridge.internal.output.FitCheckpoint;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Proposal;
import warpbridge.internal.verdict.Decision;
import warpbridge.run.InputException;
import warpbridge.run.Split;

/**
 * Gives each fold its proposal: gathers the draws that it may fit on, and hands them to the policy's fitter.
 *
 * @param independent a sample of other draws to fit on
 */
record FoldFits(Problem problem, RunState run, Optional<Points> independent) {
    /** @param previous the fit that this fold may learn from, whose auxiliary points {@code auxiliary} gives */
    Fit fit(int fold, Optional<Fit> previous, Supplier<PointsWithRatios> auxiliary) {
        List<String> coordinates = problem.target().coordinates();
        Supplier<Fit> work = () -> problem.policy()
                .fitter()
                .fit(draws(fold, previous.orElse(null), previous.isPresent() ? auxiliary.get() : null));
        Fit fit = problem.policy()
                .given(coordinates)
                .map(Fit::of)
                .orElseGet(() -> run.log()
                        .run(
                                "fit",
                                () -> FitCheckpoint.resumed(
                                        run.context().checkpoints(),
                                        problem.stage(StageKey.Kind.FIT, fold),
                                        coordinates,
                                        work),
                                done -> done.effort().evaluations()));
        run.log().countGradients(fit.effort().gradients());
        fit.decisions().forEach(run.log()::decide);
        Mixture mixture = fit.proposal().mixture();
        if (!fit.tried().isEmpty()) {
            run.log()
                    .decide(Decision.of(
                            "mixture in fold " + (fold + 1),
                            mixture.size() + " components, " + mixture.covarianceForm() + ", "
                                    + mixture.base().label(),
                            "held-out points chose it, from a search over %d forms",
                            fit.tried().size()));
        }
        return fit;
    }

    private FittingDraws draws(int index, Fit last, PointsWithRatios auxiliary) {
        FoldPlan plan = problem.plan();
        FoldPlan.Fold fold = plan.folds().get(index);
        Points training = within(fold.training(), fold);
        Points heldOut = within(fold.heldOut(), fold);
        int components = problem.settings().components().orElse(1);
        if (training.size() < Math.max(4, components) || heldOut.size() < 2) {
            throw new InputException(
                    "--draws",
                    "only " + training.size() + " draws are left to fit " + components + " components",
                    "Give more draws, raise --fit-draws or lower --components.");
        }
        return new FittingDraws(
                training,
                heldOut,
                last,
                problem.start().orElse(null),
                auxiliary,
                plan.fitsOnEngine(problem.settings()) && independent.isEmpty()
                        ? (em, start) -> onEngine(em, start, fold.fitting())
                        : null,
                new FittingDraws.Model(problem.target(), run.tasks()),
                new FittingDraws.RunSize(
                        plan.timeline().draws(),
                        plan.split() != Split.NONE,
                        problem.budget().expected(1),
                        run.log().left()),
                problem.key("fit", index));
    }

    /** The draws of a span, thinned in step with the fold's other fitting draws if L is set. */
    private Points within(Timeline.Span span, FoldPlan.Fold fold) {
        Points points = independent
                .map(other -> other.select(i -> span.holds((i % 400 + 0.5) / Math.min(400, other.size()))))
                .orElseGet(() -> problem.draws().within(span));
        return points.thinned((long) Math.ceil(problem.settings().fitDraws().orElse(Integer.MAX_VALUE)
                * span.length()
                / fold.fitting().length()));
    }

    private Mixture onEngine(PenalisedEm em, Proposal start, Timeline.Span span) {
        Timeline timeline = problem.plan().timeline();

        long stride = (long) Math.max(
                1,
                Math.ceil(timeline.draws()
                        * span.length()
                        / problem.settings().fitDraws().orElseThrow()));
        return CachedDraws.during(
                problem,
                DrawSource.Wanted.ALL,
                (chain, index) -> index % stride == 0 && span.holds(timeline.time(chain, index)),
                start.transport(),
                points -> em.run(
                                start.mixture(),
                                points,
                                fraction -> run.context().progress().report("fit on all draws", fraction))
                        .mixture());
    }
}
