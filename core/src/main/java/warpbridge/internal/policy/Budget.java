package warpbridge.internal.policy;

import java.util.List;
import warpbridge.internal.draws.Points;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.folds.FoldPlan;
import warpbridge.internal.warp.Warp;
import warpbridge.run.InputException;
import warpbridge.run.Settings;

/** Shares evaluations of q between the folds, and between the draws and the auxiliary draws. */
public record Budget(FoldPlan plan, Policy policy) {
    /** With fewer on either side of a fold, no variance can be measured. */
    private static final int FEWEST_POINTS = 16;

    /**
     * The numbers that size a run. They were set by hand, on the cases of docs/accuracy.md.
     *
     * @param evaluationsEach the most that a run spends on each draw by default. NUTS takes tens of gradients for one, so the bridge stays the cheaper step
     * @param mostAuxiliary evaluations, past which the error is too small to matter. There is still one for each draw
     * @param mostInPilot auxiliary draws in a large input's first fold, which is there to improve the fit
     * @param enoughError by default a run stops here. It is a tenth of a percent of a Bayes factor
     * @param errorADimension or at this times the root of the dimension, if that is more: 0.002 for 1,000 parameters
     * @param fewestAuxiliary with a target error. By default there is one for each draw at least, so the error falls as they grow
     * @param optimism a run starts with the points that independent ones would need, over this. Sobol points need 1 to 50 times fewer
     * @param fitInEvaluations about the time of one more round of a fit, in evaluations of a small Stan model (brms on sleepstudy)
     * @param mostForTarget without a cap, the evaluations that a target error may take, or 100 n if that is more
     */
    record Tuning(
            int evaluationsEach,
            long mostAuxiliary,
            long mostInPilot,
            double enoughError,
            double errorADimension,
            long fewestAuxiliary,
            double optimism,
            long fitInEvaluations,
            long mostForTarget) {}

    private static final Tuning TUNING = new Tuning(25, 1 << 20, 20_000, 1e-3, 6e-5, 2000, 4, 10_000, 1 << 23);

    /** A fold bridges one draw in {@code stride}, with this many auxiliary draws. */
    public record Allowance(long stride, long auxiliary, String reason) {}

    /**
     * What the run has spent before a fold.
     *
     * @param preparing evaluations of the checks and the fits, as far as they come out of the default cost
     * @param auxiliary draws of the earlier folds
     */
    public record Spent(long preparing, long auxiliary) {
        /** The model's own gradients come out of the default cost. Differences are added to it. */
        public Spent plus(Fit fit) {
            long added = fit.effort().check().passed()
                    ? 0
                    : (long) ProposalChoice.DIFFERENCES
                            * fit.proposal().mixture().dimension();
            return new Spent(preparing + Math.max(0, fit.effort().evaluations() - added), auxiliary);
        }
    }

    /**
     * @param cost evaluations for each point
     * @param sample the driver's draws, which measure a proposal that was given
     * @param left evaluations under the cap
     */
    public Allowance allow(int fold, int cost, Fit fit, Points sample, Spent spent, long left) {
        List<FoldPlan.Fold> rest = plan.folds().subList(fold, plan.folds().size());
        long stride = stride(fold, cost, left / 2);
        long planned = auxiliary(cost);
        String reason = "as given";
        if (policy.settings().auxiliaryDraws().isEmpty()) {
            long usual = usual(cost, spent);
            long enough = policy.quasiRandom() ? enough(fit.lossOn(sample), sample.dimension()) : usual;
            long later = Math.round(
                    enough * rest.stream().mapToDouble(FoldPlan.Fold::share).sum());
            planned = Math.min(usual, spent.auxiliary + later);
            reason = !policy.quasiRandom()
                    ? "as many in all as the draws"
                    : planned < usual
                            ? "the proposal's loss shows that they may reach the error that is wanted"
                            : "what the default cost of " + TUNING.evaluationsEach + " evaluations a draw leaves";
        }
        long affordable = (left - drawsCost(fold, cost) / stride) / cost;
        long auxiliary = Math.min(planned - spent.auxiliary, affordable);
        reason = auxiliary == affordable ? "what the cap on evaluations leaves" : reason;
        if (rest.size() > 1) {
            auxiliary = Math.round(auxiliary
                    * rest.get(0).share()
                    / rest.stream().mapToDouble(FoldPlan.Fold::share).sum());
            auxiliary = plan.leavesOutWindows() ? Math.min(auxiliary, TUNING.mostInPilot) : auxiliary;
        }
        return new Allowance(stride, auxiliary, reason);
    }

    /** If l is normal, the error from m points is the root of (exp(var l) - 1) / m. */
    private long enough(double loss, int dimension) {
        double wanted = Math.expm1(2 * loss + Double.MIN_NORMAL)
                / TUNING.optimism
                / Math.pow(wantedError(policy.settings(), dimension), 2);
        long fewest = policy.settings().targetError().isPresent()
                ? TUNING.fewestAuxiliary
                : Math.max(TUNING.fewestAuxiliary, draws());
        // Draws that may lack mass cannot show how well a proposal fits.
        return Math.max(policy.drawsMayLackMass() ? 5 * draws() : fewest, (long) (wanted < 1e15 ? wanted : 1e15));
    }

    /** The standard error at which a run stops. */
    public static double wantedError(Settings settings, int dimension) {
        return settings.targetError()
                .orElse(Math.max(TUNING.enoughError, TUNING.errorADimension * Math.sqrt(dimension)));
    }

    /** The loss at which so few auxiliary draws reach the wanted error that a better fit would cost more than it saves. */
    static double enoughLoss(Settings settings, int dimension) {
        return Math.log1p(Math.pow(wantedError(settings, dimension), 2)
                        * Math.min(
                                TUNING.fitInEvaluations,
                                settings.maxEvaluations().orElse(Long.MAX_VALUE)))
                / 2;
    }

    /** The auxiliary draws of all folds that the default cost leaves. */
    private long usual(int cost, Spent spent) {
        return Math.max(
                auxiliary(cost) - FoldPlan.ceilDivide(spent.preparing, cost), Math.min(auxiliary(cost), draws()));
    }

    /** The evaluations that further auxiliary draws may take, once the folds have been bridged with so many {@code evaluations}. */
    public long forMore(Warp warp, Spent spent, long evaluations) {
        if (policy.settings().targetError().isPresent()) {
            return spendable(forTargetError() - evaluations);
        }
        boolean fixed = policy.settings().auxiliaryDraws().isPresent()
                || warp.ownMethod().isPresent();
        return fixed
                ? 0
                : Math.min(
                        spendable(policy.settings().maxEvaluations().orElse(Long.MAX_VALUE) - evaluations),
                        warp.cost() * (usual(warp.cost(), spent) - spent.auxiliary));
    }

    /** The evaluations that annealed paths may take: what the default cost leaves, or an eighth of what a target error may. */
    public long forPaths(Spent spent, long left) {
        long usual = Math.min(TUNING.evaluationsEach * draws(), draws() + 2 * TUNING.mostAuxiliary)
                - plan.sampleSize()
                - spent.preparing
                - Annealing.USUAL.tuningCost();
        return policy.settings().targetError().isPresent()
                ? Math.min(left / 2, Math.max(usual, Math.min(left, forTargetError()) / 8))
                : Math.min(left, usual);
    }

    /** The most evaluations of a run with a target error. */
    private long forTargetError() {
        return policy.settings().maxEvaluations().orElse(Math.max(TUNING.mostForTarget, 100 * draws()));
    }

    /** The folds share the paths' evaluations equally, and so do a fold's two sides while the draws last. A target error may need fewer. */
    public Allowance allowPaths(int fold, Paths chosen, Spent spent, long left) {
        int folds = plan.folds().size();
        double enough = Math.max(
                Annealing.USUAL.fewestPaths(),
                chosen.variance() / Math.pow(policy.settings().targetError().orElse(0), 2));
        long paths = Math.min(
                (long) (enough / folds),
                Math.min(forPaths(spent, left) / folds, left / (folds - fold))
                        / chosen.warp().cost());
        long draws = plan.bridgedDraws(plan.folds().get(fold));
        long stride = FoldPlan.ceilDivide(draws, Math.max(FEWEST_POINTS, paths / 2));
        return new Allowance(
                stride,
                policy.settings().auxiliaryDraws().orElse(folds * (paths - draws / stride - 1)) / folds,
                "the paths that the evaluations pay for");
    }

    /** The smallest stride at which the draws of this fold and the later ones cost no more than what is left. */
    public long stride(int fold, int cost, long left) {
        long stride = Math.max(1, FoldPlan.ceilDivide(drawsCost(fold, cost), Math.max(1, left)));
        if (stride > 1 && plan.bridgedDraws(plan.folds().get(plan.folds().size() - 1)) / stride < FEWEST_POINTS) {
            throw FoldPlan.capTooSmall();
        }
        return stride;
    }

    /** The auxiliary draws that a fold can still afford once its draws are paid for. */
    public long afford(long wanted, int cost, long left) {
        long auxiliary = Math.min(wanted, left / cost);
        if (auxiliary < FEWEST_POINTS) {
            throw policy.settings().auxiliaryDraws().isPresent() && left / cost >= 10 * FEWEST_POINTS
                    ? new InputException("--auxiliary-draws", "too few to measure an error", "Give at least 100.")
                    : FoldPlan.capTooSmall();
        }
        return auxiliary;
    }

    /** What the bridge may spend of the evaluations that are left. A hundredth of a cap is kept to examine points that fail. */
    public long spendable(long left) {
        return left - Math.min(100, policy.settings().maxEvaluations().orElse(0) / 100);
    }

    /** About the evaluations of a fold with this allowance, and of the later ones. */
    public long remaining(int fold, int cost, Allowance allowance) {
        long later = fold + 1 == plan.folds().size()
                ? 0
                : Math.max(
                        allowance.auxiliary, policy.settings().auxiliaryDraws().orElse(draws()) - allowance.auxiliary);
        return drawsCost(fold, cost) / allowance.stride + cost * (allowance.auxiliary + later);
    }

    /** The evaluations of a whole run at this cost for each point. */
    public long expected(int cost) {
        return Math.min(
                plan.sampleSize() / plan.evaluated() + drawsCost(0, cost) + cost * auxiliary(cost),
                policy.settings().maxEvaluations().orElse(Long.MAX_VALUE));
    }

    /** The auxiliary draws of all folds, when there is no cap. */
    private long auxiliary(int cost) {
        long spare = TUNING.evaluationsEach * draws() - plan.sampleSize() - drawsCost(0, cost);
        return policy.settings()
                .auxiliaryDraws()
                .orElse(
                        policy.quasiRandom()
                                ? Math.max(draws(), Math.min(spare, TUNING.mostAuxiliary) / cost)
                                : draws());
    }

    /** The sample's own evaluations are paid for already. */
    private long drawsCost(int from, int cost) {
        return plan.folds().stream()
                .skip(from)
                .mapToLong(fold -> plan.bridgedDraws(fold) * (fold.streamed() ? cost : cost - 1))
                .sum();
    }

    private long draws() {
        return plan.timeline().draws();
    }
}
