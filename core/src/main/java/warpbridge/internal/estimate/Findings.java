package warpbridge.internal.estimate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import warpbridge.internal.bridge.BridgeSolution;
import warpbridge.internal.bridge.FoldEstimate;
import warpbridge.internal.bridge.PooledEstimate;
import warpbridge.internal.diagnose.BridgeChecks;
import warpbridge.internal.diagnose.Mismatch;
import warpbridge.internal.diagnose.MomentCheck;
import warpbridge.internal.diagnose.RecordedDensity;
import warpbridge.internal.diagnose.WarningCode;
import warpbridge.internal.draws.Points;
import warpbridge.internal.json.Json;
import warpbridge.internal.output.Details;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.MixtureFile;
import warpbridge.internal.proposal.Proposal;
import warpbridge.internal.target.Target;
import warpbridge.run.Method;
import warpbridge.run.Result;
import warpbridge.run.Settings;
import warpbridge.run.Warning;

/** Turns an estimate's folds into its result: runs the checks, and gathers the details. */
final class Findings {
    /** Below this loss the bridge weights hardly vary, so the draws that were fitted can be tested as well as any. */
    private static final double CLOSE = 0.15;

    private final Problem problem;
    private final List<FoldRun> folds;
    private final PooledEstimate pooled;

    Findings(Problem problem, List<FoldRun> folds, PooledEstimate pooled) {
        this.problem = problem;
        this.folds = folds;
        this.pooled = pooled;
    }

    /** What the draws show before any bridge. */
    static List<Warning> aboutDraws(Problem problem) {
        List<Warning> warnings = new ArrayList<>(problem.draws.warnings());
        if (problem.moved() > 0) {
            warnings.add(WarningCode.ROUNDED_ONTO_BOUND.warning(problem.moved()));
        }
        warnings.addAll(problem.chains.warnings());
        RecordedDensity.check(
                        problem.sample.points(),
                        problem.sample.recorded(),
                        problem.draws.layout().recorded(),
                        problem.target)
                .ifPresent(warnings::add);
        return warnings;
    }

    Result result(Method method, List<Warning> earlier) {
        FoldRun last = folds.get(folds.size() - 1);
        Proposal proposal = last.fit.proposal();
        Target target = problem.target;
        FoldSums.Kept draws = last.draws.tally().kept(target.dimension());
        FoldSums.Kept auxiliary = last.other().kept(target.dimension());
        BridgeChecks checks = problem.ledger.run("check result", () -> new BridgeChecks(pooled), done -> 0);
        Mismatch mismatch =
                problem.ledger.run("check result", () -> mismatch(last, draws.points(), auxiliary.points()), done -> 0);
        List<Warning> warnings = aboutDraws(problem);
        warnings.addAll(checks.warnings(mismatch));
        warnings.addAll(earlier);
        Details.Plots plots = problem.ledger.run(
                "plot",
                () -> Plots.of(
                        pooled,
                        last.leg(),
                        draws,
                        auxiliary,
                        problem.plan.timeline(),
                        MarginalPlots.of(
                                proposal,
                                draws.points(),
                                auxiliary.points(),
                                target.coordinates(),
                                problem.key("plot", 0))),
                done -> 0);
        Details details = new Details(
                choice(last.fit, problem.settings),
                diagnostics(pooled, checks, problem.chains.rhat(), mismatch),
                folds(pooled),
                problem.ledger.stages(),
                List.copyOf(last.other().kernels()),
                plots,
                MixtureFile.tree(proposal, target.coordinates()),
                null);
        return new Result(
                "log_constant",
                pooled.estimate(),
                checks.standardError(),
                WarningCode.distinct(warnings),
                method.label(),
                proposal.mixture().size(),
                target.dimension(),
                problem.plan.timeline().chains(),
                problem.plan.timeline().draws(),
                problem.ledger.evaluations(),
                problem.settings.seed(),
                Json.fields(details));
    }

    private Mismatch mismatch(FoldRun last, Points bridged, Points auxiliary) {
        boolean all = problem.plan.windows() == null && last.fit.loss() < CLOSE && !problem.chains.hasBurnIn();
        Points draws = all ? problem.sample.points().known().thinned(FoldSums.keeps(bridged.dimension())) : bridged;
        int[] components = Arrays.stream(auxiliary.indices())
                .mapToInt(AuxiliaryPass::component)
                .toArray();
        return new MomentCheck(last.fit.proposal(), last.leg().estimate(), problem.plan.timeline())
                .run(draws, all, auxiliary, components, problem.target.coordinates(), problem.key("check", 0));
    }

    static Details.Choice choice(Fit fit, Settings settings) {
        Mixture mixture = fit.proposal().mixture();
        return new Details.Choice(
                settings.bridge().name().toLowerCase(Locale.ROOT),
                Fit.covariance(mixture),
                mixture.base().label(),
                mixture.base().guard(),
                fit.proposal().marginals().splines().size(),
                fit.isRefitted(),
                fit.tried());
    }

    static Details.Diagnostics diagnostics(PooledEstimate pooled, BridgeChecks checks, double rhat, Mismatch mismatch) {
        return new Details.Diagnostics(
                pooled.mean(BridgeSolution::overlap),
                pooled.total(BridgeSolution::overlapDraws),
                pooled.total(BridgeSolution::drawsSize),
                (long) pooled.total(bridged -> bridged.draws().count()),
                (long) pooled.total(bridged -> bridged.other().count()),
                pooled.drawsShare(),
                pooled.projectedError(4, 1),
                pooled.projectedError(1, 4),
                checks.tailShape(),
                rhat,
                checks.worst(mismatch).score());
    }

    static List<Details.Fold> folds(PooledEstimate pooled) {
        return IntStream.range(0, pooled.legs().size())
                .mapToObj(f -> {
                    FoldEstimate leg = pooled.legs().get(f);
                    BridgeSolution bridged = leg.bridged();
                    return new Details.Fold(
                            leg.estimate(),
                            leg.variance().standardError(),
                            pooled.weights()[f],
                            bridged.draws().count(),
                            bridged.other().count());
                })
                .toList();
    }
}
