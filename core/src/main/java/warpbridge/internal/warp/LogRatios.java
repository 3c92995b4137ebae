package warpbridge.internal.warp;

import warpbridge.internal.draws.Points;

/**
 * The log ratio l of the two bridged densities at some points.
 *
 * @param strata the component that each point counts toward
 * @param seen for each point, one place in free coordinates where log q is now known
 */
public record LogRatios(double[] ratios, int[] strata, Points seen) {
    LogRatios unstratified() {
        return new LogRatios(ratios, new int[ratios.length], seen);
    }
}
