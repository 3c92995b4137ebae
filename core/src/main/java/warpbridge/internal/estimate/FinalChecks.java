package warpbridge.internal.estimate;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import warpbridge.internal.bridge.BridgeVariance;
import warpbridge.internal.bridge.PooledEstimate;
import warpbridge.internal.diagnose.BridgeChecks;
import warpbridge.internal.diagnose.Diagnosis;
import warpbridge.internal.diagnose.DivergenceCheck;
import warpbridge.internal.diagnose.MomentCheck;
import warpbridge.internal.diagnose.UnvisitedMass;
import warpbridge.internal.diagnose.WarningCode;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.PointsWithRatios;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.output.Details;
import warpbridge.internal.output.MarginalPlots;
import warpbridge.internal.output.Plots;
import warpbridge.internal.output.ResultAssembly;
import warpbridge.internal.output.TypedResult;
import warpbridge.internal.pass.AuxiliaryPass;
import warpbridge.internal.pass.FoldSums;
import warpbridge.internal.proposal.Proposal;
import warpbridge.run.Warning;

/** Checks an estimate against its last fold's points, and gathers its result. */
record FinalChecks(Problem problem, List<FoldRun> folds, PooledEstimate pooled) {
    /** Below this loss the bridge weights hardly vary, so the draws that were fitted can be tested as well as any. */
    private static final double CLOSE = 0.15;

    TypedResult result(List<Warning> earlier) {
        FoldRun last = folds.get(folds.size() - 1);
        Proposal proposal = last.fit.proposal();
        List<String> coordinates = problem.target.coordinates();
        PointsWithRatios draws = last.draws.sums().kept(coordinates.size());
        PointsWithRatios auxiliary = last.other().kept(coordinates.size());
        Diagnosis diagnosis = problem.ledger.run(
                "check result",
                () -> Diagnosis.of(
                        pooled,
                        compared(last, draws.points(), auxiliary.points()),
                        problem.review.knowsDependence() || problem.draws.divergences() > 0,
                        problem.draws.layout()));
        BridgeChecks checks = diagnosis.checks();
        PooledEstimate whole = diagnosis.pooled().plus(problem.images.logFactor());
        Details.Plots plots = problem.ledger.run(
                "plot",
                () -> Plots.of(
                        whole,
                        draws,
                        auxiliary,
                        problem.plan.timeline(),
                        MarginalPlots.of(
                                proposal, draws.points(), auxiliary.points(), coordinates, problem.key("plot", 0))));
        Fit.Effort effort = folds.stream().map(fold -> fold.fit.effort()).reduce(Fit.Effort.NONE, Fit.Effort::plus);
        List<Warning> warnings = problem.warnings();
        long divergences = problem.draws.divergences();
        Optional<UnvisitedMass> unvisited = divergences > 0 && last.reachesPastDraws()
                ? UnvisitedMass.of(pooled, problem.sample.points(), last.keptAuxiliary(), coordinates)
                : Optional.empty();
        unvisited
                .map(mass -> mass.warning(divergences, checks.isMismatched()))
                .orElseGet(() -> DivergenceCheck.of(problem.draws))
                .ifPresent(warnings::add);
        warnings.addAll(unvisited.isPresent() ? checks.besidesMismatch() : checks.warnings());
        Optional.ofNullable(effort.wrongGradient())
                .map(WarningCode.WRONG_GRADIENT::warning)
                .ifPresent(warnings::add);
        warnings.addAll(earlier);
        return new ResultAssembly(whole, checks, last.settings(), List.of(problem.draws.layout()))
                .fitted(last.fit, last.other().kernels())
                .sampled(
                        coordinates,
                        effort,
                        last.annealingSteps(),
                        folds.stream().mapToLong(FoldRun::pathGradients).sum())
                .result(WarningCode.distinct(warnings), problem.chains.rhat(), problem.ledger.stages(), plots)
                .noting(problem.notes(), BridgeVariance.ofIndependent(problem.images.error(), diagnosis.allowance()));
    }

    private MomentCheck.Comparison compared(FoldRun last, Points bridged, Points auxiliary) {
        boolean all = problem.plan.windows() == null && last.fit.loss() < CLOSE && !problem.chains.hasBurnIn();
        Points draws = all ? problem.sample.points().known().thinned(FoldSums.keeps(bridged.dimension())) : bridged;
        int[] components = Arrays.stream(auxiliary.indices())
                .mapToInt(AuxiliaryPass::component)
                .toArray();
        return new MomentCheck(last.fit.proposal(), last.solved().estimate(), problem.plan.timeline())
                .run(draws, all, auxiliary, components, problem.target.coordinates(), problem.key("check", 0));
    }
}
