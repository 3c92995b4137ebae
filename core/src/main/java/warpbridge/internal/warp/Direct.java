package warpbridge.internal.warp;

import java.util.Arrays;
import warpbridge.internal.draws.Points;

/**
 * The direct bridge between two warped densities (the paper's section 3): at a draw of one of them, sent to the base,
 * the log of the first warped density over the second.
 */
public final class Direct implements LogRatio {
    private final WarpU own;
    private final WarpU other;
    private final int sign;

    /** Both warps must be of the Warp-U kind, in one dimension. {@code first} says that {@code own} is the numerator. */
    public Direct(Warp own, Warp other, boolean first) {
        this.own = (WarpU) own;
        this.other = (WarpU) other;
        sign = first ? 1 : -1;
    }

    @Override
    public LogRatios at(Points draws, long key) {
        LogRatioEvaluator.Indexed indexed = own.images().index(draws, key);
        double[][] z = own.mixture().toBase(indexed.y(), indexed.components());
        LogRatios here = own.atWarped(draws, indexed, z);
        LogRatios there = other.atBase(z, new int[draws.size()]);
        double[] ownBase = own.mixture().base().logDensity(z);
        double[] otherBase = other.mixture().base().logDensity(z);
        double[] ratios = new double[draws.size()];
        Arrays.setAll(ratios, i -> sign * (here.ratios()[i] - there.ratios()[i] + ownBase[i] - otherBase[i]));
        return new LogRatios(ratios, here.strata(), draws, here.evaluations() + there.evaluations());
    }
}
