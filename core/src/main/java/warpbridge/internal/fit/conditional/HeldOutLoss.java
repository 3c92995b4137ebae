package warpbridge.internal.fit.conditional;

import java.util.Arrays;
import warpbridge.internal.draws.Points;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Sobol;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.proposal.ConditionalWarp;
import warpbridge.internal.proposal.Proposal;
import warpbridge.internal.proposal.TermValues;
import warpbridge.internal.proposal.Transport;

/**
 * About the Kullback-Leibler divergence of a proposal from q, which is half the variance of l if l is normal. That measure,
 * unlike a likelihood, does not favour a fit that shares a gap in the draws.
 *
 * @param draws that the fit has not seen, with log q
 */
public record HeldOutLoss(Points draws, GradientSource source, long key) {
    /** Points of a warp at which q is evaluated. They show a wasted share of 5%. */
    private static final int PROBES = 64;

    /** Half the variance of l, with the few values that are over ten deviations out brought in to there. */
    public static double of(Proposal proposal, Points draws) {
        return halfVariance(proposal.logRatios(draws), draws.weights());
    }

    /** The same, less the log of the share of the warp's own points at which q has mass. No draw can show that share. */
    double of(ConditionalWarp warp) {
        if (warp == null) {
            return Double.POSITIVE_INFINITY;
        }
        Proposal proposal = warp.proposal();
        double[] l = proposal.logRatios(draws);
        double loss = halfVariance(l, draws.weights());
        if (!Double.isFinite(loss) || source.evaluationsLeft() < PROBES) {
            return Double.isNaN(loss) ? Double.POSITIVE_INFINITY : loss;
        }
        // If l is normal with variance v at the draws, it is normal at the warp's points too, and lower by v.
        double floor = new WeightedQuantiles(l, draws.weights()).median() - 2 * loss - 4 * Math.sqrt(2 * loss) - 4;
        double[][] z = Sobol.independentPoints(key, warp.size(), 0, PROBES);
        Arrays.stream(z).forEach(row -> Kernels.best().normalQuantiles(row, PROBES));
        Transport.Mapped free = warp.inverse(z);
        double[] logQ = source.values(free.points());
        double[] logG = proposal.mixture().logDensity(z);
        int useful = Points.where(PROBES, i -> logQ[i] - free.logJacobian()[i] - logG[i] > floor).length;
        return loss - Math.log((useful + 0.001) / (PROBES + 0.001));
    }

    static double halfVariance(double[] l, double[] weights) {
        WeightedQuantiles sorted = new WeightedQuantiles(l, weights);
        double reach = 10 * Math.max(0.5, sorted.spread() / 1.35);
        double[] e = Tabulate.doubles(l, value -> Math.max(-reach, Math.min(reach, value - sorted.median())));
        double total = Arrays.stream(weights).sum();
        double mean = LowerTriangular.dot(e, weights, e.length) / total;
        return (LowerTriangular.dot(TermValues.product(e, e), weights, e.length) / total - mean * mean) / 2;
    }
}
