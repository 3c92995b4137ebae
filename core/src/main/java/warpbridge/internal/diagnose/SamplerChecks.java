package warpbridge.internal.diagnose;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import warpbridge.internal.bridge.BridgeVariance;
import warpbridge.run.Warning;

/** What the search for modes, and Wang-Landau's run, say about a result that was bridged from their draws. */
public final class SamplerChecks {
    /** Shares of the mass in modes found once: the first earns a warning, and the second is unreliable. */
    private static final double NOTABLE = 0.02;

    private static final double GRAVE = 0.1;
    /** A mode that needs 10^4 times the starts is out of reach of any budget. */
    private static final double LOG10_OUT_OF_REACH = 4;

    private SamplerChecks() {}

    /** The warning for modes that the draws lack, and that the estimate now holds. */
    public static Warning modesAdded(int modes, double share, double added) {
        return missed(
                "The draws lack %s with %.1f%% of the mass, so they are not a sample of the whole density. The estimate holds that mass: it comes from new chains that visit every mode found, and is %.3f above that of the draws alone. To sample every mode, start chains at the peaks under mode_search in the result.",
                modes, share, added);
    }

    /** The warning for modes that the draws lack, and that could not be bridged. */
    public static Warning modesNotAdded(int modes, double share, double shortfall) {
        return missed(
                "The draws lack %s with roughly %.1f%% of the mass, which could not be bridged. The estimate may be %.2g too low, and its error has been widened by that. Start chains at the peaks under mode_search in the result, and estimate again from all the chains.",
                modes, share, shortfall);
    }

    private static Warning missed(String text, int modes, double share, double change) {
        return WarningCode.MODE_MISSED.warning(
                String.format(Locale.ROOT, text, modes == 1 ? "a mode" : modes + " modes", 100 * share, change));
    }

    /** @param gap between Wang-Landau's own estimate and the bridged one, whose standard error is {@code error} */
    public static Optional<Warning> ofWalkers(double gap, double error) {
        return gap / error > BridgeVariance.Disagreement.THRESHOLD && gap > 0.1
                ? Optional.of(
                        WarningCode.WALKERS_DISAGREE.warning(gap, gap / error, BridgeVariance.Disagreement.THRESHOLD))
                : Optional.empty();
    }

    /**
     * @param foundOnce the share of the mass in modes that one climb of the search found
     * @param log10StartsNeeded how many times the starts it would take to find a normal mode among the known ones
     */
    public static List<Warning> ofSearch(double foundOnce, double log10StartsNeeded) {
        List<Warning> warnings = new ArrayList<>();
        if (foundOnce > GRAVE) {
            warnings.add(WarningCode.MODES_MISSING.warning(100 * foundOnce, 100 * GRAVE));
        } else if (foundOnce > NOTABLE) {
            warnings.add(WarningCode.MODES_MAY_BE_MISSING.warning(100 * foundOnce, 100 * NOTABLE));
        }
        if (log10StartsNeeded > LOG10_OUT_OF_REACH) {
            warnings.add(WarningCode.MODES_MAY_BE_HIDDEN.warning(log10StartsNeeded, LOG10_OUT_OF_REACH));
        }
        return warnings;
    }
}
