package warpbridge.internal.fit;

import java.util.List;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.PointsWithRatios;
import warpbridge.internal.engine.PointTasks;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Proposal;
import warpbridge.internal.target.Target;

/**
 * What one fold may fit on. None of it depends on the draws that the fold bridges, unless the user asks for no split.
 *
 * @param previous the fit of the fold before, if this fold may learn from it; or null
 * @param start the fit of a neighbouring problem, to start from in place of a search; or null
 * @param auxiliary the previous fold's auxiliary points, with their log ratios less log c; or null
 * @param distributed EM on more draws than the driver holds, if they were asked for; or null
 */
public record FittingDraws(
        Points training,
        Points heldOut,
        Fit previous,
        Fit start,
        PointsWithRatios auxiliary,
        DistributedEm distributed,
        Model model,
        RunSize run,
        long key) {
    /**
     * The whole run, as far as the fit depends on it.
     *
     * @param split false if the proposal is fitted once, for all the draws
     * @param evaluations planned for the whole run, at one a point
     */
    public record RunSize(long draws, boolean split, long evaluations, long evaluationsLeft) {}

    /** The density itself, for a fit that evaluates it. */
    public record Model(Target target, PointTasks tasks) {}

    /** Carries a proposal on by EM over all the fold's fitting draws, where they lie. */
    public interface DistributedEm {
        Mixture run(PenalisedEm em, Proposal start);
    }

    public FittingDraws withoutStart() {
        return new FittingDraws(training, heldOut, previous, null, auxiliary, distributed, model, run, key);
    }

    Points all() {
        return Points.join(List.of(training, heldOut));
    }

    /** The M-step that goes on from a fit. */
    MaximisationStep step(Fit fit, ScalePrior prior) {
        return MaximisationStep.of(fit.proposal().transport().forward(all()), prior)
                .withShrinkage(fit.shrinkage());
    }
}
