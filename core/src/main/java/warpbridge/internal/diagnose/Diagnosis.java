package warpbridge.internal.diagnose;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import warpbridge.internal.bridge.FoldEstimate;
import warpbridge.internal.bridge.PooledEstimate;
import warpbridge.internal.draws.Layout;
import warpbridge.run.Warning;

/**
 * The checks of an estimate, once two harmless causes of a mismatch have been ruled in or out: a column that was taken
 * for weights and is none, and rows that were shuffled from a chain. Under either the draws say less than their number
 * suggests, so the bridge is solved again with a design effect on them, and leans on the auxiliary draws.
 *
 * @param allowance an error to add for the mass beyond the draws. Rows held out from a shuffled chain are near copies of
 *     those that were fitted, so the fit's tails are untested, and 1 / n of the mass lies beyond n independent draws
 */
public record Diagnosis(PooledEstimate pooled, BridgeChecks checks, double allowance) {
    /** The probability under which clumps count as seen. */
    private static final double CLUMPED = 1e-3;

    /** The largest score that chance gives in a few dozen tests. */
    private static final double BY_CHANCE = 3.5;

    /** A chain's slowest direction may be this much slower than the typical one, which the clumps measure. */
    private static final double SLOWEST = 10;

    /** The longest autocorrelation time that may be assumed of one chain with no order and no clumps in sight. */
    private static final double UNSEEN = 12;

    /** A mismatch that only fewer effective draws than this would explain is put down to the density. */
    private static final double FEWEST_PLAUSIBLE = 20;

    /** Effective draws that the design effect leaves at least, since the bridge needs some to measure its overlap. */
    private static final double FEWEST = 50;

    /** The part of the mass beyond the draws that a fit may miss. The coverage study's shuffled rows check it. */
    private static final double UNREACHED = 0.5;

    /** @param serial whether the rows' order shows how they depend on each other, or the user has vouched for them */
    public static Diagnosis of(PooledEstimate pooled, MomentCheck.Comparison samples, boolean serial, Layout draws) {
        BridgeChecks checks = BridgeChecks.of(pooled, samples.mismatch());
        Mismatch worst = checks.mismatch();
        boolean suspect = checks.isMismatched();
        double explaining = suspect ? Math.pow(worst.score() / 2, 2) : 1;
        if (suspect
                && samples.unweighted()
                        .filter(plain -> plain.probability() > 10 * Mismatch.SUSPECT)
                        .isPresent()) {
            return discounted(
                    pooled, explaining, 0, worst, WarningCode.NOT_WEIGHTS.warning(worst.subject(), worst.score()));
        }
        Clumping clumps = serial ? Clumping.NONE : samples.clumping();
        boolean seen = clumps.probability() < CLUMPED;
        double time = Math.min(Clumping.autocorrelationTime(clumps.excess()), draws.draws() / 10.0);
        double plausible = seen
                ? Math.min(SLOWEST * time, draws.draws() / FEWEST_PLAUSIBLE)
                : !serial && draws.chains() == 1 ? UNSEEN : 1;
        if (suspect ? Math.pow(worst.score() / BY_CHANCE, 2) < plausible && plausible > 1 : seen) {
            double effect = Math.max(time, explaining);
            String sign = seen
                    ? "they lie in clumps"
                    : String.format(
                            Locale.ROOT,
                            "%s is %.1f standard errors from the density's",
                            worst.subject(),
                            worst.score());
            return discounted(
                    pooled,
                    SLOWEST * effect,
                    UNREACHED * effect / draws.draws(),
                    worst,
                    WarningCode.SHUFFLED_ROWS.warning(sign, effect));
        }
        return new Diagnosis(pooled, checks, 0);
    }

    private static Diagnosis discounted(
            PooledEstimate pooled, double effect, double allowance, Mismatch explained, Warning cause) {
        double factor = Math.max(1, Math.min(effect, pooled.main().optimal().drawsSize() / FEWEST));
        PooledEstimate again = new PooledEstimate(
                pooled.folds().stream()
                        .map(fold -> FoldEstimate.of(
                                fold.centre(),
                                fold.chosen().draws().withDesignEffect(factor),
                                fold.chosen().other(),
                                fold.chosen().group(0).point().bridge()))
                        .toList(),
                pooled.weights(),
                pooled.correlation());
        List<Warning> warnings = new ArrayList<>(List.of(cause));
        warnings.addAll(BridgeChecks.of(again, Mismatch.NONE).besidesMismatch());
        return new Diagnosis(again, new BridgeChecks(warnings, explained), allowance);
    }
}
