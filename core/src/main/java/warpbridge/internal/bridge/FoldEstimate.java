package warpbridge.internal.bridge;

import warpbridge.run.Bridge;

/**
 * One bridge's estimate.
 *
 * @param centre what was taken from the log ratios before they were summed
 * @param chosen under the bridge function that was asked for
 * @param optimal the same samples under the optimal bridge, which the checks rest on
 * @param missedMass the bias to allow for if the draws lack some of the mass, or 0
 */
public record FoldEstimate(
        double centre, BridgeSolution chosen, BridgeSolution optimal, ParetoTails tails, double missedMass) {
    /** For draws that may lack some of the mass. The auxiliary draws alone need no such assumption, so their gap measures the bias. */
    public FoldEstimate doubtingDraws() {
        return new FoldEstimate(
                centre, chosen, optimal, tails, optimal.with(Bridge.IMPORTANCE).logC() - optimal.logC());
    }

    public static FoldEstimate of(double centre, BridgeSample draws, BridgeSample other, Bridge bridge) {
        BridgeSolution optimal = BridgeSolution.of(draws, other);
        BridgeSolution chosen = bridge == Bridge.OPTIMAL ? optimal : optimal.with(bridge);
        return new FoldEstimate(centre, chosen, optimal, ParetoTails.of(chosen), 0);
    }

    public double estimate() {
        return centre + chosen.logC();
    }
}
