package warpbridge.internal.estimate;

import java.util.Optional;
import warpbridge.internal.bridge.BridgeSample;
import warpbridge.internal.bridge.FoldEstimate;
import warpbridge.internal.diagnose.FailedPoints;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.PointsWithRatios;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.output.RunLog;
import warpbridge.internal.pass.AuxiliaryPass;
import warpbridge.internal.pass.FoldSums;
import warpbridge.internal.policy.Budget;
import warpbridge.internal.policy.Policy;
import warpbridge.internal.verdict.Decision;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.warp.MixtureBridge;
import warpbridge.internal.warp.ModelCalls;
import warpbridge.internal.warp.Warp;
import warpbridge.run.Method;
import warpbridge.run.Split;

/**
 * One fold of an estimate: its fit, its two samples and their bridge.
 *
 * @param method that ran, as the result names it
 * @param multiple of the first number of auxiliary draws that it now has, after this many further {@code rounds}
 */
record FoldRun(
        FoldPasses passes,
        Fit fit,
        Warp warp,
        String method,
        FoldPasses.Passed draws,
        AuxiliaryPass pass,
        FoldSums auxiliary,
        double multiple,
        int rounds,
        FoldEstimate solved) {
    /** Runs both passes, with a warp and an allowance that the policy has chosen. */
    static FoldRun of(FoldPasses passes, Fit fit, Warp wanted, Budget.Allowance allowance) {
        Problem problem = passes.problem();
        RunLog log = passes.run().log();
        boolean stratified = wanted.strata() == 1 || AuxiliaryPass.fits(allowance.auxiliary(), wanted.strata());
        if (!stratified) {
            log.decide(Decision.of(
                    "method",
                    Method.MIX.label(),
                    "%d auxiliary draws are too few for each component to have its own bridge",
                    allowance.auxiliary()));
        }
        Warp warp = stratified ? wanted : new MixtureBridge(wanted.evaluator());
        String method = warp.ownMethod().orElse((stratified ? problem.settings().method() : Method.MIX).label());
        log.expect(problem.budget().remaining(passes.index(), warp.cost(), allowance));
        double centre = problem.centre(fit);
        FoldPasses.Passed draws = passes.draws(warp, warp.strata(), centre, allowance.stride());
        long count = problem.budget()
                .afford(allowance.auxiliary(), warp.cost(), problem.budget().spendable(log.left()));
        log.decide(Decision.of(
                "auxiliary draws in fold " + (passes.index() + 1), Long.toString(count), allowance.reason()));
        AuxiliaryPass pass = new AuxiliaryPass(
                warp, problem.policy().quasiRandom(), centre, problem.key("auxiliary", passes.index()), count);
        FoldSums auxiliary = passes.auxiliary(pass, 0, 0, 1);
        return new FoldRun(
                passes,
                fit,
                warp,
                method,
                draws,
                pass,
                auxiliary,
                1,
                0,
                solve(passes, fit, centre, draws, pass.sample(auxiliary)));
    }

    private static FoldEstimate solve(
            FoldPasses passes, Fit fit, double centre, FoldPasses.Passed draws, BridgeSample auxiliary) {
        Policy policy = passes.problem().policy();
        return passes.run()
                .log()
                .run(
                        "solve",
                        () -> FoldEstimate.of(
                                centre,
                                draws.sample(),
                                auxiliary,
                                policy.settings().bridge(),
                                policy.drawsMayLackMass(),
                                fit.proposal().transport().followsGradient()));
    }

    /** With its auxiliary draws multiplied by a factor, or by as much as these evaluations allow. It is this fold if they allow nothing. */
    FoldRun grown(double factor, long evaluations) {
        double most = (double) (auxiliary.sums().count() + evaluations / warp.cost()) / pass.count();
        double next = Math.min(multiple * factor, most * (1 - 1e-12));
        if (next < 1.01 * multiple) {
            return this;
        }
        FoldSums all = pass.zero().merge(auxiliary).merge(passes.auxiliary(pass, rounds + 1, multiple, next));
        return new FoldRun(
                passes,
                fit,
                warp,
                method,
                draws,
                pass,
                all,
                next,
                rounds + 1,
                solve(passes, fit, solved.centre(), draws, pass.sample(all)));
    }

    /** The kept auxiliary points, with their log ratios to the fitted density less the estimate of log c. */
    PointsWithRatios keptAuxiliary() {
        Points points = auxiliary.kept(passes.problem().target().dimension()).points();
        return new PointsWithRatios(points, fit.proposal().logRatios(points)).less(solved.estimate());
    }

    /** What becomes of the points at which the model failed. It throws if they matter. */
    Optional<Finding> failedPoints() {
        Problem problem = passes.problem();
        RunLog log = passes.run().log();
        ModelCalls calls = new ModelCalls().merge(draws.sums().calls()).merge(auxiliary.calls());
        return calls.failures() == 0
                ? Optional.empty()
                : log.run(
                                "examine failed points",
                                () -> FailedPoints.of(
                                        calls,
                                        problem.target(),
                                        fit.proposal(),
                                        solved.estimate(),
                                        problem.draws().points().known(),
                                        log.left()),
                                FailedPoints::evaluations)
                        .finding();
    }

    /**
     * The fold's weight, before the weights are scaled to sum to 1. It uses only what was known before the fold was
     * bridged: weights from the folds' own errors would favour those that happened to miss their tails.
     */
    double weight() {
        double points = auxiliary.sums().count() + draws.sums().sums().count();
        return passes.problem().plan().split() == Split.FORWARD
                ? points / (1e-12 + Math.min(fit.loss().orElse(1), 1))
                : points;
    }
}
