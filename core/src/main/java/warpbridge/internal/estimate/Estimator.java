package warpbridge.internal.estimate;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import warpbridge.internal.bridge.BridgeVariance;
import warpbridge.internal.bridge.PooledEstimate;
import warpbridge.internal.diagnose.Diagnosis;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Context;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.folds.FoldPlan;
import warpbridge.internal.folds.Subsample;
import warpbridge.internal.output.RunLog;
import warpbridge.internal.output.TypedResult;
import warpbridge.internal.policy.Budget;
import warpbridge.internal.policy.LaplaceChoice;
import warpbridge.internal.policy.Paths;
import warpbridge.internal.policy.Policy;
import warpbridge.internal.target.BranchCuts;
import warpbridge.internal.target.Coordinates;
import warpbridge.internal.target.Target;
import warpbridge.internal.verdict.Assessment;
import warpbridge.internal.verdict.Decision;
import warpbridge.internal.verdict.ErrorBudget;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;
import warpbridge.internal.warp.Warp;
import warpbridge.run.Progress;
import warpbridge.run.Settings;
import warpbridge.run.Split;
import warpbridge.run.Warning;

/** Estimates a normalizing constant: reviews the draws, and for each fold fits, warps and bridges; then judges. */
public final class Estimator {
    /** Doubling the auxiliary draws must leave less than this share of the error, or only more draws would help. */
    private static final double WORTH_DOUBLING = 0.97;

    private Estimator() {}

    public static TypedResult estimate(DrawSource draws, Target target, Settings settings, Context context) {
        return estimate("main", draws, null, target, settings, context);
    }

    /** Fits on other draws of the same density, unless those are null, and bridges all of {@code draws}. */
    public static TypedResult estimate(
            DrawSource draws, DrawSource fitOn, Target target, Settings settings, Context context) {
        return estimate("main", draws, fitOn, target, settings, context);
    }

    static TypedResult estimate(
            String name, DrawSource draws, DrawSource fitOn, Target model, Settings settings, Context context) {
        Policy.refuseConflicts(settings, fitOn != null);
        Target target = BranchCuts.on(draws, model);
        Optional<Points> independent = Optional.ofNullable(fitOn).map(other -> {
            FoldPlan.require(other.layout(), settings);
            return Subsample.scan(other, target, FoldPlan.of(other.layout(), target.dimension(), settings, false))
                    .points();
        });
        Settings own = MissedModes.leftToDraws(settings);
        RunState run = new RunState(context, own);
        Problem problem = Problem.of(
                        name,
                        draws,
                        target,
                        own,
                        fitOn == null && settings.mixture().isEmpty(),
                        run)
                .audited(run);
        TypedResult result = solve(problem, independent, run).result();
        return settings.searchesModes() ? new MissedModes(problem, result, settings, context).result() : result;
    }

    /** About how many evaluations a run will take. */
    public static long plannedEvaluations(Layout layout, Settings settings) {
        Policy policy = Policy.of(settings, 0);
        return new Budget(FoldPlan.of(layout, 1, settings, settings.mixture().isEmpty()), policy)
                .expected(policy.plannedCost(layout.draws()));
    }

    /** Refuses what a run would refuse of these draws and settings, without a density, and returns its warnings. */
    public static List<Warning> screen(DrawSource draws, Coordinates coordinates, Settings settings) {
        Policy.refuseConflicts(settings, false);
        ReviewedDraws reviewed = ReviewedDraws.of(
                draws,
                coordinates,
                settings,
                true,
                new RunLog(Progress.SILENT, settings),
                new LocalEngine(),
                plan -> Subsample.scan(draws, coordinates, plan));
        return new Assessment(0, ErrorBudget.NONE, reviewed.findings())
                .with(Diagnosis.divergences(draws).stream().toList())
                .warnings();
    }

    /** @param independent a sample of other draws to fit on */
    static Estimation.Solved solve(Problem problem, Optional<Points> independent, RunState run) {
        FoldFits fits = new FoldFits(problem, run, independent);
        Budget.Spent spent = new Budget.Spent(
                run.log().evaluations() - problem.draws().sample().evaluations(), 0);
        List<FoldRun> folds = new ArrayList<>();
        Optional<Paths> paths = Optional.empty();
        for (int index = 0; index < problem.plan().folds().size(); index++) {
            Optional<FoldRun> before =
                    folds.stream().findFirst().filter(first -> problem.plan().split() == Split.FORWARD);
            Fit first = fits.fit(
                    index, before.map(FoldRun::fit), () -> before.orElseThrow().keptAuxiliary());
            spent = spent.plus(first);
            DistributedFit.Outcome fitted = DistributedFit.continued(new FoldPasses(problem, run, index), first);
            // A fold that learns from another keeps its warp, and so its paths.
            paths = before.isPresent() ? paths : paths(fitted.passes(), fitted.fit(), spent);
            folds.add(bridge(fitted.passes(), fitted.fit(), paths, spent));
            show(pooled(folds, 0), run);
            spent = new Budget.Spent(
                    spent.preparing(),
                    spent.auxiliary() + folds.get(index).pass().count());
        }
        double correlation = CrossFitCorrelation.between(
                problem, folds.stream().map(FoldRun::fit).toList());
        List<Finding> findings = new ArrayList<>();
        addDrawsUntil(Budget.wantedError(problem.settings(), problem.target().dimension()), folds, correlation, spent)
                .filter(found -> problem.settings().targetError().isPresent())
                .ifPresent(findings::add);
        if (problem.plan().split() == Split.NONE
                && independent.isEmpty()
                && problem.settings().mixture().isEmpty()) {
            findings.add(
                    WarningCode.ADAPTIVE_BIAS.finding(problem.draws().timeline().draws()));
        }
        return new Estimation.Solved(
                folds.get(folds.size() - 1).fit(), ResultChecks.result(folds, pooled(folds, correlation), findings));
    }

    /** A bridge to take the place of the method, if the user named none and the fit is poor. */
    private static Optional<Paths> paths(FoldPasses passes, Fit fit, Budget.Spent spent) {
        Problem problem = passes.problem();
        RunLog log = passes.run().log();
        long key = problem.key("angle", passes.index());
        return problem.policy().annealing().flatMap(annealing -> {
            Points draws = problem.draws()
                    .within(problem.plan().folds().get(passes.index()).fitting());
            long available = problem.budget().forPaths(spent, log.left());
            return new LaplaceChoice(
                            fit,
                            problem.target(),
                            draws,
                            available,
                            passes.run().tasks(),
                            key)
                    .choose(problem.settings().targetError().orElse(0), log)
                    .or(() -> annealing.choose(fit, problem.target(), draws.known(), available, key, log));
        });
    }

    private static FoldRun bridge(FoldPasses passes, Fit fit, Optional<Paths> paths, Budget.Spent spent) {
        Problem problem = passes.problem();
        Budget budget = problem.budget();
        int index = passes.index();
        long left = budget.spendable(passes.run().log().left());
        if (paths.isPresent()) {
            Warp costly = paths.get().warp();
            return FoldRun.of(
                    passes.with(
                            passes.leftOut(),
                            "-" + costly.ownMethod().orElseThrow().replace("-bridge", "")),
                    fit,
                    costly,
                    budget.allowPaths(index, paths.get(), spent, left));
        }
        Warp warp = problem.warp(fit);
        return FoldRun.of(
                passes,
                fit,
                warp,
                budget.allow(index, warp.cost(), fit, problem.draws().points(), spent, left));
    }

    /** Reports the estimate so far, and returns its standard error. */
    private static double show(PooledEstimate pooled, RunState run) {
        double error = BridgeVariance.standardError(pooled);
        run.context().progress().estimate(pooled.estimate(), error);
        return error;
    }

    private static PooledEstimate pooled(List<FoldRun> folds, double correlation) {
        return PooledEstimate.of(
                folds.stream().map(FoldRun::solved).toList(),
                folds.stream().mapToDouble(FoldRun::weight).toArray(),
                correlation);
    }

    /** Doubles the folds' auxiliary draws until the error is small enough. The finding says why it is not, if more would not help or none are allowed. */
    private static Optional<Finding> addDrawsUntil(
            double target, List<FoldRun> folds, double correlation, Budget.Spent spent) {
        Problem problem = folds.get(0).passes().problem();
        RunLog log = folds.get(0).passes().run().log();
        List<FoldRun> growing =
                problem.plan().split() == Split.FORWARD ? folds.subList(folds.size() - 1, folds.size()) : folds;
        long last = log.evaluations() + problem.budget().forMore(growing.get(0).warp(), spent, log.evaluations());
        while (true) {
            PooledEstimate pooled = pooled(folds, correlation);
            double error = show(pooled, folds.get(0).passes().run());
            if (error <= target) {
                return Optional.empty();
            }
            boolean helps = BridgeVariance.projectedError(pooled, 1, 2) < WORTH_DOUBLING * error;
            long before = log.evaluations();
            long each = (last - before) / growing.size();
            growing.replaceAll(fold -> helps ? fold.grown(2, each) : fold);
            if (log.evaluations() == before) {
                boolean hopeless = !helps
                        || problem.settings().maxEvaluations().isEmpty()
                                && BridgeVariance.projectedError(pooled, 1, 1000) > target;
                return Optional.of((hopeless ? WarningCode.TARGET_NEEDS_DRAWS : WarningCode.TARGET_NEEDS_EVALUATIONS)
                        .finding(error, target, before));
            }
            log.decide(Decision.of(
                    "more auxiliary draws",
                    (log.evaluations() - before) + " evaluations",
                    "the error of %.2g was above the %.2g that is wanted",
                    error,
                    target));
        }
    }
}
