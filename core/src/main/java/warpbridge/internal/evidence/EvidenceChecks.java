package warpbridge.internal.evidence;

import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.bridge.BridgeVariance;
import warpbridge.internal.diagnose.Diagnosis;
import warpbridge.internal.diagnose.Mismatch;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.engine.Parallel;
import warpbridge.internal.estimate.ReviewedDraws;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.Variance;
import warpbridge.internal.output.Details;
import warpbridge.internal.output.KernelDensityCurve;
import warpbridge.internal.output.TypedResult;
import warpbridge.internal.verdict.Assessment;
import warpbridge.internal.verdict.ErrorBudget;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;
import warpbridge.internal.warp.ModelCalls;
import warpbridge.run.Settings;

/** Pools the two halves, checks them, and gathers the result. */
record EvidenceChecks(ReviewedDraws reviewed, List<GelfandDeyFold> folds) {
    /** Above the first Pareto shape the terms have no variance, and above the second their mean converges too slowly to use (Vehtari et al., 2024). */
    private static final double HEAVY = 0.5;

    private static final double TOO_HEAVY = 0.7;

    /** Draws that the terms' weights must leave, as for a bridge's overlap but in each half, and the error past which its linearisation fails. */
    private static final double FEW = 30;

    private static final double LARGEST_ERROR = 0.3;

    TypedResult result(RecordedDraws source, Settings settings) {
        GelfandDeyFold one = folds.get(0);
        GelfandDeyFold other = folds.get(1);
        double estimate = (one.estimate() + other.estimate()) / 2;
        Variance draws = one.drawsVariance().plus(other.drawsVariance());
        double shared = 2
                * correlation()
                * Math.sqrt(one.drawsVariance().value() * other.drawsVariance().value());
        double effective = one.effectiveDraws() + other.effectiveDraws();
        ErrorBudget budget = ErrorBudget.NONE
                .plus(ErrorBudget.Part.DRAWS, new Variance(draws.value() + shared, draws.degrees()).standardError() / 2)
                .plus(
                        ErrorBudget.Part.AUXILIARY_DRAWS,
                        one.integral()
                                        .variance()
                                        .plus(other.integral().variance())
                                        .standardError()
                                / 2)
                .plus(ErrorBudget.Part.BEYOND_DRAWS, 1 / effective);
        List<Finding> findings = new ArrayList<>(source.findings());
        findings.addAll(reviewed.findings());
        reviewed.movedValues(one.moved() + other.moved()).ifPresent(findings::add);
        Diagnosis.divergences(source).ifPresent(findings::add);
        for (BridgeVariance.Disagreement found : BridgeVariance.Disagreement.between(
                        one.estimate() - other.estimate(), one.variance(), other.variance())
                .toList()) {
            findings.add(WarningCode.FOLDS_DISAGREE.finding(
                    found.gap(), found.score(), BridgeVariance.Disagreement.THRESHOLD));
            budget = budget.atLeast(ErrorBudget.Part.DISAGREEMENT, found.gap() / 2);
        }
        double shape = Math.max(one.paretoShape(), other.paretoShape());
        if (shape > HEAVY) {
            findings.add(
                    shape > TOO_HEAVY
                            ? WarningCode.UNBOUNDED_TERMS.finding(shape, TOO_HEAVY)
                            : WarningCode.HEAVY_TERMS.finding(shape, HEAVY));
        }
        double carrying = folds.stream()
                .mapToDouble(fold -> fold.effectiveDraws() / (1 + Math.pow(fold.spread(), 2)))
                .min()
                .orElseThrow();
        if (!(carrying >= FEW)) {
            findings.add(WarningCode.FEW_TERMS.finding(carrying, FEW));
        }
        if (!(budget.standardError() <= LARGEST_ERROR)) {
            findings.add(WarningCode.LARGE_ERROR.finding(budget.standardError(), LARGEST_ERROR));
        }
        List<String> names = source.coordinates().coordinates();
        Mismatch mismatch = Parallel.map(
                        2,
                        f -> FitCheck.of(
                                folds.get(f),
                                reviewed.within(reviewed.plan().folds().get(f).fitting()),
                                reviewed.timeline(),
                                reviewed.plan().folds().get(f).bridged()))
                .stream()
                .reduce(Mismatch.NONE, Mismatch::worse);
        mismatch.finding(WarningCode.WRONG_RECORDED_DENSITY, WarningCode.SUSPECT_RECORDED_DENSITY)
                .ifPresent(findings::add);
        findings.add(WarningCode.NO_MODEL.finding());
        Details details = Details.NONE
                .with(
                        Details.FOLDS,
                        Tabulate.list(
                                folds,
                                fold -> new Details.Fold(
                                        fold.estimate(),
                                        fold.variance().standardError(),
                                        0.5,
                                        fold.terms().count(),
                                        fold.integral().points())))
                .with(
                        Details.REGRESSION,
                        new Details.Regression(
                                Variable.columnNames(source.coordinates().variables()),
                                other.density().surrogate().modes(),
                                other.density().surrogate().terms(),
                                other.density().walls().limits().length,
                                Math.hypot(one.spread(), other.spread()) / Math.sqrt(2),
                                effective,
                                shape,
                                reviewed.chains().rhat(),
                                mismatch.score()))
                .with(Details.PLOTS, new Details.Plots(curves(other), List.of(), List.of(), List.of()));
        Layout layout = source.layout();
        return new TypedResult(
                new TypedResult.Subject(
                        "log_constant",
                        "gelfand-dey",
                        0,
                        names.size(),
                        layout.chains(),
                        layout.draws(),
                        settings.seed()),
                new Assessment(estimate, budget, findings),
                details);
    }

    /**
     * Each half's noise enters the other's g, so the part of the terms that is a fit's noise errs alike in both. As for a bridge's halves,
     * that part is measured by the difference of the two fits, here each at draws that it has not seen against the one that has.
     */
    private double correlation() {
        double different = 0;
        double all = 0;
        for (int f = 0; f < 2; f++) {
            Points draws = folds.get(f).kept().points().thinned(2000);
            List<double[]> terms =
                    Tabulate.list(List.of(folds.get(f), folds.get(1 - f)), fold -> bounded(fold.density(), draws));
            all += StatUtils.variance(terms.get(0));
            LowerTriangular.addScaled(terms.get(1), -1, terms.get(0));
            different += StatUtils.variance(terms.get(0));
        }
        return all > 0 ? Math.min(1, different / all / 2) : 0;
    }

    private static double[] bounded(ImportanceDensity density, Points draws) {
        return Tabulate.doubles(density.at(draws, 0, new ModelCalls()).ratios(), l -> Math.exp(Math.min(l, 1)));
    }

    /** The densities of log g, over the draws and over g's own points. */
    private static Details.Overlap curves(GelfandDeyFold fold) {
        Points draws = fold.asSampleOfG();
        if (draws.size() < 2) {
            return null;
        }
        KernelDensityCurve first = new KernelDensityCurve(draws.logQ(), draws.weights());
        KernelDensityCurve second = new KernelDensityCurve(
                fold.integral().sample().logQ(), fold.integral().sample().weights());
        double[] grid = KernelDensityCurve.grid(first, second);
        return new Details.Overlap(grid, first.at(grid), second.at(grid));
    }
}
