package warpbridge.internal.estimate;

import java.util.ArrayList;
import java.util.List;
import warpbridge.internal.bridge.BridgeVariance;
import warpbridge.internal.bridge.PooledEstimate;
import warpbridge.internal.diagnose.DivergenceCheck;
import warpbridge.internal.diagnose.WarningCode;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Context;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.folds.FoldPlan;
import warpbridge.internal.folds.Subsample;
import warpbridge.internal.output.CostLedger;
import warpbridge.internal.output.TypedResult;
import warpbridge.internal.target.BranchCuts;
import warpbridge.internal.target.Target;
import warpbridge.run.Settings;
import warpbridge.run.Split;
import warpbridge.run.Warning;

/** Estimates a normalizing constant: samples the draws, and for each fold fits, warps and bridges; then judges. */
public final class Estimator {

    private final Problem problem;
    private final Settings settings;
    private final List<FoldRun> folds = new ArrayList<>();
    private final List<Warning> warnings = new ArrayList<>();

    private Estimator(Problem problem) {
        this.problem = problem;
        settings = problem.settings;
    }

    public static TypedResult estimate(DrawSource draws, Target target, Settings settings, Context context) {
        return estimate("main", draws, null, target, settings, context);
    }

    /** Fits on other draws of the same density, and bridges all of {@code draws}. */
    public static TypedResult estimate(
            DrawSource draws, DrawSource fitOn, Target target, Settings settings, Context context) {
        return estimate("main", draws, fitOn, target, settings, context);
    }

    static TypedResult estimate(
            String name, DrawSource draws, DrawSource fitOn, Target model, Settings settings, Context context) {
        Recipe.refuseConflicts(settings, fitOn != null);
        Target target = BranchCuts.on(draws, model);
        Points independent = null;
        if (fitOn != null) {
            FoldPlan.require(fitOn.layout(), settings);
            independent = Subsample.scan(
                            fitOn, target, FoldPlan.of(fitOn.layout(), target.dimension(), settings, false))
                    .points();
        }
        Problem problem = new Problem(
                name,
                draws,
                target,
                MissedModes.leftToDraws(settings),
                context,
                fitOn == null && settings.mixture().isEmpty());
        TypedResult result = new Estimator(problem).run(independent);
        return settings.searchesModes() ? new MissedModes(name, problem, result, settings).result() : result;
    }

    /** About how many evaluations a run will take. */
    public static long plannedEvaluations(Layout layout, Settings settings) {
        Recipe recipe = Recipe.of(settings);
        return Budget.expected(
                FoldPlan.of(layout, 1, settings, settings.mixture().isEmpty()),
                recipe,
                recipe.plannedCost(layout.draws()));
    }

    /** Refuses what a run would refuse of these draws and settings, without evaluating q, and returns its warnings. */
    public static List<Warning> screen(DrawSource draws, Target target, Settings settings) {
        Recipe.refuseConflicts(settings, false);
        FoldPlan.require(draws.layout(), settings);
        FoldPlan plan = FoldPlan.of(draws.layout(), target.dimension(), settings, true);
        List<Warning> warnings = new DrawReview(
                        draws.layout(),
                        target,
                        settings,
                        plan,
                        new CostLedger(Context.local().progress(), settings),
                        some -> Subsample.scan(draws, target, some))
                .warnings();
        DivergenceCheck.of(draws).ifPresent(warnings::add);
        return warnings;
    }

    private TypedResult run(Points independent) {
        FoldFits fits = new FoldFits(problem, independent);
        Budget budget =
                new Budget(problem.plan, problem.recipe, problem.ledger.evaluations() - problem.sample.evaluations());
        Annealing annealing = new Annealing(problem);
        folds.add(new FoldRun(problem, 0, fits.fit(0, null, null), budget, annealing));
        for (int fold = 1; fold < problem.plan.folds().size(); fold++) {
            FoldRun last = folds.get(fold - 1);
            Fit fit = DistributedFit.continued(problem, fold, fits.fit(fold, last.fit, last::keptAuxiliary));
            folds.add(new FoldRun(problem, fold, fit, budget, annealing));
        }
        double correlation = CrossFitCorrelation.between(
                problem, folds.stream().map(fold -> fold.fit).toList());
        settings.targetError().ifPresent(target -> pursue(target, correlation, budget.pursuit()));
        if (problem.plan.split() == Split.NONE
                && independent == null
                && settings.mixture().isEmpty()) {
            warnings.add(
                    WarningCode.ADAPTIVE_BIAS.warning(problem.plan.timeline().draws()));
        }
        return new FinalChecks(problem, folds, pooled(correlation)).result(warnings);
    }

    private PooledEstimate pooled(double correlation) {
        return PooledEstimate.of(
                folds.stream().map(FoldRun::solved).toList(),
                folds.stream().mapToDouble(FoldRun::weight).toArray(),
                correlation);
    }

    /** Doubles the auxiliary draws until the error is small enough, or more would not help, or none are allowed. */
    private void pursue(double target, double correlation, long limit) {

        List<FoldRun> growing =
                problem.plan.split() == Split.FORWARD ? folds.subList(folds.size() - 1, folds.size()) : folds;
        PooledEstimate pooled = pooled(correlation);
        while (BridgeVariance.of(pooled).standardError() > target) {
            boolean helps = BridgeVariance.projectedError(pooled, 1, 2)
                    < 0.97 * BridgeVariance.of(pooled).standardError();
            long each = (limit - problem.ledger.evaluations()) / growing.size();
            boolean grew = false;
            for (FoldRun fold : helps ? growing : List.<FoldRun>of()) {
                grew |= fold.grow(2, each);
            }
            if (!grew) {
                double error = BridgeVariance.of(pooled).standardError();
                boolean hopeless = !helps
                        || settings.maxEvaluations().isEmpty()
                                && BridgeVariance.projectedError(pooled, 1, 1000) > target;
                warnings.add((hopeless ? WarningCode.TARGET_NEEDS_DRAWS : WarningCode.TARGET_NEEDS_EVALUATIONS)
                        .warning(error, target, problem.ledger.evaluations()));
                return;
            }
            pooled = pooled(correlation);
        }
    }
}
