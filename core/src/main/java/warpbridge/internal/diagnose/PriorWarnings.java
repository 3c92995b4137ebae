package warpbridge.internal.diagnose;

import java.util.Locale;
import warpbridge.internal.verdict.WarningCode;
import warpbridge.run.Warning;

/** Warnings for priors that a model's graph or text shows not to integrate to 1. A {@code Target} carries them. */
public final class PriorWarnings {
    private PriorWarnings() {}

    /**
     * The warning for one prior.
     *
     * @param parameter its name, or a list of names
     * @param cause a clause such as "it is flat on the real line"
     * @param logMass the log of the prior's integral: infinity if it is improper, and NaN if that is not known
     */
    public static Warning of(String parameter, String cause, double logMass) {
        if (logMass == Double.POSITIVE_INFINITY) {
            return WarningCode.IMPROPER_PRIOR.finding(parameter, cause).warning();
        }
        String constant =
                Double.isNaN(logMass) ? "minus the log of that integral" : String.format(Locale.ROOT, "%.6f", -logMass);
        return WarningCode.UNNORMALISED_PRIOR
                .finding(parameter, cause, constant)
                .warning();
    }
}
