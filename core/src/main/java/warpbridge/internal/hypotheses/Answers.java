package warpbridge.internal.hypotheses;

import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import warpbridge.internal.output.TypedResult;
import warpbridge.run.BayesFactor;
import warpbridge.run.SensitivityPoint;
import warpbridge.run.Verdict;
import warpbridge.run.Warning;

/**
 * What one fit has answered: {@code hypotheses}, or the {@code points} of a sensitivity analysis. The other is null.
 *
 * @param fit the estimate of the fitted model, with the stages and the decisions of the whole run
 */
public record Answers(
        List<BayesFactor> hypotheses, List<SensitivityPoint> points, List<Densities> densities, TypedResult fit) {

    /**
     * The prior and the posterior of what a hypothesis is about, for a plot.
     *
     * @param marks the hypothesis's value, or the finite ends of its interval
     * @param prior NaN if it is not known
     */
    public record Densities(
            String hypothesis, String label, double[] marks, double[] x, double[] prior, double[] posterior) {}

    /** The worst of the rows'. */
    public Verdict verdict() {
        return (points == null
                        ? hypotheses.stream().map(BayesFactor::verdict)
                        : points.stream().map(SensitivityPoint::verdict))
                .max(Comparator.naturalOrder())
                .orElseThrow();
    }

    /** Those of all the rows, each once. */
    public List<Warning> warnings() {
        return (points == null
                        ? hypotheses.stream().map(BayesFactor::warnings)
                        : points.stream()
                                .flatMap(point -> Stream.concat(
                                        Stream.of(point.warnings()),
                                        point.hypotheses().stream().map(BayesFactor::warnings))))
                .flatMap(List::stream)
                .distinct()
                .toList();
    }
}
