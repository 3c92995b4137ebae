package warpbridge.internal.bridge;

import warpbridge.internal.math.Variance;
import warpbridge.run.Bridge;

/**
 * One bridge's estimate.
 *
 * @param centre what was taken from the log ratios before they were summed
 * @param optimal the same samples under the optimal bridge, which the checks rest on
 */
public record FoldEstimate(double centre, BridgeSolution bridged, BridgeSolution optimal, ParetoTails tails) {
    public static FoldEstimate of(double centre, BridgeSample draws, BridgeSample other, Bridge bridge) {
        BridgeSolution optimal = BridgeSolution.of(draws, other);
        BridgeSolution bridged = bridge == Bridge.OPTIMAL ? optimal : optimal.with(bridge);
        return new FoldEstimate(centre, bridged, optimal, ParetoTails.of(bridged));
    }

    public Variance variance() {
        return bridged.variance()
                .plus(new Variance(tails.allowance(), bridged.variance().degrees()));
    }

    public double estimate() {
        return centre + bridged.level();
    }
}
