package warpbridge.internal.estimate;

import java.util.ArrayList;
import java.util.List;
import warpbridge.internal.bridge.FoldEstimate;
import warpbridge.internal.bridge.PooledEstimate;
import warpbridge.internal.diagnose.BridgeChecks;
import warpbridge.internal.diagnose.Mismatch;
import warpbridge.internal.diagnose.WarningCode;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.engine.Context;
import warpbridge.internal.json.Json;
import warpbridge.internal.output.Details;
import warpbridge.internal.proposal.Proposal;
import warpbridge.internal.target.Target;
import warpbridge.internal.warp.Direct;
import warpbridge.internal.warp.Warp;
import warpbridge.run.InputException;
import warpbridge.run.Method;
import warpbridge.run.Result;
import warpbridge.run.Settings;
import warpbridge.run.Split;
import warpbridge.run.Warning;

/** Warps two sets of draws toward one base, and bridges them with each other. It needs no auxiliary draws. */
final class DirectRatio {
    private DirectRatio() {}

    static Result estimate(
            DrawSource draws,
            Target target,
            DrawSource otherDraws,
            Target otherTarget,
            Settings given,
            Context context) {
        Method method = method(given, target, otherTarget);
        // Both densities must come close to the same base, or the two would differ however well each was fitted.
        Problem first = new Problem("first", draws, target, Ratio.share(given, draws, otherDraws), context, true);
        Fitter firstFitter = new Fitter(first, method, null);
        List<Fit> firstFits = fits(first, firstFitter);
        Settings matched = given.withBaseDegrees(
                firstFits.get(firstFits.size() - 1).proposal().mixture().base().degrees());
        Problem second =
                new Problem("second", otherDraws, otherTarget, Ratio.share(matched, otherDraws, draws), context, true);
        List<Fit> secondFits = fits(second, new Fitter(second, method, null));
        if (first.plan.split() != second.plan.split()) {
            throw new InputException(
                    "--fit-draws",
                    "it exceeds the driver's sample for one model only",
                    "Give --fit-draws all, or leave it out.");
        }
        List<FoldEstimate> legs = new ArrayList<>();
        List<Problem.Passed> last = List.of();
        for (int fold = 0; fold < firstFits.size(); fold++) {
            Proposal one = firstFits.get(fold).proposal();
            Proposal two = secondFits.get(fold).proposal();
            Warp firstWarp = Warp.of(method, one, target);
            Warp secondWarp = Warp.of(method, two, otherTarget);
            double centre = first.centre(one) - second.centre(two);
            int cost = firstWarp.cost() + secondWarp.cost();
            last = List.of(
                    pass(first, fold, new Direct(firstWarp, secondWarp, true), centre, cost),
                    pass(second, fold, new Direct(secondWarp, firstWarp, false), centre, cost));
            legs.add(FoldEstimate.of(centre, last.get(0).side(), last.get(1).side(), given.bridge()));
        }
        double[] sizes = legs.stream()
                .mapToDouble(leg -> 1
                        / (1 / leg.bridged().draws().size()
                                + 1 / leg.bridged().other().size()))
                .toArray();
        double link = Math.min(
                2, CrossFitCorrelation.between(first, firstFits) + CrossFitCorrelation.between(second, secondFits));
        return result(
                first, second, PooledEstimate.of(legs, sizes, link), last, firstFits.get(firstFits.size() - 1), method);
    }

    private static Method method(Settings settings, Target target, Target other) {
        Estimator.refuseConflicts(settings, false);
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
        return settings.method() == Method.AUTO ? Method.WARP_U : settings.method();
    }

    private static List<Fit> fits(Problem problem, Fitter fitter) {
        List<Fit> fits = new ArrayList<>();
        for (int fold = 0; fold < problem.plan.folds().size(); fold++) {
            fits.add(fitter.fit(fold, fold == 0 ? null : fits.get(fold - 1), null));
        }
        return fits;
    }

    private static Problem.Passed pass(Problem problem, int fold, Direct ratio, double centre, int cost) {
        return problem.pass(
                fold, ratio, 1, centre, Budget.stride(problem.plan, fold, cost, problem.ledger.left() / 10 * 9));
    }

    private static Result result(
            Problem first, Problem second, PooledEstimate pooled, List<Problem.Passed> last, Fit fit, Method method) {
        Settings settings = first.settings;
        int dimension = first.target.dimension();
        long evaluations = first.ledger.evaluations() + second.ledger.evaluations();
        BridgeChecks checks = new BridgeChecks(pooled);
        List<Warning> warnings =
                new ArrayList<>(Ratio.labelled(Findings.aboutDraws(first), Findings.aboutDraws(second)));
        warnings.addAll(checks.warnings(Mismatch.NONE));
        if (settings.split() == Split.NONE) {
            warnings.add(WarningCode.ADAPTIVE_BIAS.warning(first.plan.timeline().draws()));
        }
        if (checks.standardError() > settings.targetError().orElse(Double.POSITIVE_INFINITY)) {
            warnings.add(WarningCode.TARGET_NEEDS_DRAWS.warning(
                    checks.standardError(), settings.targetError().getAsDouble(), evaluations));
        }
        FoldEstimate leg = pooled.legs().get(pooled.legs().size() - 1);
        Details details = new Details(
                Findings.choice(fit, settings),
                Findings.diagnostics(
                        pooled, checks, Math.max(first.chains.rhat(), second.chains.rhat()), Mismatch.NONE),
                Findings.folds(pooled),
                CostLedger.together(first.ledger, second.ledger),
                List.copyOf(last.get(0).tally().kernels()),
                Plots.of(
                        pooled,
                        leg,
                        last.get(0).tally().kept(dimension),
                        last.get(1).tally().kept(dimension),
                        first.plan.timeline(),
                        List.of()),
                null,
                null);
        return new Result(
                "log_ratio",
                pooled.estimate(),
                checks.standardError(),
                warnings,
                method.label(),
                fit.proposal().mixture().size(),
                dimension,
                first.plan.timeline().chains() + second.plan.timeline().chains(),
                first.plan.timeline().draws() + second.plan.timeline().draws(),
                evaluations,
                settings.seed(),
                Json.fields(details));
    }
}
