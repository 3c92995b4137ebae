package warpbridge.internal.warp;

import java.util.Arrays;
import warpbridge.internal.draws.Points;

/**
 * The direct bridge of section 3.3 of Wang, Jones and Meng (2022). Both densities are warped toward one base, and at a
 * draw of {@code own}, l is the log of the first warped density over the second.
 *
 * @param sign 1 if {@code own} is the numerator, and -1 if it is the denominator
 */
public record DirectWarpU(WarpToBase own, WarpToBase other, int sign) implements LogRatio {

    @Override
    public int cost() {
        return own.cost() + other.cost();
    }

    @Override
    public LogRatios at(Points draws, long key, ModelCalls calls) {
        LogRatioEvaluator.Indexed indexed = own.evaluator().index(draws, key);
        double[][] z = own.mixture().toBase(indexed.y(), indexed.components());
        LogRatios here = own.atWarped(draws, indexed, z, calls);
        LogRatios there = other.atBase(z, new int[draws.size()], calls);
        double[] ownBase = own.mixture().base().logDensity(z);
        double[] otherBase = other.mixture().base().logDensity(z);
        double[] ratios = new double[draws.size()];
        Arrays.setAll(ratios, i -> sign * (here.ratios()[i] - there.ratios()[i] + ownBase[i] - otherBase[i]));
        return new LogRatios(ratios, here.strata(), draws);
    }
}
