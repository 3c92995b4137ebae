package warpbridge.internal.bridge;

import java.util.Optional;
import warpbridge.run.Bridge;

/**
 * One bridge's estimate.
 *
 * @param centre what was taken from the log ratios before they were summed
 * @param chosen under the bridge function that was asked for
 * @param optimal the same samples under the optimal bridge, which the checks rest on
 * @param importance from the auxiliary draws alone, if the draws may lack some of the mass and the proposal reaches it
 * @param extrapolated whether the proposal's tails go on past every point that tested them
 */
public record FoldEstimate(
        double centre,
        BridgeSolution chosen,
        BridgeSolution optimal,
        ParetoTails tails,
        Optional<BridgeSolution> importance,
        boolean extrapolated) {
    public static FoldEstimate of(double centre, BridgeSample draws, BridgeSample other, Bridge bridge) {
        return of(centre, draws, other, bridge, false, false);
    }

    public static FoldEstimate of(
            double centre,
            BridgeSample draws,
            BridgeSample other,
            Bridge bridge,
            boolean drawsMayLackMass,
            boolean extrapolated) {
        BridgeSolution optimal = BridgeSolution.of(draws, other);
        BridgeSolution chosen = bridge == Bridge.OPTIMAL ? optimal : optimal.with(bridge);
        return new FoldEstimate(
                centre,
                chosen,
                optimal,
                ParetoTails.of(chosen),
                drawsMayLackMass && extrapolated ? Optional.of(optimal.with(Bridge.IMPORTANCE)) : Optional.empty(),
                extrapolated);
    }

    /** Solved again, with the variance of every mean over the draws multiplied by a factor. */
    FoldEstimate withDesignEffect(double factor) {
        return of(
                centre,
                chosen.draws().withDesignEffect(factor),
                chosen.other(),
                chosen.group(0).point().bridge(),
                importance.isPresent(),
                extrapolated);
    }

    public double estimate() {
        return centre + chosen.logC();
    }
}
