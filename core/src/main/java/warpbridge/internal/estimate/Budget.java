package warpbridge.internal.estimate;

import java.util.List;
import warpbridge.internal.folds.FoldPlan;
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

    private final FoldPlan plan;
    private final Recipe recipe;
    private long allotted;

    /** A fold bridges one draw in {@code stride}, with this many auxiliary draws. */
    record Allowance(long stride, long auxiliary) {}

    Budget(FoldPlan plan, Recipe recipe) {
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
        long auxiliary = Math.min(
                auxiliary(plan, recipe, cost) - allotted, (left - drawsCost(plan, fold, cost) / stride) / cost);
        if (rest.size() > 1) {
            auxiliary = Math.round(auxiliary
                    * rest.get(0).share()
                    / rest.stream().mapToDouble(FoldPlan.Fold::share).sum());
            auxiliary = plan.leavesOutWindows() ? Math.min(auxiliary, PILOT) : auxiliary;
        }
        allotted += auxiliary;
        return new Allowance(stride, auxiliary);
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
