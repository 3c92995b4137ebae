package warpbridge.job.compare;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntToDoubleFunction;
import org.apache.commons.math3.special.Gamma;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.output.Details;
import warpbridge.job.report.Figures;
import warpbridge.job.report.Node;
import warpbridge.run.InputException;
import warpbridge.run.Verdict;
import warpbridge.run.Warning;

/**
 * How far data sets disagree (Handley and Lemos, 2019), as anesthetic's tension_stats defines it. With Z a run's evidence, and L and V the
 * posterior mean and variance of its log likelihood, and with each sum over the separate runs,
 *
 * <pre>
 * log R = log Z_joint - sum log Z     log S = L_joint - sum L     I = log R - log S
 * d = 2 (sum V - V_joint)             p = P(chi-square with d degrees of freedom > d - 2 log S)
 * </pre>
 *
 * The runs' errors are taken as independent, and so are those of a run's Z and its moments. That of p is by the delta method.
 */
public record Tension(
        int format,
        List<String> runs,
        Figure logEvidenceRatio,
        Figure informationRatio,
        Figure logSuspiciousness,
        Figure dimensionality,
        Figure pValue,
        Figure sigma,
        Verdict verdict,
        List<Warning> warnings) {
    /** A dimensionality under this many of its errors may be zero, where there is no chi-square. */
    private static final double FEWEST_ERRORS = 2;

    /** It is NaN where it is not defined. */
    public record Figure(double estimate, double standardError) {}

    /** @param entries the joint run first */
    public static Tension of(List<Entry> entries) {
        List<Details.LogLikelihood> moments = Tabulate.list(entries, Tension::moments);
        int n = entries.size();
        Figure ratio = difference(
                n, k -> entries.get(k).estimate(), k -> entries.get(k).error());
        Figure suspiciousness =
                difference(n, k -> moments.get(k).mean(), k -> moments.get(k).meanError());
        Figure dimensionality = difference(
                n, k -> -2 * moments.get(k).variance(), k -> 2 * moments.get(k).varianceError());
        double covariance =
                -2 * Tabulate.sum(moments, run -> run.correlation() * run.meanError() * run.varianceError());
        List<Warning> warnings = new ArrayList<>(ComparisonWarnings.carried(entries));
        if (!(dimensionality.estimate > FEWEST_ERRORS * dimensionality.standardError)) {
            warnings.add(new Warning(
                    "no_shared_dimension",
                    "The dimensionality is "
                            + Figures.withError(dimensionality.estimate, dimensionality.standardError, "+-")
                            + ", so the data sets may constrain no parameter in common, and the p-value means little."
                            + " Check that the joint run comes first, or run the chains for longer.",
                    Verdict.WARNING));
        }
        DoubleBinaryOperator p =
                (logS, d) -> d > 0 ? Gamma.regularizedGammaQ(d / 2, Math.max(0, d / 2 - logS)) : Double.NaN;
        return new Tension(
                1,
                Tabulate.list(entries, Entry::name),
                ratio,
                new Figure(
                        ratio.estimate - suspiciousness.estimate,
                        Math.hypot(ratio.standardError, suspiciousness.standardError)),
                suspiciousness,
                dimensionality,
                byDeltaMethod(p, suspiciousness, dimensionality, covariance),
                byDeltaMethod(
                        (logS, d) -> deviations(p.applyAsDouble(logS, d)), suspiciousness, dimensionality, covariance),
                warnings.stream()
                        .map(Warning::severity)
                        .max(Comparator.naturalOrder())
                        .orElse(Verdict.OK),
                warnings);
    }

    private static Details.LogLikelihood moments(Entry entry) {
        Node stored = entry.result().get("log_likelihood");
        if (!stored.isPresent()) {
            throw new InputException(
                    entry.directory(),
                    "result.json has no moments of the log likelihood",
                    "Run estimate or evidence again with this version, on draws that have a column log_likelihood or their sampler's own.");
        }
        return new Details.LogLikelihood(
                stored.number("mean"),
                stored.number("mean_error"),
                stored.number("variance"),
                stored.number("variance_error"),
                stored.number("correlation"));
    }

    /** The first run's value less those of the others. */
    private static Figure difference(int runs, IntToDoubleFunction value, IntToDoubleFunction error) {
        return new Figure(
                Tabulate.sum(runs, k -> (k == 0 ? 1 : -1) * value.applyAsDouble(k)),
                Math.sqrt(Tabulate.sum(runs, k -> Math.pow(error.applyAsDouble(k), 2))));
    }

    /** The normal deviate with this two-sided probability. */
    private static double deviations(double p) {
        double[] half = {p / 2};
        if (half[0] >= Double.MIN_NORMAL) {
            Kernels.best().normalQuantiles(half, 1);
            return Math.abs(half[0]);
        }
        return Double.NaN;
    }

    private static Figure byDeltaMethod(DoubleBinaryOperator f, Figure x, Figure y, double covariance) {
        double value = f.applyAsDouble(x.estimate, y.estimate);
        double step = 1e-5;
        double byX = (f.applyAsDouble(x.estimate + step, y.estimate) - value) / step;
        double byY = (f.applyAsDouble(x.estimate, y.estimate + step) - value) / step;
        return new Figure(
                value,
                Math.sqrt(Math.pow(byX * x.standardError, 2)
                        + Math.pow(byY * y.standardError, 2)
                        + 2 * byX * byY * covariance));
    }
}
