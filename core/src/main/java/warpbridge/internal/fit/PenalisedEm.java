package warpbridge.internal.fit;

import java.util.function.DoubleConsumer;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.engine.Part;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.proposal.Mixture;

/**
 * Penalised expectation-maximisation, on the driver's sample or on an engine.
 *
 * @param tolerance the gain in log-likelihood a draw at which to stop
 * @param relativeTolerance the same, as a share of the log-likelihood. The two are added
 */
public record PenalisedEm(MaximisationStep step, int iterations, double tolerance, double relativeTolerance) {
    public PenalisedEm(MaximisationStep step, int iterations, double tolerance) {
        this(step, iterations, tolerance, 0);
    }

    /** A mixture, with the E-step that led to it. */
    public record Outcome(Mixture mixture, ExpectationSums moments) {
        double meanLogLikelihood() {
            return moments.logLikelihood() / moments.total();
        }
    }

    public Outcome run(Mixture start, Partitioned<Points> points) {
        return run(start, points, fraction -> {});
    }

    public Outcome run(Mixture start, Partitioned<Points> points, DoubleConsumer progress) {
        Outcome outcome = step(start, points);
        for (int iteration = 1; iteration < iterations; iteration++) {
            progress.accept((double) iteration / iterations);
            Outcome next = step(outcome.mixture, points);
            double before = outcome.meanLogLikelihood();
            double change = Math.abs(next.meanLogLikelihood() - before);
            outcome = next;
            if (change < tolerance + relativeTolerance * Math.abs(before)) {
                break;
            }
        }
        return outcome;
    }

    /** One iteration. */
    public Outcome step(Mixture mixture, Partitioned<Points> points) {
        ExpectationSums moments = ExpectationSums.of(mixture, points);
        return new Outcome(step.maximise(mixture, moments), moments);
    }

    /** Points in memory, cut for this process's threads. */
    public static Partitioned<Points> local(Points points) {
        return new LocalEngine()
                .distribute(points.slices().stream().map(Part::of).toList());
    }
}
