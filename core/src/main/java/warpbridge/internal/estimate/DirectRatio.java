package warpbridge.internal.estimate;

import java.util.ArrayList;
import java.util.List;
import warpbridge.internal.bridge.BridgeVariance;
import warpbridge.internal.bridge.FoldEstimate;
import warpbridge.internal.bridge.PooledEstimate;
import warpbridge.internal.diagnose.BridgeChecks;
import warpbridge.internal.diagnose.DivergenceCheck;
import warpbridge.internal.diagnose.Mismatch;
import warpbridge.internal.diagnose.WarningCode;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.engine.Context;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.output.CostLedger;
import warpbridge.internal.output.Plots;
import warpbridge.internal.output.ResultAssembly;
import warpbridge.internal.output.TypedResult;
import warpbridge.internal.pass.FoldSums;
import warpbridge.internal.target.Target;
import warpbridge.internal.warp.DirectWarpU;
import warpbridge.internal.warp.WarpToBase;
import warpbridge.run.InputException;
import warpbridge.run.Method;
import warpbridge.run.Settings;
import warpbridge.run.Split;
import warpbridge.run.Warning;

/** Warps two sets of draws toward one base, and bridges them with each other. It needs no auxiliary draws. */
final class DirectRatio {
    private DirectRatio() {}

    static TypedResult estimate(
            DrawSource draws,
            Target target,
            DrawSource otherDraws,
            Target otherTarget,
            Settings given,
            Context context) {
        Settings settings = resolved(given, target, otherTarget);
        // Both densities must come close to the same base, or the two would differ however well each was fitted.
        Problem first = new Problem("first", draws, target, Ratio.share(settings, draws, otherDraws), context, true);

        List<Fit> firstFits = fits(first);
        Settings matched = settings.withBaseDegrees(
                firstFits.get(firstFits.size() - 1).proposal().mixture().base().degrees());
        Problem second =
                new Problem("second", otherDraws, otherTarget, Ratio.share(matched, otherDraws, draws), context, true);
        List<Fit> secondFits = fits(second);
        if (first.plan.split() != second.plan.split()) {
            throw new InputException(
                    "--fit-draws",
                    "it exceeds the driver's sample for one model only",
                    "Give --fit-draws all, or leave it out.");
        }
        List<FoldEstimate> folds = new ArrayList<>();
        List<Problem.Passed> last = List.of();
        for (int fold = 0; fold < firstFits.size(); fold++) {
            WarpToBase firstWarp = (WarpToBase) first.warp(firstFits.get(fold));
            WarpToBase secondWarp = (WarpToBase) second.warp(secondFits.get(fold));
            double centre = first.centre(firstFits.get(fold).proposal())
                    - second.centre(secondFits.get(fold).proposal());
            int cost = firstWarp.cost() + secondWarp.cost();
            last = List.of(
                    pass(first, fold, new DirectWarpU(firstWarp, secondWarp, 1), centre, cost),
                    pass(second, fold, new DirectWarpU(secondWarp, firstWarp, -1), centre, cost));
            folds.add(FoldEstimate.of(centre, last.get(0).sample(), last.get(1).sample(), given.bridge()));
        }
        double[] sizes = folds.stream()
                .mapToDouble(solved -> 1
                        / (1 / solved.chosen().draws().size()
                                + 1 / solved.chosen().other().size()))
                .toArray();
        double correlation = CrossFitCorrelation.ofDirect(first, firstFits, second, secondFits, folds);
        return result(
                first,
                second,
                PooledEstimate.of(folds, sizes, correlation).plus(first.images.logFactor() - second.images.logFactor()),
                last,
                firstFits.get(firstFits.size() - 1));
    }

    private static Settings resolved(Settings settings, Target target, Target other) {
        Recipe.refuseConflicts(settings, false);
        if (target.dimension() != other.dimension()) {
            throw new InputException(
                    "--via direct",
                    "the direct bridge needs equal dimensions, and the models have " + target.dimension() + " and "
                            + other.dimension() + " free coordinates",
                    "Use --via separate.");
        }
        if (settings.method() == Method.MIX || settings.method() == Method.STOCHASTIC_WARP_U) {
            throw new InputException(
                    "--via direct",
                    settings.method().label() + " does not warp the draws toward one base",
                    "Use --method warp-u, or --via separate.");
        }
        if (settings.auxiliaryDraws().isPresent()) {
            throw new InputException(
                    "--via direct",
                    "the direct bridge has no auxiliary draws",
                    "Leave --auxiliary-draws out, or use --via separate.");
        }
        return Recipe.resolved(settings, Method.WARP_U);
    }

    private static List<Fit> fits(Problem problem) {
        List<Fit> fits = new ArrayList<>();
        for (int fold = 0; fold < problem.plan.folds().size(); fold++) {
            fits.add(new FoldFits(problem, null).fit(fold, fold == 0 ? null : fits.get(fold - 1), () -> null));
        }
        return fits;
    }

    private static Problem.Passed pass(Problem problem, int fold, DirectWarpU ratio, double centre, int cost) {
        return problem.pass(
                fold, ratio, 1, centre, Budget.stride(problem.plan, fold, cost, problem.ledger.left() / 10 * 9));
    }

    private static TypedResult result(
            Problem first, Problem second, PooledEstimate pooled, List<Problem.Passed> last, Fit fit) {
        Settings settings = first.settings;
        int dimension = first.target.dimension();
        long evaluations = first.ledger.evaluations() + second.ledger.evaluations();
        BridgeChecks checks = BridgeChecks.of(pooled, Mismatch.NONE);
        double error = BridgeVariance.standardError(pooled);
        List<Warning> warnings = new ArrayList<>(Ratio.labelled(first.warnings(), second.warnings()));
        warnings.addAll(Ratio.labelled(
                DivergenceCheck.of(first.draws).stream().toList(),
                DivergenceCheck.of(second.draws).stream().toList()));
        warnings.addAll(checks.warnings());
        if (settings.split() == Split.NONE) {
            warnings.add(WarningCode.ADAPTIVE_BIAS.warning(first.plan.timeline().draws()));
        }
        if (error > settings.targetError().orElse(Double.POSITIVE_INFINITY)) {
            warnings.add(WarningCode.TARGET_NEEDS_DRAWS.warning(
                    error, settings.targetError().getAsDouble(), evaluations));
        }
        FoldSums sums = last.get(0).sums();
        return new ResultAssembly(pooled, checks, settings, List.of(first.draws.layout(), second.draws.layout()))
                .fitted(fit, sums.kernels())
                .result(
                        warnings,
                        Math.max(first.chains.rhat(), second.chains.rhat()),
                        CostLedger.together(first.ledger, second.ledger),
                        Plots.of(
                                pooled,
                                sums.kept(dimension),
                                last.get(1).sums().kept(dimension),
                                first.plan.timeline(),
                                List.of()))
                .noting(
                        Ratio.notes(first.notes(), second.notes()),
                        BridgeVariance.ofIndependent(first.images.error(), second.images.error()));
    }
}
