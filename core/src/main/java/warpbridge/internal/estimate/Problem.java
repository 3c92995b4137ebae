package warpbridge.internal.estimate;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import warpbridge.internal.diagnose.ChainChecks;
import warpbridge.internal.diagnose.DensityPrecision;
import warpbridge.internal.diagnose.RecordedDensity;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.StageKey;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.folds.FoldPlan;
import warpbridge.internal.folds.Subsample;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.output.FindingsCheckpoint;
import warpbridge.internal.output.RunLog;
import warpbridge.internal.policy.Budget;
import warpbridge.internal.policy.Policy;
import warpbridge.internal.symmetry.UnvisitedImages;
import warpbridge.internal.target.Target;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.warp.LogRatioEvaluator;
import warpbridge.internal.warp.Warp;
import warpbridge.run.Settings;

/**
 * A target with its reviewed draws, and what the two show before any fit. It never changes.
 *
 * @param name keeps its checkpoints and random numbers apart from those of another problem in the same run
 * @param start the fit of a neighbouring problem, which its first fit starts from
 * @param resolution see {@link DensityPrecision#resolution}
 */
record Problem(
        String name,
        ReviewedDraws draws,
        Target target,
        Policy policy,
        Optional<Fit> start,
        List<Finding> findings,
        double resolution) {
    /** Reviews the draws, with log q at their sample, and checks the density there. */
    static Problem of(String name, DrawSource source, Target target, Settings settings, boolean fitted, RunState run) {
        RunLog log = run.log();
        Policy policy = Policy.of(settings, source.divergences());
        policy.decisions().forEach(log::decide);
        CheckedScan scan = new CheckedScan(source, target, settings, run);
        ReviewedDraws draws = ReviewedDraws.of(
                source, target, policy.settings(), fitted, log, run.context().engine(), scan);
        DensityPrecision precision = scan.precision();
        UnvisitedImages images = log.run(
                "test symmetries",
                () -> UnvisitedImages.of(draws.points(), draws.timeline(), target, log.left()),
                UnvisitedImages::evaluations);
        List<Finding> findings =
                new ArrayList<>(target.warnings().stream().map(Finding::of).toList());
        findings.addAll(draws.findings());
        findings.addAll(precision.findings());
        images.finding().ifPresent(findings::add);
        RecordedDensity.check(
                        draws.points(),
                        draws.sample().recorded(),
                        source.layout().recorded(),
                        target)
                .ifPresent(findings::add);
        return new Problem(name, draws, target, policy, Optional.empty(), findings, precision.resolution());
    }

    /** With what the integral of its prior shows. */
    Problem audited(RunState run) {
        Supplier<List<Finding>> audit = () -> BridgedPrior.audit(target, draws.points(), settings());
        List<Finding> found = target.prior().isPresent()
                ? run.log()
                        .run(
                                "integrate the prior",
                                () -> FindingsCheckpoint.resumed(
                                        run.context().checkpoints(), stage(StageKey.Kind.AUDIT, 0), audit))
                : audit.get();
        return new Problem(
                name,
                draws,
                target,
                policy,
                start,
                Stream.concat(found.stream(), findings.stream()).toList(),
                resolution);
    }

    /** The same problem, whose first fit starts from that of a neighbour: a density of the same coordinates, under another prior or other data. */
    Problem startingFrom(Fit neighbour) {
        return new Problem(name, draws, target, policy, Optional.of(neighbour), findings, resolution);
    }

    Settings settings() {
        return policy.settings();
    }

    FoldPlan plan() {
        return draws.plan();
    }

    Budget budget() {
        return new Budget(plan(), policy);
    }

    long key(String purpose, int fold) {
        return RandomKeys.at(RandomKeys.of(settings().seed(), name + purpose), fold);
    }

    /** Sums that were saved before weights and the review could move draws between folds are kept apart by name. */
    StageKey stage(StageKey.Kind kind, int fold) {
        return new StageKey(
                name + (draws.replanned() || draws.source().layout().weighted() ? "-reviewed" : ""), kind, 0, fold, "");
    }

    Warp warp(Fit fit) {
        return policy.warp(new LogRatioEvaluator(fit.proposal(), target));
    }

    /** A value near log c: the median of l over the sample. */
    double centre(Fit fit) {
        Points some = draws.points().known().thinned(2000);
        return new WeightedQuantiles(fit.proposal().logRatios(some), some.weights()).median();
    }

    /** For draws that the run made itself, of a density that it has checked already. */
    static Problem unreviewed(String name, DrawSource source, Target target, Settings settings, RunState run) {
        Policy policy = Policy.of(settings, 0);
        FoldPlan plan = FoldPlan.of(source.layout(), target.dimension(), policy.settings(), true);
        Subsample sample = CheckedScan.unchecked(source, target, plan, run);
        ChainChecks unchecked = ChainChecks.of(sample.points(), plan.timeline(), target.coordinates(), true);
        return new Problem(
                name,
                new ReviewedDraws(source, plan, false, sample, unchecked, true, List.of()),
                target,
                policy,
                Optional.empty(),
                List.of(),
                0);
    }
}
