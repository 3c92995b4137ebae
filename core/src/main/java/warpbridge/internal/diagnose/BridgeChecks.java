package warpbridge.internal.diagnose;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import warpbridge.internal.bridge.BridgeVariance;
import warpbridge.internal.bridge.FoldEstimate;
import warpbridge.internal.bridge.PooledEstimate;
import warpbridge.internal.bridge.SampleOverlap;
import warpbridge.run.Warning;

/**
 * What the bridge's own sums say about how far to trust it. The checks only report: {@link BridgeVariance} sets the error.
 *
 * @param mismatch the worst outcome among the tests that the draws follow the density
 */
public record BridgeChecks(List<Warning> warnings, Mismatch mismatch) {
    /** Effective draws in the overlap, under which a variance is itself uncertain by a quarter or more. */
    private static final double FEW = 30;
    /** Above this error in log c, the linearisation behind the variance fails. */
    private static final double LARGEST_ERROR = 0.3;
    /** The Pareto shape above which a mean converges too slowly to use (Vehtari et al., 2024). */
    private static final double HEAVY = 0.7;

    /** {@code other} is the outcome of a test that the caller made. */
    public static BridgeChecks of(PooledEstimate pooled, Mismatch other) {
        List<Warning> warnings = new ArrayList<>();
        if (!pooled.folds().stream().allMatch(fold -> fold.chosen().converged())) {
            warnings.add(WarningCode.NOT_CONVERGED.warning());
        }
        SampleOverlap overlap = SampleOverlap.of(pooled);
        Mismatch slope = Mismatch.NONE;
        if (overlap.suffices()) {
            slope = pooled.folds().stream()
                    .map(fold -> BennettSlopeCheck.of(fold.optimal()))
                    .reduce(slope, Mismatch::worse);
            if (overlap.draws() < FEW) {
                warnings.add(WarningCode.LITTLE_OVERLAP.warning(overlap.draws(), FEW));
            }
            checkError(pooled, warnings);
        } else {
            warnings.add(WarningCode.NO_OVERLAP.warning(overlap.draws(), overlap.fewest()));
        }
        Mismatch worst = slope.worse(other);
        worst.warning().ifPresent(warnings::add);
        return new BridgeChecks(warnings, worst);
    }

    /** Whether the draws seem not to follow the density. */
    public boolean isMismatched() {
        return mismatch.probability() < Mismatch.SUSPECT;
    }

    /** The warnings but those of a mismatch, for draws that are known to have a gap. */
    public List<Warning> besidesMismatch() {
        return warnings.stream().filter(warning -> !isMismatch(warning)).toList();
    }

    private static boolean isMismatch(Warning warning) {
        return Stream.of(WarningCode.WRONG_DENSITY, WarningCode.SUSPECT_DENSITY, WarningCode.MODE_WEIGHTS)
                .anyMatch(code -> code.label().equals(warning.code()));
    }

    private static void checkError(PooledEstimate pooled, List<Warning> warnings) {
        double apart = BridgeVariance.Disagreement.THRESHOLD;
        BridgeVariance.betweenFolds(pooled)
                .forEach(found -> warnings.add(WarningCode.FOLDS_DISAGREE.warning(found.gap(), found.score(), apart)));
        BridgeVariance.betweenBridges(pooled)
                .forEach(
                        found -> warnings.add(WarningCode.BRIDGES_DISAGREE.warning(found.gap(), found.score(), apart)));
        double error = BridgeVariance.standardError(pooled);
        FoldEstimate main = pooled.main();
        ModeWeightCheck.of(main.optimal()).ifPresent(warnings::add);
        EarlyDrawsCheck.of(main.chosen(), error).ifPresent(warnings::add);
        if (main.tails().shape() > HEAVY) {
            warnings.add(WarningCode.HEAVY_TAILS.warning(main.tails().shape(), HEAVY));
        }
        if (!(error <= LARGEST_ERROR)) {
            warnings.add(WarningCode.LARGE_ERROR.warning(error, LARGEST_ERROR));
        }
    }
}
