package warpbridge.internal.warp;

import java.io.Serializable;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Proposal;
import warpbridge.internal.proposal.Transport;
import warpbridge.internal.target.Target;

/** Compares q with the fitted density g, at draws and at images of base points. */
public record LogRatioEvaluator(Proposal proposal, Target target) implements Serializable {
    /** Points, with l = log q - log g at each. */
    public record Compared(Points seen, double[] ratios) {}

    /** Draws in the mixture's coordinates, with l and a random index for each (equation 10 of the paper). */
    public record Indexed(double[][] y, double[] ratios, int[] components) {}

    Indexed index(Points draws, long key) {
        Points warped = proposal.transport().forward(draws);
        Mixture.At at = proposal.mixture().borrowAt(warped.x());
        double[] ratios = warped.logQ().clone();
        int[] components = new int[ratios.length];
        for (int i = 0; i < ratios.length; i++) {
            ratios[i] -= at.logDensity()[i];
            components[i] = at.pick(i, RandomKeys.uniform(key, draws.indices()[i]));
        }
        return new Indexed(warped.x(), ratios, components);
    }

    /** Evaluates q once at each point, which is given in the mixture's coordinates. */
    Compared evaluate(double[][] y) {
        Transport.Mapped free = proposal.transport().inverse(y);
        return compare(y, free, target.logDensity(free.points()));
    }

    /** The same, for points whose free coordinates and log q are known. */
    Compared compare(double[][] y, Transport.Mapped free, double[] logQ) {
        double[] ratios = proposal.mixture().logDensity(y);
        for (int i = 0; i < ratios.length; i++) {
            ratios[i] = logQ[i] == Double.NEGATIVE_INFINITY ? logQ[i] : logQ[i] - free.logJacobian()[i] - ratios[i];
        }
        return new Compared(Points.of(free.points()).with(free.points(), logQ), ratios);
    }
}
