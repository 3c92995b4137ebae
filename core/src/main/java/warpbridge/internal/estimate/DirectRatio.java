package warpbridge.internal.estimate;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import warpbridge.internal.bridge.BridgeVariance;
import warpbridge.internal.bridge.FoldEstimate;
import warpbridge.internal.bridge.PooledEstimate;
import warpbridge.internal.diagnose.BridgeChecks;
import warpbridge.internal.diagnose.Diagnosis;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.engine.Context;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.output.BridgeSections;
import warpbridge.internal.output.Details;
import warpbridge.internal.output.Plots;
import warpbridge.internal.output.RunLog;
import warpbridge.internal.output.TypedResult;
import warpbridge.internal.pass.FoldSums;
import warpbridge.internal.policy.Policy;
import warpbridge.internal.target.Target;
import warpbridge.internal.verdict.Assessment;
import warpbridge.internal.verdict.ErrorBudget;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;
import warpbridge.internal.warp.DirectWarpU;
import warpbridge.internal.warp.ModelCalls;
import warpbridge.internal.warp.WarpToBase;
import warpbridge.run.InputException;
import warpbridge.run.Method;
import warpbridge.run.Settings;
import warpbridge.run.Split;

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
        Side first = Side.of("first", draws, target, Ratio.share(settings, draws, otherDraws), context);
        Settings matched = settings.withBaseDegrees(
                first.lastFit().proposal().mixture().base().degrees());
        Side second = Side.of("second", otherDraws, otherTarget, Ratio.share(matched, otherDraws, draws), context);
        if (first.problem.plan().split() != second.problem.plan().split()) {
            throw new InputException(
                    "--fit-draws",
                    "it exceeds the driver's sample for one model only",
                    "Give --fit-draws all, or leave it out.");
        }
        List<FoldEstimate> folds = new ArrayList<>();
        List<FoldPasses.Passed> ofFirst = new ArrayList<>();
        List<FoldPasses.Passed> ofSecond = new ArrayList<>();
        for (int fold = 0; fold < first.fits.size(); fold++) {
            WarpToBase firstWarp = (WarpToBase) first.problem.warp(first.fits.get(fold));
            WarpToBase secondWarp = (WarpToBase) second.problem.warp(second.fits.get(fold));
            double centre = first.problem.centre(first.fits.get(fold)) - second.problem.centre(second.fits.get(fold));
            ofFirst.add(first.pass(fold, new DirectWarpU(firstWarp, secondWarp, 1), centre));
            ofSecond.add(second.pass(fold, new DirectWarpU(secondWarp, firstWarp, -1), centre));
            folds.add(FoldEstimate.of(
                    centre, ofFirst.get(fold).sample(), ofSecond.get(fold).sample(), given.bridge()));
        }
        double[] sizes = Tabulate.doubles(
                folds,
                solved -> 1
                        / (1 / solved.chosen().draws().size()
                                + 1 / solved.chosen().other().size()));
        double correlation =
                CrossFitCorrelation.ofDirect(first.problem, first.fits, second.problem, second.fits, folds);
        return result(first, second, PooledEstimate.of(folds, sizes, correlation), ofFirst, ofSecond);
    }

    private static Settings resolved(Settings settings, Target target, Target other) {
        Policy.refuseConflicts(settings, false);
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
        return Policy.resolved(settings, Method.WARP_U);
    }

    /** One of the two models, with the fit of each fold. */
    private record Side(Problem problem, RunState run, List<Fit> fits) {
        static Side of(String name, DrawSource draws, Target target, Settings settings, Context context) {
            RunState run = new RunState(context, settings);
            Problem problem =
                    Problem.of(name, draws, target, settings, true, run).audited(run);
            List<Fit> fits = new ArrayList<>();
            for (int fold = 0; fold < problem.plan().folds().size(); fold++) {
                fits.add(new FoldFits(problem, run, Optional.empty())
                        .fit(
                                fold,
                                fits.stream()
                                        .findFirst()
                                        .filter(first -> problem.plan().split() == Split.FORWARD),
                                () -> null));
            }
            return new Side(problem, run, fits);
        }

        Fit lastFit() {
            return fits.get(fits.size() - 1);
        }

        FoldPasses.Passed pass(int fold, DirectWarpU ratio, double centre) {
            FoldPasses.Passed passed = new FoldPasses(problem, run, fold)
                    .draws(
                            ratio,
                            1,
                            centre,
                            problem.budget()
                                    .stride(fold, ratio.cost(), run.log().left() / 10 * 9));
            // With no constant of its own, nothing can show that a model's failures hold no mass.
            for (ModelCalls.Failure failure : passed.sums().calls().failedPoints()) {
                Stream.of(ratio.own(), ratio.other())
                        .forEach(warp -> warp.evaluator()
                                .target()
                                .logDensity(Points.transposed(new double[][] {failure.point()})));
                throw failure.refusal(ratio.own().evaluator().target());
            }
            return passed;
        }

        List<Finding> findings(List<FoldPasses.Passed> passes) {
            Optional<Finding> moved = problem.draws()
                    .movedValues(passes.stream()
                            .mapToLong(passed -> passed.sums().moved())
                            .sum());
            return Stream.of(
                            problem.findings().stream(),
                            moved.stream(),
                            Diagnosis.divergences(problem.draws().source()).stream())
                    .flatMap(some -> some)
                    .toList();
        }
    }

    private static TypedResult result(
            Side first,
            Side second,
            PooledEstimate pooled,
            List<FoldPasses.Passed> ofFirst,
            List<FoldPasses.Passed> ofSecond) {
        Settings settings = first.problem.settings();
        RunLog log = first.run.log();
        log.include(second.run.log().into(Details.NONE));
        BridgeChecks checks = BridgeChecks.of(pooled);
        ErrorBudget budget = BridgeVariance.budget(pooled, ErrorBudget.Part.SECOND_SAMPLE);
        List<Finding> findings =
                new ArrayList<>(Assessment.ofRatio(first.findings(ofFirst), second.findings(ofSecond)));
        findings.addAll(checks.findings());
        Timeline timeline = first.problem.draws().timeline();
        if (settings.split() == Split.NONE) {
            findings.add(WarningCode.ADAPTIVE_BIAS.finding(timeline.draws()));
        }
        if (budget.standardError() > settings.targetError().orElse(Double.POSITIVE_INFINITY)) {
            findings.add(WarningCode.TARGET_NEEDS_DRAWS.finding(
                    budget.standardError(), settings.targetError().getAsDouble(), log.evaluations()));
        }
        Assessment assessment = new Assessment(pooled.estimate(), budget, findings);
        double correction = assessment.estimate() - pooled.estimate();
        List<String> names = first.problem.target().coordinates();
        FoldSums sums = ofFirst.get(ofFirst.size() - 1).sums();
        Details.Plots plots = Plots.of(
                pooled,
                correction,
                sums.kept(names.size()),
                ofSecond.get(ofSecond.size() - 1).sums().kept(names.size()),
                timeline,
                List.of());
        Details details = BridgeSections.of(
                        pooled,
                        correction,
                        Math.max(
                                first.problem.draws().chains().rhat(),
                                second.problem.draws().chains().rhat()),
                        checks.mismatch(),
                        plots)
                .with(
                        Details.CHOICE,
                        BridgeSections.choice(first.lastFit(), Fit.Effort.NONE, settings.bridge(), names, 0))
                .with(Details.KERNELS, List.copyOf(sums.kernels()));
        Layout one = first.problem.draws().source().layout();
        Layout two = second.problem.draws().source().layout();
        return new TypedResult(
                new TypedResult.Subject(
                        "log_ratio",
                        settings.method().label(),
                        first.lastFit().proposal().mixture().size(),
                        names.size(),
                        one.chains() + two.chains(),
                        one.draws() + two.draws(),
                        settings.seed()),
                assessment,
                log.into(details));
    }
}
