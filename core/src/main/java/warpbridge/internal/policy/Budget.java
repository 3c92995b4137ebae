package warpbridge.internal.policy;

import java.util.List;
import warpbridge.internal.draws.Points;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.folds.FoldPlan;
import warpbridge.run.InputException;

/** Shares evaluations of q between the folds, and between the draws and the auxiliary draws. */
public record Budget(FoldPlan plan, Policy policy) {
    /** With fewer on either side of a fold, no variance can be measured. */
    private static final int FEWEST_POINTS = 16;

    /**
     * The numbers that size a run. They were set by hand, on the cases of docs/accuracy.md.
     *
     * @param evaluationsEach the default cost for each draw. NUTS takes tens of gradients for one, so the bridge stays the cheaper step
     * @param mostAuxiliary evaluations, past which the error is too small to matter. There is still one for each draw
     * @param mostInPilot auxiliary draws in a large input's first fold, which is there to improve the fit
     * @param warpError a conditional warp stops at an error of this times the root of the dimension: 0.002 for 1,000 parameters
     * @param cheapValues it has 2 n auxiliary draws at least, or up to 6 n while they hold fewer numbers than this, a second's work
     * @param mostForTarget without a cap, the evaluations that a target error may take, or 100 n if that is more
     */
    record Tuning(
            int evaluationsEach,
            long mostAuxiliary,
            long mostInPilot,
            double warpError,
            long cheapValues,
            long mostForTarget) {
        /** Draws that may lack mass cannot show how well a warp fits, so it then never stops early. */
        static Tuning of(boolean drawsMayLackMass) {
            return new Tuning(25, 1 << 20, 20_000, drawsMayLackMass ? 0 : 6e-5, 5_000_000, 1 << 23);
        }
    }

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
            long usual = planned - FoldPlan.ceilDivide(spent.preparing, cost);
            long enough = fit.proposal().transport().followsGradient()
                    ? enough(fit.lossOn(sample), sample.dimension())
                    : Long.MAX_VALUE;
            planned = Math.max(Math.min(enough, usual), Math.min(planned, draws()));
            reason = !policy.quasiRandom()
                    ? "as many in all as the draws"
                    : enough < usual
                            ? "the warp's loss shows that more would gain little"
                            : "what the default cost of " + tuning().evaluationsEach + " evaluations a draw leaves";
        }
        long affordable = (left - drawsCost(fold, cost) / stride) / cost;
        long auxiliary = Math.min(planned - spent.auxiliary, affordable);
        reason = auxiliary == affordable ? "what the cap on evaluations leaves" : reason;
        if (rest.size() > 1) {
            auxiliary = Math.round(auxiliary
                    * rest.get(0).share()
                    / rest.stream().mapToDouble(FoldPlan.Fold::share).sum());
            auxiliary = plan.leavesOutWindows() ? Math.min(auxiliary, tuning().mostInPilot) : auxiliary;
        }
        return new Allowance(stride, auxiliary, reason);
    }

    /** If l is normal, the error from m points is the root of (exp(var l) - 1) / m. */
    private long enough(double loss, int dimension) {
        double wanted =
                Math.expm1(2 * loss + Double.MIN_NORMAL) / (tuning().warpError * tuning().warpError * dimension);
        return (long) Math.max(wanted, Math.max(2 * draws(), Math.min(tuning().cheapValues / dimension, 6 * draws())));
    }

    /** The evaluations that annealed paths may take: what the default cost leaves, or an eighth of what a target error may. */
    public long forPaths(Spent spent, long left) {
        long usual = Math.min(tuning().evaluationsEach * draws(), draws() + 2 * tuning().mostAuxiliary)
                - plan.sampleSize()
                - spent.preparing
                - Annealing.USUAL.tuningCost();
        return policy.settings().targetError().isPresent()
                ? Math.min(left / 2, Math.max(usual, Math.min(left, forTargetError()) / 8))
                : Math.min(left, usual);
    }

    /** The most evaluations of a run with a target error. */
    public long forTargetError() {
        return policy.settings().maxEvaluations().orElse(Math.max(tuning().mostForTarget, 100 * draws()));
    }

    /** The folds share the paths' evaluations equally, and so do a fold's two sides while the draws last. */
    public Allowance allowPaths(int fold, int cost, Spent spent, long left) {
        int folds = plan.folds().size();
        long paths = Math.min(forPaths(spent, left) / folds, left / (folds - fold)) / cost;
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

    /** The evaluations of a whole run at this cost for each point. */
    public long expected(int cost) {
        return Math.min(
                plan.sampleSize() / plan.evaluated() + drawsCost(0, cost) + cost * auxiliary(cost),
                policy.settings().maxEvaluations().orElse(Long.MAX_VALUE));
    }

    /** The auxiliary draws of all folds, when there is no cap. */
    private long auxiliary(int cost) {
        long spare = tuning().evaluationsEach * draws() - plan.sampleSize() - drawsCost(0, cost);
        return policy.settings()
                .auxiliaryDraws()
                .orElse(
                        policy.quasiRandom()
                                ? Math.max(draws(), Math.min(spare, tuning().mostAuxiliary) / cost)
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

    private Tuning tuning() {
        return Tuning.of(policy.drawsMayLackMass());
    }
}
