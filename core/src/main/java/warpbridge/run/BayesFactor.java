package warpbridge.run;

import java.util.List;

/**
 * The evidence for a hypothesis, from one fit.
 *
 * @param logBayesFactor of the model in which the hypothesis holds, against the fitted one. A negative value speaks against the
 *     hypothesis. It is NaN if it could not be had
 * @param notes such as which null model was tested, where that is in doubt
 */
public record BayesFactor(
        String hypothesis,
        double logBayesFactor,
        double standardError,
        Verdict verdict,
        List<Warning> warnings,
        List<String> notes) {}
