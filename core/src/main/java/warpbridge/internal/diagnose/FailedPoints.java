package warpbridge.internal.diagnose;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.proposal.Proposal;
import warpbridge.internal.target.Evaluations;
import warpbridge.internal.target.Fault;
import warpbridge.internal.target.Target;
import warpbridge.internal.verdict.ErrorBudget;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;
import warpbridge.internal.warp.ModelCalls;

/**
 * Decides whether the points at which the model failed may be given a density of zero. From each of the nearest, it bisects the
 * line to a draw for the last point that works, and takes l there for l in the region that fails. The mass of that region is
 * then about its share of the points times exp(l) / c. A fault near the draws, or in a region with mass, ends the run.
 */
public record FailedPoints(Optional<Finding> finding, long evaluations) {
    /** Bisections of the log of the distance, from e^-24 of the way to all of it. They leave 0.6% of that distance. */
    public static final int BISECTIONS = 12;

    /** A tenth of the error that is worth a user's time. */
    private static final double NEGLIGIBLE_MASS = 1e-4;

    /** A point is near the draws if it is within this share of their range of them in every coordinate, and q there is over e^-5 of g. */
    private static final double NEAR = 0.1;

    /**
     * @param draws with log q
     * @param left evaluations under the cap
     */
    public static FailedPoints of(
            ModelCalls calls, Target target, Proposal proposal, double logC, Points draws, long left) {
        if (calls.failures() == 0) {
            return new FailedPoints(Optional.empty(), 0);
        }
        int count = (int) Math.max(1, Math.min(calls.failedPoints().size(), left / BISECTIONS));
        List<ModelCalls.Failure> nearest = calls.failedPoints();
        double[][] failed =
                Points.transposed(Tabulate.rows(count, i -> nearest.get(i).point()));
        if (left < BISECTIONS) {
            throw nearest.get(0).refusal(target);
        }
        double[] l = proposal.logRatios(lastWorking(target, draws.resampled(count), failed));
        double share = (double) calls.failures() / calls.evaluations();
        for (int i = 0; i < count; i++) {
            if (!(share * Math.exp(l[i] - logC) < NEGLIGIBLE_MASS) || l[i] - logC > -5 && isNear(failed, i, draws)) {
                throw nearest.get(i).refusal(target);
            }
        }
        double mass = share * Math.exp(StatUtils.max(l) - logC);
        double deviations = IntStream.range(0, failed.length)
                .mapToDouble(j -> Math.abs(failed[j][0] - StatUtils.mean(draws.x()[j]))
                        / Math.sqrt(StatUtils.variance(draws.x()[j])))
                .max()
                .orElseThrow();
        Fault fault = nearest.get(0).fault();
        return new FailedPoints(
                Optional.of(WarningCode.FAILED_POINTS
                        .finding(
                                calls.failures(),
                                calls.evaluations(),
                                deviations,
                                fault.place() + ": " + fault.cause(),
                                Math.max(mass, 1e-300))
                        .widening(ErrorBudget.Part.FAILED_POINTS, mass)),
                count * BISECTIONS);
    }

    private static Points lastWorking(Target target, Points from, double[][] to) {
        Points last = from.rows(IntStream.range(0, from.size()).toArray());
        double[] logShare = Points.filled(from.size(), -24);
        for (int step = 0; step < BISECTIONS; step++) {
            double width = 12 / Math.pow(2, step);
            double[][] x = new double[to.length][from.size()];
            for (int j = 0; j < x.length; j++) {
                for (int i = 0; i < from.size(); i++) {
                    x[j][i] = from.x()[j][i] + Math.exp(logShare[i] + width) * (to[j][i] - from.x()[j][i]);
                }
            }
            Evaluations found = target.evaluate(x, false);
            for (int i : Points.where(from.size(), row -> found.outcome(row) != Evaluations.Outcome.FAULT)) {
                logShare[i] += width;
                last.logQ()[i] = found.logDensity()[i];
                IntStream.range(0, x.length).forEach(j -> last.x()[j][i] = x[j][i]);
            }
        }
        return last;
    }

    private static boolean isNear(double[][] points, int i, Points draws) {
        return IntStream.range(0, points.length).allMatch(j -> {
            double low = StatUtils.min(draws.x()[j]);
            double high = StatUtils.max(draws.x()[j]);
            return Math.abs(points[j][i] - (low + high) / 2) < (0.5 + NEAR) * (high - low);
        });
    }
}
