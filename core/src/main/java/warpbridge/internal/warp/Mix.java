package warpbridge.internal.warp;

import warpbridge.internal.draws.Points;
import warpbridge.internal.proposal.Mixture;

/**
 * Bridges q with the mixture itself (the paper's equation 21), at one evaluation a point. When stratified, each point
 * counts toward its random index alone, which makes it stochastic Warp-U: component k's pair of densities,
 * q times k's share and the component itself, have the same ratio as q and the mixture, up to k's weight.
 */
record Mix(LogRatioEvaluator images, boolean stratified) implements Warp {
    @Override
    public Mixture mixture() {
        return images.mixture();
    }

    @Override
    public int cost() {
        return 1;
    }

    @Override
    public int strata() {
        return stratified ? mixture().size() : 1;
    }

    @Override
    public LogRatios at(Points draws, long key) {
        LogRatioEvaluator.Indexed indexed = images.index(draws, key);
        return new LogRatios(indexed.ratios(), strata(indexed.components()), draws, 0);
    }

    @Override
    public LogRatios atBase(double[][] z, int[] components) {
        LogRatioEvaluator.Compared compared = images.evaluate(mixture().fromBase(z, components));
        return new LogRatios(compared.ratios(), strata(components), compared.seen(), components.length);
    }

    private int[] strata(int[] components) {
        return stratified ? components : new int[components.length];
    }
}
