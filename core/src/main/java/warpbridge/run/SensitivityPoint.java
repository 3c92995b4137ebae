package warpbridge.run;

import java.util.List;

/**
 * The model under one other prior, or with one other value of a datum.
 *
 * @param scale of the prior, or the datum's value: where the point lies on a plot
 * @param estimate log c under this setting. It is NaN if it could not be had
 * @param logMarginalLikelihood the estimate less the log of the prior's integral. It is NaN if that is infinite or not known
 * @param verdict the worst of the estimate's and the hypotheses'
 * @param supportIntervals of the parameter whose prior was replaced, if there is just one
 */
public record SensitivityPoint(
        String setting,
        double scale,
        double estimate,
        double standardError,
        double logMarginalLikelihood,
        Verdict verdict,
        List<Warning> warnings,
        List<BayesFactor> hypotheses,
        List<SupportInterval> supportIntervals) {

    /**
     * The values whose Bayes factor against this model is at least {@code level} (Wagenmakers et al., 2022). An end is NaN where
     * too few points lie near it. A level that no value reaches has no interval.
     */
    public record SupportInterval(double level, double lower, double upper) {}
}
