package warpbridge.internal.bridge;

import warpbridge.run.Bridge;

/**
 * One bridge's estimate.
 *
 * @param centre what was taken from the log ratios before they were summed
 * @param optimal the same samples under the optimal bridge, which the checks rest on
 */
public record Leg(double centre, Bridged bridged, Bridged optimal) {
    public static Leg of(double centre, Side draws, Side other, Bridge bridge) {
        Bridged optimal = Bridged.of(draws, other);
        return new Leg(centre, bridge == Bridge.OPTIMAL ? optimal : optimal.with(bridge), optimal);
    }

    public double estimate() {
        return centre + bridged.level();
    }
}
