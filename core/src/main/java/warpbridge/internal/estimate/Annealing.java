package warpbridge.internal.estimate;

import java.util.Optional;
import warpbridge.internal.draws.Points;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.fit.conditional.HeldOutLoss;
import warpbridge.internal.proposal.ConditionalWarp;
import warpbridge.internal.warp.AnnealedBridge;
import warpbridge.internal.warp.LogRatioEvaluator;
import warpbridge.run.Split;

/**
 * Decides whether a fit needs the annealed bridge, and with how many steps. With v the variance of l and t the moves that it
 * takes l to forget its value, N evaluations give an error of about sqrt(v t / N) however they are cut into paths. The plain
 * bridge's error grows as exp(v / 16) and cannot fall below what the draws allow.
 */
final class Annealing {
    /** The variances at which the two errors cross, for a normal l and 4,000 draws: with a gradient, and without. */
    private static final double GUIDED_VARIANCE = 12;

    private static final double BLIND_VARIANCE = 40;

    /** A target error needs auxiliary draws that can reach it alone. Their weights have a variance of exp(v) - 1. */
    private static final double PURSUED_VARIANCE = 4;

    /** Paths in the whole run at least, so that each fold has a few dozen on each side to measure an error with. */
    private static final int FEWEST_PATHS = 400;

    private static final int TUNING_DRAWS = 32;

    /** The evaluations that it takes to set the moves' angle. */
    static final long TUNING = TUNING_DRAWS * (AnnealedBridge.TUNING_MOVES + 1L);

    private final Problem problem;
    private Fit last;
    private Optional<AnnealedBridge> bridge = Optional.empty();

    Annealing(Problem problem) {
        this.problem = problem;
    }

    /** @param available evaluations for all the paths of the run */
    Optional<AnnealedBridge> of(Fit fit, int fold, long available) {
        if (!(problem.recipe.mayAnneal() && fit.proposal().transport() instanceof ConditionalWarp)) {
            return Optional.empty();
        }
        // A later fold that keeps the warp keeps its paths too.
        if (last == null || problem.plan.split() != Split.FORWARD) {
            bridge = choose(fit, fold, available);
        }
        last = fit;
        return bridge;
    }

    private Optional<AnnealedBridge> choose(Fit fit, int fold, long available) {
        Points draws = problem.within(problem.plan.folds().get(fold).fitting()).known();
        double variance = 2 * (fit.isRefitted() ? fit.loss() : HeldOutLoss.of(fit.proposal(), draws.thinned(400)));
        boolean guided = problem.target.hasGradient() && fit.effort().wrongGradient() == null;
        double worthwhile = problem.settings.targetError().isPresent()
                ? PURSUED_VARIANCE
                : guided ? GUIDED_VARIANCE : BLIND_VARIANCE;
        if (!(variance > worthwhile) || available < 8 * FEWEST_PATHS) {
            return Optional.empty();
        }
        LogRatioEvaluator evaluator = new LogRatioEvaluator(fit.proposal(), problem.target);
        Points some = draws.thinned(TUNING_DRAWS);
        double angle = problem.ledger.run(
                "tune annealing",
                () -> AnnealedBridge.tunedAngle(evaluator, guided, some, problem.key("angle", fold)),
                found -> (AnnealedBridge.TUNING_MOVES + 1L) * some.size());
        // A move forgets about angle^2 of a quadratic l, so the work has a variance near 2 v / (steps angle^2). Aim at
        // 2.
        double steps = variance / (angle * angle);
        return Optional.of(new AnnealedBridge(
                evaluator, (int) Math.max(4, Math.min(steps, available / FEWEST_PATHS)), angle, guided));
    }
}
