package warpbridge.internal.estimate;

import java.util.ArrayList;
import java.util.List;
import warpbridge.internal.bridge.BridgeVariance;
import warpbridge.internal.bridge.PooledEstimate;
import warpbridge.internal.diagnose.Diagnosis;
import warpbridge.internal.diagnose.MomentCheck;
import warpbridge.internal.diagnose.UnvisitedMass;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.PointsWithRatios;
import warpbridge.internal.output.BridgeSections;
import warpbridge.internal.output.Details;
import warpbridge.internal.output.MarginalPlots;
import warpbridge.internal.output.Plots;
import warpbridge.internal.output.RunLog;
import warpbridge.internal.output.TypedResult;
import warpbridge.internal.pass.AuxiliaryPass;
import warpbridge.internal.pass.FoldSums;
import warpbridge.internal.proposal.MixtureFile;
import warpbridge.internal.proposal.Proposal;
import warpbridge.internal.verdict.Assessment;
import warpbridge.internal.verdict.ErrorBudget;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;

/** Checks an estimate against its last fold's points, and gathers its result. */
final class ResultChecks {
    /** Below this loss the bridge weights hardly vary, so the draws that were fitted can be tested as well as any. */
    private static final double CLOSE = 0.15;

    private ResultChecks() {}

    static TypedResult result(List<FoldRun> folds, PooledEstimate bridged, List<Finding> earlier) {
        FoldRun last = folds.get(folds.size() - 1);
        Problem problem = last.passes().problem();
        RunLog log = last.passes().run().log();
        List<String> names = problem.target().coordinates();
        List<Finding> findings = new ArrayList<>(problem.findings());
        problem.draws()
                .movedValues(folds.stream()
                        .mapToLong(fold -> fold.draws().sums().moved())
                        .sum())
                .ifPresent(findings::add);
        for (FoldRun fold : folds) {
            fold.failedPoints().ifPresent(findings::add);
            fold.fit().effort().check().finding().ifPresent(findings::add);
        }
        PointsWithRatios draws = last.draws().sums().kept(names.size());
        PointsWithRatios auxiliary = last.auxiliary().kept(names.size());
        Diagnosis diagnosis = log.run(
                "check result",
                () -> Diagnosis.of(
                        bridged,
                        samples(
                                last,
                                draws.points(),
                                auxiliary.points(),
                                earlier.stream().anyMatch(found -> found.is(WarningCode.ADAPTIVE_BIAS)))));
        PooledEstimate pooled = diagnosis.pooled();
        Assessment assessment = new Assessment(
                        pooled.estimate(), BridgeVariance.budget(pooled, ErrorBudget.Part.AUXILIARY_DRAWS), findings)
                .with(diagnosis.findings())
                .with(earlier);
        double correction = assessment.estimate() - pooled.estimate();
        Proposal proposal = last.fit().proposal();
        Details.Plots plots = log.run(
                "plot",
                () -> Plots.of(
                        pooled,
                        correction,
                        draws,
                        auxiliary,
                        problem.draws().timeline(),
                        MarginalPlots.of(proposal, draws.points(), auxiliary.points(), names, problem.key("plot", 0))));
        Details details = BridgeSections.of(
                        pooled, correction, problem.draws().chains().rhat(), diagnosis.mismatch(), plots)
                .with(
                        Details.CHOICE,
                        BridgeSections.choice(
                                last.fit(),
                                folds.get(0).fit().effort(),
                                problem.settings().bridge(),
                                names,
                                last.warp().annealingSteps()))
                .with(Details.KERNELS, List.copyOf(last.auxiliary().kernels()))
                .with(Details.MIXTURE, MixtureFile.tree(proposal, names));
        Layout layout = problem.draws().source().layout();
        return new TypedResult(
                new TypedResult.Subject(
                        "log_constant",
                        last.method(),
                        proposal.mixture().size(),
                        names.size(),
                        layout.chains(),
                        layout.draws(),
                        problem.settings().seed()),
                assessment,
                log.into(details));
    }

    /** @param fitted whether the proposal was fitted to the bridged draws, which then clump in it as a shuffled chain does */
    private static Diagnosis.Samples samples(FoldRun last, Points bridged, Points auxiliary, boolean fitted) {
        Problem problem = last.passes().problem();
        ReviewedDraws reviewed = problem.draws();
        List<String> names = problem.target().coordinates();
        boolean all = problem.plan().windows() == null
                && last.fit().loss().orElse(CLOSE) < CLOSE
                && !reviewed.chains().hasBurnIn();
        Points known = reviewed.points().known().thinned(FoldSums.keeps(names.size()));
        MomentCheck check = new MomentCheck(
                last.fit().proposal(),
                last.solved().estimate(),
                reviewed.timeline(),
                problem.resolution(),
                names,
                problem.key("check", 0));
        return new Diagnosis.Samples(
                kept -> check.run(
                        kept.apply(all ? known : bridged), all, kept.apply(auxiliary), AuxiliaryPass::component),
                () -> check.run(known, true, auxiliary, AuxiliaryPass::component)
                        .clumpingAcrossComponents(),
                reviewed.source(),
                fitted || reviewed.knowsDependence(),
                last.solved()
                        .importance()
                        .flatMap(alone -> UnvisitedMass.of(alone, reviewed.points(), last.keptAuxiliary())),
                names,
                problem.resolution());
    }
}
