package warpbridge.internal.diagnose;

import java.util.ArrayList;
import java.util.List;
import warpbridge.internal.bridge.BridgeVariance;
import warpbridge.run.Warning;

/** What Wang-Landau's run says about the result that was bridged from its draws. */
public final class SamplerChecks {
    /** Shares of the mass in modes found once: the first earns a warning and is added to the error, the second is unreliable. */
    public static final double NOTABLE = 0.02;

    private static final double GRAVE = 0.1;

    private SamplerChecks() {}

    /**
     * @param gap between Wang-Landau's own estimate and the bridged one, whose standard error is {@code error}
     * @param foundOnce the share of the mass in modes that one chain of the pilot found
     */
    public static List<Warning> of(double gap, double error, double foundOnce) {
        List<Warning> warnings = new ArrayList<>();
        if (gap / error > BridgeVariance.Disagreement.THRESHOLD && gap > 0.1) {
            warnings.add(WarningCode.WALKERS_DISAGREE.warning(gap, gap / error, BridgeVariance.Disagreement.THRESHOLD));
        }
        if (foundOnce > GRAVE) {
            warnings.add(WarningCode.MODES_MISSING.warning(100 * foundOnce, 100 * GRAVE));
        } else if (foundOnce > NOTABLE) {
            warnings.add(WarningCode.MODES_MAY_BE_MISSING.warning(100 * foundOnce, 100 * NOTABLE));
        }
        return warnings;
    }
}
