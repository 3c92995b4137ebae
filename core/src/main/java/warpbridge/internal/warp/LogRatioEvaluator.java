package warpbridge.internal.warp;

import java.io.Serializable;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Proposal;
import warpbridge.internal.proposal.Transport;
import warpbridge.internal.target.Evaluations;
import warpbridge.internal.target.Target;

/** Compares q with the fitted density g, at draws and at images of base points. */
public record LogRatioEvaluator(Proposal proposal, Target target) implements Serializable {
    /** Points, with l = log q - log g at each, and the gradient of log q if it was asked for. */
    public record Compared(Points seen, double[] ratios, double[][] gradient) {}

    /** Draws in the mixture's coordinates, with l and a random index for each (equation 10 of the paper). */
    public record Indexed(double[][] y, double[] ratios, int[] components) {}

    Indexed index(Points draws, long key) {
        Points warped = proposal.transport().forward(draws);
        Mixture.At at = proposal.mixture().borrowAt(warped.x());
        double[] ratios = warped.logQ().clone();
        double[] uniforms = new double[ratios.length];
        for (int i = 0; i < ratios.length; i++) {
            ratios[i] -= at.logDensity()[i];
            uniforms[i] = RandomKeys.uniform(key, draws.indices()[i]);
        }
        return new Indexed(warped.x(), ratios, at.pick(uniforms));
    }

    Compared evaluate(double[][] y, ModelCalls calls) {
        return evaluate(y, false, calls);
    }

    /**
     * Evaluates q once at each point, which is given in the mixture's coordinates. A fault counts as a density of zero here, and is
     * noted in {@code calls}, so that the run can later show it to be harmless or end.
     */
    Compared evaluate(double[][] y, boolean withGradient, ModelCalls calls) {
        Transport.Mapped free = proposal.transport().inverse(y);
        double[] ratios = proposal.mixture().logDensity(y);
        Evaluations found = logDensity(free.points(), ratios, withGradient, calls);
        double[] logQ = found.zeroAtFaults();
        for (int i = 0; i < ratios.length; i++) {
            ratios[i] = logQ[i] == Double.NEGATIVE_INFINITY ? logQ[i] : logQ[i] - free.logJacobian()[i] - ratios[i];
        }
        return new Compared(Points.of(free.points()).with(free.points(), logQ), ratios, found.gradient());
    }

    /** @param nearness of each point to the draws, by which faults are ranked */
    Evaluations logDensity(double[][] x, double[] nearness, boolean withGradient, ModelCalls calls) {
        Evaluations found = target.evaluate(x, withGradient);
        calls.count(nearness.length, withGradient ? nearness.length : 0);
        for (int i : found.where(Evaluations.Outcome.FAULT)) {
            calls.failed(
                    nearness[i],
                    new ModelCalls.Failure(Points.point(x, i), found.faults().get(i)));
        }
        return found;
    }
}
