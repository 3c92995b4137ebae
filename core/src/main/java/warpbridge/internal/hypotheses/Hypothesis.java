package warpbridge.internal.hypotheses;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.target.Target;
import warpbridge.run.InputException;

/**
 * A hypothesis as conditions on the free coordinates.
 *
 * <p>A point at the end of a parameter's range, such as sd = 0, is a limit: both densities are taken a small share of the way from
 * there to the posterior's median.
 *
 * @param gap bounds the share of that way in the scale's variance, in which the marginal likelihood is smooth; 0 without such a point
 * @param atBound whether it has such a point
 */
record Hypothesis(List<Condition> conditions, double gap, boolean atBound) {
    /** The share where log q has a limit there, as in a non-centred model. Nearer still, a parameter would round onto its bound. */
    private static final double NEAREST = 1e-8;

    /** The gap where it has none, as in a centred model. A hundredth of it would take half as long again to walk to. */
    private static final double CENTRED_GAP = 1e-6;

    static Hypothesis of(String text, List<HypothesisParser.Comparison> comparisons, Target model, Points draws) {
        Map<LinearForm, Contrast> contrasts = new HashMap<>();
        List<Condition> conditions = new ArrayList<>();
        double gap = 0;
        boolean atBound = false;
        for (Condition condition : Condition.merged(Tabulate.list(
                comparisons,
                one -> Condition.within(
                        contrasts.computeIfAbsent(one.form(), form -> Contrast.of(one.label(), form, model, draws)),
                        one.lower(),
                        one.upper())))) {
            Contrast contrast = condition.contrast();
            if (condition.lower() > condition.upper()) {
                throw new InputException(
                        "\"" + text + "\"",
                        "no value of " + contrast.label() + " satisfies it",
                        "Keep it within that range, " + contrast.limit(-1) + " to " + contrast.limit(1)
                                + ", and put the lower limit first.");
            } else if (condition.upper() == contrast.limit(-1) || condition.lower() == contrast.limit(1)) {
                // Log q grows as the inverse square of a centred deviation, and as the inverse of a centred variance.
                double change = change(condition, NEAREST, model, draws);
                boolean centred = !(change < 0.01);
                double power =
                        Math.log10(change(condition, 1e-3, model, draws) / change(condition, 1e-2, model, draws));
                condition = shortOf(condition, centred ? Math.pow(CENTRED_GAP, power < 1.5 ? 1 : 0.5) : NEAREST);
                gap += centred ? CENTRED_GAP : NEAREST;
                atBound = true;
            }
            conditions.add(condition);
        }
        return new Hypothesis(conditions, gap, atBound);
    }

    private static Condition shortOf(Condition bound, double share) {
        double value = bound.lower() + share * (bound.contrast().median() - bound.lower());
        return new Condition(bound.contrast(), value, value);
    }

    /** How much log q changes from ten times this share of the way to this share, as a deviation among the draws. */
    private static double change(Condition bound, double share, Target model, Points draws) {
        double[][] logQ = Tabulate.rows(2, k -> {
            Restriction slice = new Restriction(List.of(shortOf(bound, share * Math.pow(10, k))), model.dimension());
            return model.logDensityOrZero(slice.whole(
                    Points.pick(draws.resampled(16).x(), slice.kept().length == 0 ? new int[1] : slice.kept())));
        });
        LowerTriangular.addScaled(logQ[0], -1, logQ[1]);
        return Math.sqrt(StatUtils.variance(logQ[1]));
    }

    /** What stopping short of a bound may do to a log Bayes factor B. Log c changes by about |B| (1 + 2 |B|) over the whole gap. */
    double bias(double logBayesFactor) {
        return gap * Math.abs(logBayesFactor) * (1 + 2 * Math.abs(logBayesFactor));
    }
}
