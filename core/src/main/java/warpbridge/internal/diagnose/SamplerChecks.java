package warpbridge.internal.diagnose;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import warpbridge.internal.bridge.BridgeVariance;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;

/** What the search for modes, and Wang-Landau's run, say about a result that was bridged from their draws. */
public final class SamplerChecks {
    /** Shares of the mass in modes found once: the first earns a warning, and the second is unreliable. */
    private static final double NOTABLE = 0.02;

    private static final double GRAVE = 0.1;
    /** A mode that needs 10^4 times the starts is out of reach of any budget. */
    private static final double LOG10_OUT_OF_REACH = 4;

    private SamplerChecks() {}

    /** @param gap between Wang-Landau's own estimate and the bridged one, whose standard error is {@code error} */
    public static Optional<Finding> ofWalkers(double gap, double error) {
        return gap / error > BridgeVariance.Disagreement.THRESHOLD && gap > 0.1
                ? Optional.of(
                        WarningCode.WALKERS_DISAGREE.finding(gap, gap / error, BridgeVariance.Disagreement.THRESHOLD))
                : Optional.empty();
    }

    /**
     * @param foundOnce the share of the mass in modes that one climb of the search found
     * @param log10StartsNeeded how many times the starts it would take to find a normal mode among the known ones
     */
    public static List<Finding> ofSearch(double foundOnce, double log10StartsNeeded) {
        List<Finding> findings = new ArrayList<>();
        if (foundOnce > GRAVE) {
            findings.add(WarningCode.MODES_MISSING.finding(100 * foundOnce, 100 * GRAVE));
        } else if (foundOnce > NOTABLE) {
            findings.add(WarningCode.MODES_MAY_BE_MISSING.finding(100 * foundOnce, 100 * NOTABLE));
        }
        if (log10StartsNeeded > LOG10_OUT_OF_REACH) {
            findings.add(WarningCode.MODES_MAY_BE_HIDDEN.finding(log10StartsNeeded, LOG10_OUT_OF_REACH));
        }
        return findings;
    }
}
