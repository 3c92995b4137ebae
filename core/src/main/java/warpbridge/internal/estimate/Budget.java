package warpbridge.internal.estimate;

import java.util.List;
import warpbridge.internal.fit.ConditionalFitter;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.folds.FoldPlan;
import warpbridge.internal.proposal.ConditionalWarp;
import warpbridge.run.InputException;

/** Shares evaluations of q between the folds, and between the draws and the auxiliary draws. */
final class Budget {
    /** The default cost. Sampling a draw by NUTS takes tens of gradients, so the bridge stays the cheaper step. */
    private static final int EVALUATIONS_A_DRAW = 25;
    /** Past this many auxiliary evaluations, and one for each draw, the error is too small to matter. */
    private static final long PLENTY = 1 << 20;
    /** The most auxiliary draws of a large input's first fold, which is there to improve the fit. */
    private static final long PILOT = 20_000;

    /** With fewer on either side of a fold, no variance can be measured. */
    private static final int FEWEST_POINTS = 16;

    /** A conditional warp stops at an error of this times the root of the dimension, which is 0.002 for 1,000 parameters. */
    private static final double ENOUGH = 6e-5;
    /** It takes two to six auxiliary draws for each draw at least: as many as make this many numbers, a second's work. */
    private static final long CHEAP = 5_000_000;

    /** Without a cap, a target error is pursued up to this many evaluations, or 100 for each draw if that is more. */
    private static final long PURSUIT = 1 << 23;

    private final FoldPlan plan;
    private final Recipe recipe;
    private long allotted;
    private long fitting;
    private long enough = Long.MAX_VALUE;

    /** A fold bridges one draw in {@code stride}, with this many auxiliary draws. */
    record Allowance(long stride, long auxiliary) {}

    /** @param checking evaluations that the checks of the draws took */
    Budget(FoldPlan plan, Recipe recipe, long checking) {
        fitting = checking;
        this.plan = plan;
        this.recipe = recipe;
    }

    /**
     * Called for each fold in turn.
     *
     * @param cost evaluations for each point
     * @param left evaluations under the cap
     */
    Allowance allow(int fold, int cost, long left) {
        List<FoldPlan.Fold> rest = plan.folds().subList(fold, plan.folds().size());
        long stride = stride(plan, fold, cost, left / 2);
        long planned = auxiliary(plan, recipe, cost);
        if (recipe.settings().auxiliaryDraws().isEmpty()) {
            planned = Math.max(
                    Math.min(enough, planned - FoldPlan.ceilDivide(fitting, cost)),
                    Math.min(planned, plan.timeline().draws()));
        }
        long auxiliary = Math.min(planned - allotted, (left - drawsCost(plan, fold, cost) / stride) / cost);
        if (rest.size() > 1) {
            auxiliary = Math.round(auxiliary
                    * rest.get(0).share()
                    / rest.stream().mapToDouble(FoldPlan.Fold::share).sum());
            auxiliary = plan.leavesOutWindows() ? Math.min(auxiliary, PILOT) : auxiliary;
        }
        allotted += auxiliary;
        return new Allowance(stride, auxiliary);
    }

    /** The evaluations that annealed paths may take: what the default cost leaves, or an eighth of what a target error may. */
    long forPaths(long left) {
        long n = plan.timeline().draws();
        long usual = Math.min(EVALUATIONS_A_DRAW * n, n + 2 * PLENTY) - plan.sampleSize() - fitting - Annealing.TUNING;
        return recipe.settings().targetError().isPresent()
                ? Math.min(left / 2, Math.max(usual, Math.min(left, pursuit()) / 8))
                : Math.min(left, usual);
    }

    /** The most evaluations in pursuit of a target error. */
    long pursuit() {
        return recipe.settings()
                .maxEvaluations()
                .orElse(Math.max(PURSUIT, 100 * plan.timeline().draws()));
    }

    /** The folds share the paths' evaluations equally, and so do a fold's two sides while the draws last. */
    Allowance allowPaths(int fold, int cost, long forPaths, long left) {
        long paths =
                Math.min(forPaths / plan.folds().size(), left / (plan.folds().size() - fold)) / cost;
        long draws = plan.bridgedDraws(plan.folds().get(fold));
        long stride = FoldPlan.ceilDivide(draws, Math.max(FEWEST_POINTS, paths / 2));
        return new Allowance(
                stride,
                recipe.settings().auxiliaryDraws().orElse(plan.folds().size() * (paths - draws / stride - 1))
                        / plan.folds().size());
    }

    /** Allows for what a fold's fit cost, and for how well it did. After a sampler that diverged, only auxiliary draws can tell that. */
    void after(Fit fit, boolean divergent) {
        // The model's own gradients come out of the default cost. Differences are added to it.

        long added = fit.effort().byDifferences()
                ? (long) ConditionalFitter.DIFFERENCES
                        * fit.proposal().mixture().dimension()
                : 0;
        fitting += Math.max(0, fit.effort().evaluations() - added);
        if (fit.proposal().transport() instanceof ConditionalWarp warp && !divergent) {
            // If l is normal, the error from m points is the root of (exp(var l) - 1) / m.
            double wanted = Math.expm1(2 * fit.loss()) / (ENOUGH * ENOUGH * warp.size());
            enough = (long) Math.max(
                    wanted,
                    Math.max(
                            2 * plan.timeline().draws(),
                            Math.min(CHEAP / warp.size(), 6 * plan.timeline().draws())));
        }
    }

    /** The smallest stride at which the draws of this fold and the later ones cost no more than what is left. */
    static long stride(FoldPlan plan, int fold, int cost, long left) {
        long stride = Math.max(1, FoldPlan.ceilDivide(drawsCost(plan, fold, cost), Math.max(1, left)));
        if (stride > 1 && plan.bridgedDraws(plan.folds().get(plan.folds().size() - 1)) / stride < FEWEST_POINTS) {
            throw FoldPlan.capTooSmall();
        }
        return stride;
    }

    /** The auxiliary draws that a fold can still afford once its draws are paid for. */
    long afford(long wanted, int cost, long left) {
        long auxiliary = Math.min(wanted, left / cost);
        if (auxiliary < FEWEST_POINTS) {
            throw recipe.settings().auxiliaryDraws().isPresent() && left / cost >= 10 * FEWEST_POINTS
                    ? new InputException("--auxiliary-draws", "too few to measure an error", "Give at least 100.")
                    : FoldPlan.capTooSmall();
        }
        return auxiliary;
    }

    /** The evaluations of a whole run at this cost for each point. */
    static long expected(FoldPlan plan, Recipe recipe, int cost) {
        long total =
                plan.sampleSize() / plan.evaluated() + drawsCost(plan, 0, cost) + cost * auxiliary(plan, recipe, cost);
        return Math.min(total, recipe.settings().maxEvaluations().orElse(Long.MAX_VALUE));
    }

    /** The auxiliary draws of all folds, when there is no cap. */
    private static long auxiliary(FoldPlan plan, Recipe recipe, int cost) {
        long n = plan.timeline().draws();
        long spare = EVALUATIONS_A_DRAW * n - plan.sampleSize() - drawsCost(plan, 0, cost);
        return recipe.settings()
                .auxiliaryDraws()
                .orElse(recipe.quasiRandom() ? Math.max(n, Math.min(spare, PLENTY) / cost) : n);
    }

    /** The sample's own evaluations are paid for already. */
    private static long drawsCost(FoldPlan plan, int from, int cost) {
        return plan.folds().stream()
                .skip(from)
                .mapToLong(fold -> plan.bridgedDraws(fold) * (fold.streamed() ? cost : cost - 1))
                .sum();
    }
}
