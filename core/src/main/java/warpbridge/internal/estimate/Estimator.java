package warpbridge.internal.estimate;

import java.util.ArrayList;
import java.util.List;
import warpbridge.internal.bridge.PooledEstimate;
import warpbridge.internal.diagnose.WarningCode;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Context;
import warpbridge.internal.target.BranchCuts;
import warpbridge.internal.target.Target;
import warpbridge.run.Covariance;
import warpbridge.run.InputException;
import warpbridge.run.Method;
import warpbridge.run.Result;
import warpbridge.run.Settings;
import warpbridge.run.Split;
import warpbridge.run.Warning;

/** Estimates a normalizing constant: samples the draws, and for each fold fits, warps and bridges; then judges. */
public final class Estimator {
    /** Without a cap, a target error is pursued up to this many evaluations, or 100 for each draw if that is more. */
    private static final long PURSUIT = 1 << 23;

    private final Problem problem;
    private final Settings settings;
    private final List<FoldRun> folds = new ArrayList<>();
    private final List<Warning> warnings = new ArrayList<>();

    private Estimator(Problem problem) {
        this.problem = problem;
        settings = problem.settings;
    }

    public static Result estimate(DrawSource draws, Target target, Settings settings, Context context) {
        return estimate("main", draws, null, target, settings, context);
    }

    /** Fits on other draws of the same density, and bridges all of {@code draws}. */
    public static Result estimate(
            DrawSource draws, DrawSource fitOn, Target target, Settings settings, Context context) {
        return estimate("main", draws, fitOn, target, settings, context);
    }

    static Result estimate(
            String name, DrawSource draws, DrawSource fitOn, Target model, Settings settings, Context context) {
        refuseConflicts(settings, fitOn != null);
        Target target = BranchCuts.on(draws, model);
        Points independent = null;
        if (fitOn != null) {
            FoldPlan.require(fitOn.layout(), target.dimension(), settings);
            independent = Subsample.scan(
                            fitOn, target, FoldPlan.of(fitOn.layout(), target.dimension(), settings, false), false)
                    .points();
        }
        Problem problem = new Problem(
                name,
                draws,
                target,
                settings,
                context,
                fitOn == null && settings.mixture().isEmpty());
        return new Estimator(problem).run(independent);
    }

    /** About how many evaluations a run will take. Warp-U's K is taken to be 20 if it is yet to be chosen. */
    public static long plannedEvaluations(Layout layout, Settings settings) {
        int cost =
                switch (settings.method()) {
                    case WARP_U -> settings.components().orElse(Fitter.paperComponents(layout.draws()));
                    case WARP_3 -> 2;
                    default -> 1;
                };
        return Budget.expected(
                FoldPlan.of(layout, 1, settings, settings.mixture().isEmpty()), settings, cost);
    }

    /** Refuses what a run would refuse of these draws and settings, without evaluating q, and returns its warnings. */
    public static List<Warning> screen(DrawSource draws, Target target, Settings settings) {
        refuseConflicts(settings, false);
        FoldPlan.require(draws.layout(), target.dimension(), settings);
        FoldPlan plan = FoldPlan.of(draws.layout(), target.dimension(), settings, true);
        return Subsample.scan(draws, target, plan, false)
                .check(target, plan, settings)
                .warnings();
    }

    static void refuseConflicts(Settings settings, boolean independent) {
        if (Fitter.isSimple(settings.method()) && settings.components().orElse(1) > 1) {
            throw new InputException(
                    "--components",
                    settings.method().label() + " has one component",
                    "Leave --components out, or use --method warp-u.");
        }
        if (settings.components().orElse(1) > 10_000) {
            throw new InputException(
                    "--components", "more than 10,000 were asked for", "Use at most one for every 100 draws.");
        }
        boolean fitting = independent
                || settings.components().isPresent()
                || settings.fitDraws().isPresent()
                || !settings.isPaper()
                        && (settings.covariance() != Covariance.AUTO
                                || settings.baseDegrees().isPresent());
        if (settings.mixture().isPresent() && fitting) {
            throw new InputException(
                    "--mixture",
                    "a given mixture is not fitted, so --components, --covariance, --base, --fit-draws and --fit-on would do nothing",
                    "Leave them out.");
        }
    }

    private Result run(Points independent) {
        Method method = settings.method() == Method.AUTO ? Method.STOCHASTIC_WARP_U : settings.method();
        Fitter fitter = new Fitter(problem, method, independent);
        Budget budget = new Budget(problem.plan, settings);
        FoldRun last = null;
        for (int fold = 0; fold < problem.plan.folds().size(); fold++) {
            boolean learns = last != null && problem.plan.split() == Split.FORWARD;
            Fit fit = learns ? fitter.fit(fold, last.fit, last.keptAuxiliary()) : fitter.fit(fold, null, null);
            last = new FoldRun(problem, fold, method, fit, budget);
            folds.add(last);
        }
        double link = CrossFitCorrelation.between(
                problem, folds.stream().map(fold -> fold.fit).toList());
        settings.targetError().ifPresent(target -> pursue(target, link));
        if (problem.plan.split() == Split.NONE
                && independent == null
                && settings.mixture().isEmpty()) {
            warnings.add(
                    WarningCode.ADAPTIVE_BIAS.warning(problem.plan.timeline().draws()));
        }
        return new Findings(problem, folds, pooled(link)).result(method, warnings);
    }

    private PooledEstimate pooled(double link) {
        return PooledEstimate.of(
                folds.stream().map(FoldRun::leg).toList(),
                folds.stream().mapToDouble(FoldRun::weight).toArray(),
                link);
    }

    /** Doubles the auxiliary draws until the error is small enough, or more would not help, or none are allowed. */
    private void pursue(double target, double link) {
        long limit = settings.maxEvaluations()
                .orElse(Math.max(PURSUIT, 100 * problem.plan.timeline().draws()));
        List<FoldRun> growing =
                problem.plan.split() == Split.FORWARD ? folds.subList(folds.size() - 1, folds.size()) : folds;
        PooledEstimate pooled = pooled(link);
        while (pooled.variance().standardError() > target) {
            boolean helps =
                    pooled.projectedError(1, 2) < 0.97 * pooled.variance().standardError();
            long each = (limit - problem.ledger.evaluations()) / growing.size();
            boolean grew = false;
            for (FoldRun fold : helps ? growing : List.<FoldRun>of()) {
                grew |= fold.grow(2, each);
            }
            if (!grew) {
                double error = pooled.variance().standardError();
                boolean hopeless =
                        !helps || settings.maxEvaluations().isEmpty() && pooled.projectedError(1, 1000) > target;
                warnings.add((hopeless ? WarningCode.TARGET_NEEDS_DRAWS : WarningCode.TARGET_NEEDS_EVALUATIONS)
                        .warning(error, target, problem.ledger.evaluations()));
                return;
            }
            pooled = pooled(link);
        }
    }
}
