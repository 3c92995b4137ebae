package warpbridge.internal.warp;

import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Proposal;
import warpbridge.internal.target.Target;
import warpbridge.run.Method;

/** A way to compare the target with a fitted density, on the draws and on auxiliary points from the base. */
public interface Warp extends LogRatio {
    /** The warp that a method makes of a fitted density. */
    static Warp of(Method method, Proposal proposal, Target target) {
        LogRatioEvaluator images = new LogRatioEvaluator(proposal, target);
        return switch (method) {
            case MIX -> new Mix(images, false);
            case AUTO, STOCHASTIC_WARP_U -> new Mix(images, true);
            default -> new WarpU(images, method == Method.WARP_3);
        };
    }

    Mixture mixture();

    /** Evaluations of q for each point, its own included. */
    int cost();

    /** 1, or K if each component is bridged alone. */
    int strata();

    /** l at base points, each with a component that was drawn by weight or set by design. */
    LogRatios atBase(double[][] z, int[] components);
}
