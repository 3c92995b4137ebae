package warpbridge.internal.warp;

import warpbridge.internal.draws.Points;
import warpbridge.internal.kernel.Kernels;

/**
 * A warp that sends the draws to the base density phi: z = S_k^-1 (x - mu_k), with the index k of equation 10. The warped
 * density keeps the constant c, and its ratio to phi is a weighted sum of q / g over the images of z.
 */
public interface WarpToBase extends Warp {
    /** For each image of z, the log of its weight times q / g. That ratio is given at each point's own image. */
    double[][] terms(double[][] z, int[] own, double[] ownRatios, ModelCalls calls);

    @Override
    default LogRatios at(Points draws, long key, ModelCalls calls) {
        LogRatioEvaluator.Indexed indexed = evaluator().index(draws, key);
        return atWarped(draws, indexed, mixture().toBase(indexed.y(), indexed.components()), calls);
    }

    /** l at draws that have been sent to the base points z. */
    default LogRatios atWarped(Points draws, LogRatioEvaluator.Indexed indexed, double[][] z, ModelCalls calls) {
        return logSum(terms(z, indexed.components(), indexed.ratios(), calls), draws);
    }

    @Override
    default LogRatios atBase(double[][] z, int[] components, ModelCalls calls) {
        LogRatioEvaluator.Compared own = evaluator().evaluate(mixture().fromBase(z, components), calls);
        return logSum(terms(z, components, own.ratios(), calls), own.seen());
    }

    private static LogRatios logSum(double[][] terms, Points seen) {
        int n = seen.size();
        double[] ratios = new double[n];
        Kernels.best().softmax(terms, n, ratios);
        return new LogRatios(ratios, new int[n], seen);
    }
}
