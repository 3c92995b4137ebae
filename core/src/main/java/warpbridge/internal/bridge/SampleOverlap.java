package warpbridge.internal.bridge;

/**
 * How far the two samples meet.
 *
 * @param draws the effective number that lie where both have mass
 * @param fewest how many a measured error needs: 10, or 30 if they are autocorrelated, since their number is then uncertain
 * @param theoreticalError from the harmonic divergence, equation 6 of Wang, Jones and Meng (2022); at most 100
 */
public record SampleOverlap(double draws, double fewest, double theoreticalError) {
    public static SampleOverlap of(PooledEstimate pooled) {
        // A fold that hardly meets its auxiliary draws spoils the mean in proportion to its weight.
        double inverse = 0;
        for (int f = 0; f < pooled.folds().size(); f++) {
            inverse += Math.pow(pooled.weights()[f], 2)
                    / pooled.folds().get(f).optimal().overlapDraws();
        }
        double overlap = pooled.mean(BridgeSolution::sizedOverlap);
        boolean dependent = pooled.total(BridgeSolution::drawsSize)
                < 0.5 * pooled.total(bridged -> bridged.draws().size());
        return new SampleOverlap(
                overlap > 0.5 ? pooled.total(BridgeSolution::overlapDraws) : 1 / inverse,
                dependent ? 30 : 10,
                Math.min(100, Math.sqrt(inverse * (1 - overlap))));
    }

    public boolean suffices() {
        return draws >= fewest;
    }
}
