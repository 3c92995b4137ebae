package warpbridge.internal.estimate;

import java.util.List;
import java.util.function.Supplier;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.PointsWithRatios;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.fit.FittingDraws;
import warpbridge.internal.fit.PenalisedEm;
import warpbridge.internal.folds.FoldPlan;
import warpbridge.internal.output.FitCheckpoint;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Proposal;
import warpbridge.run.InputException;
import warpbridge.run.Settings;
import warpbridge.run.Split;

/** Gives each fold its proposal: gathers the draws that it may fit on, and hands them to the recipe's fitter. */
final class FoldFits {
    private final Problem problem;
    private final Settings settings;
    /** A sample of other draws to fit on, or null. */
    private final Points independent;

    FoldFits(Problem problem, Points independent) {
        this.problem = problem;
        this.independent = independent;
        settings = problem.settings;
    }

    /** {@code last} and {@code auxiliary} are the fit and the auxiliary points of the fold before, or null. */
    Fit fit(int fold, Fit last, Supplier<PointsWithRatios> auxiliary) {
        List<String> coordinates = problem.target.coordinates();
        boolean learns = last != null && problem.plan.split() == Split.FORWARD;
        Supplier<Fit> work =
                () -> problem.recipe.fitter().fit(draws(fold, learns ? last : null, learns ? auxiliary.get() : null));
        return problem.recipe
                .given(coordinates)
                .map(Fit::of)
                .orElseGet(() -> problem.ledger.run(
                        "fit",
                        () -> FitCheckpoint.resumed(
                                problem.context.checkpoints(), problem.checkpoint("fit", fold), coordinates, work),
                        fit -> fit.effort().evaluations()));
    }

    private FittingDraws draws(int index, Fit last, PointsWithRatios auxiliary) {
        FoldPlan plan = problem.plan;
        FoldPlan.Fold fold = plan.folds().get(index);
        Points training = within(fold.training(), fold);
        Points heldOut = within(fold.heldOut(), fold);
        int components = settings.components().orElse(1);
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
                auxiliary,
                plan.fitsOnEngine(settings) && independent == null
                        ? (em, start) -> onEngine(em, start, fold.fitting())
                        : null,
                new FittingDraws.Model(problem.target, problem.tasks, problem.draws.divergences() > 0),
                new FittingDraws.RunSize(
                        plan.timeline().draws(),
                        plan.split() != Split.NONE,
                        Budget.expected(plan, problem.recipe, 1),
                        problem.ledger.left()),
                problem.key("fit", index));
    }

    /** The draws of a span, thinned in step with the fold's other fitting draws if L is set. */
    private Points within(Timeline.Span span, FoldPlan.Fold fold) {
        Points points = independent == null
                ? problem.within(span)
                : independent.select(i -> span.holds((i % 400 + 0.5) / Math.min(400, independent.size())));
        return points.thinned((long) Math.ceil(settings.fitDraws().orElse(Integer.MAX_VALUE)
                * span.length()
                / fold.fitting().length()));
    }

    private Mixture onEngine(PenalisedEm em, Proposal start, Timeline.Span span) {
        Timeline timeline = problem.plan.timeline();

        long stride = (long) Math.max(
                1,
                Math.ceil(timeline.draws() * span.length() / settings.fitDraws().orElseThrow()));
        return CachedDraws.during(
                problem,
                DrawSource.Wanted.ALL,
                (chain, index) -> index % stride == 0 && span.holds(timeline.time(chain, index)),
                start.transport(),
                points -> em.run(
                                start.mixture(),
                                points,
                                fraction -> problem.context.progress().report("fit on all draws", fraction))
                        .mixture());
    }
}
