package warpbridge.internal.modes;

import java.util.List;
import warpbridge.internal.draws.Points;
import warpbridge.internal.proposal.Component;

/**
 * What a search for modes found.
 *
 * @param peaks the heaviest first
 * @param components one for each peak, in the same order, and then a few for mass that lies away from every peak
 * @param leftOut the rough share of the mass in peaks that were found, but were too many to keep
 * @param starts those of the climbs that began among the peaks, with log q
 * @param gradients those of the evaluations at which the model gave its gradient
 */
public record Modes(
        List<Peak> peaks,
        List<Component> components,
        double leftOut,
        Points starts,
        int climbs,
        long evaluations,
        long gradients) {
    /** How many draws a bridge should get: twice a usual posterior sample, or 400 for each mode up to four times that. */
    public int drawsToBridge() {
        return Math.max(8000, Math.min(32_000, 400 * peaks.size()));
    }
}
