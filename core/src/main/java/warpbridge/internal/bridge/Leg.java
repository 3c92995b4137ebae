package warpbridge.internal.bridge;

import warpbridge.internal.stats.Variance;
import warpbridge.run.Bridge;

/**
 * One bridge's estimate.
 *
 * @param centre what was taken from the log ratios before they were summed
 * @param optimal the same samples under the optimal bridge, which the checks rest on
 */
public record Leg(double centre, Bridged bridged, Bridged optimal, Tails tails) {
    public static Leg of(double centre, Side draws, Side other, Bridge bridge) {
        Bridged optimal = Bridged.of(draws, other);
        Bridged bridged = bridge == Bridge.OPTIMAL ? optimal : optimal.with(bridge);
        return new Leg(centre, bridged, optimal, Tails.of(bridged));
    }

    public Variance variance() {
        return bridged.variance()
                .plus(new Variance(tails.allowance(), bridged.variance().degrees()));
    }

    public double estimate() {
        return centre + bridged.level();
    }
}
