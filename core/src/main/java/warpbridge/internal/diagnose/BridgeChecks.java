package warpbridge.internal.diagnose;

import java.util.ArrayList;
import java.util.List;
import warpbridge.internal.bridge.BridgeVariance;
import warpbridge.internal.bridge.FoldEstimate;
import warpbridge.internal.bridge.PooledEstimate;
import warpbridge.internal.bridge.SampleOverlap;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;

/**
 * What the bridge's own sums say about how far to trust it. The checks only report: {@link BridgeVariance} sets the error.
 *
 * @param mismatch the worst outcome among the tests that the draws follow the density
 */
public record BridgeChecks(List<Finding> findings, Mismatch mismatch) {
    /** Effective draws in the overlap, under which a variance is itself uncertain by a quarter or more. */
    private static final double FEW = 30;
    /** Above this error in log c, the linearisation behind the variance fails. */
    private static final double LARGEST_ERROR = 0.3;
    /** The Pareto shape above which a mean converges too slowly to use (Vehtari et al., 2024). */
    private static final double HEAVY = 0.7;

    /** For a bridge with no other test of its samples. */
    public static BridgeChecks of(PooledEstimate pooled) {
        return of(pooled, slopeTest(pooled, 0));
    }

    /** Bennett's test in each fold, if the samples meet. See {@link DensityPrecision#resolution}. */
    static Mismatch slopeTest(PooledEstimate pooled, double resolution) {
        return SampleOverlap.of(pooled).suffices()
                ? pooled.folds().stream()
                        .map(fold -> BennettSlopeCheck.of(fold.optimal(), resolution))
                        .reduce(Mismatch.NONE, Mismatch::worse)
                : Mismatch.NONE;
    }

    static BridgeChecks of(PooledEstimate pooled, Mismatch worst) {
        List<Finding> findings = new ArrayList<>();
        if (!pooled.folds().stream().allMatch(fold -> fold.chosen().converged())) {
            findings.add(WarningCode.NOT_CONVERGED.finding());
        }
        SampleOverlap overlap = SampleOverlap.of(pooled);

        if (overlap.suffices()) {

            if (overlap.draws() < FEW) {
                findings.add(WarningCode.LITTLE_OVERLAP.finding(overlap.draws(), FEW));
            }
            checkError(pooled, findings);
        } else {
            findings.add(WarningCode.NO_OVERLAP.finding(overlap.draws(), overlap.fewest()));
        }
        worst.finding().ifPresent(findings::add);
        return new BridgeChecks(findings, worst);
    }

    private static void checkError(PooledEstimate pooled, List<Finding> findings) {
        double apart = BridgeVariance.Disagreement.THRESHOLD;
        BridgeVariance.betweenFolds(pooled)
                .forEach(found -> findings.add(WarningCode.FOLDS_DISAGREE.finding(found.gap(), found.score(), apart)));
        BridgeVariance.betweenBridges(pooled)
                .forEach(
                        found -> findings.add(WarningCode.BRIDGES_DISAGREE.finding(found.gap(), found.score(), apart)));
        double error = BridgeVariance.standardError(pooled);
        FoldEstimate main = pooled.main();
        ModeWeightCheck.of(main.optimal()).ifPresent(findings::add);
        EarlyDrawsCheck.of(main.chosen(), error).ifPresent(findings::add);
        if (main.tails().shape() > HEAVY) {
            findings.add(WarningCode.HEAVY_TAILS.finding(main.tails().shape(), HEAVY));
        }
        if (!(error <= LARGEST_ERROR)) {
            findings.add(WarningCode.LARGE_ERROR.finding(error, LARGEST_ERROR));
        }
    }
}
