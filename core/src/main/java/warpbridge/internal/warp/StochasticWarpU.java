package warpbridge.internal.warp;

import warpbridge.internal.draws.Points;

/**
 * The default method (Ding, Jones, Meng and Tao, 2024). Each draw takes a random index k with probability
 * pi_k g_k(x) / g(x), which is equation 10 of Wang, Jones and Meng (2022). Given k it follows q pi_k g_k / g, whose
 * constant c_k is bridged with g_k alone, and c = sum_k c_k. The ratio of that pair is pi_k q / g, so l = log q - log g
 * as in {@link MixtureBridge}, at one evaluation a point, and the draws need not visit the modes in proportion.
 */
public record StochasticWarpU(LogRatioEvaluator evaluator) implements Warp {
    @Override
    public int strata() {
        return mixture().size();
    }

    @Override
    public LogRatios at(Points draws, long key, ModelCalls calls) {
        LogRatioEvaluator.Indexed indexed = evaluator.index(draws, key);
        return new LogRatios(indexed.ratios(), indexed.components(), draws);
    }

    @Override
    public LogRatios atBase(double[][] z, int[] components, ModelCalls calls) {
        LogRatioEvaluator.Compared compared = evaluator.evaluate(mixture().fromBase(z, components), calls);
        return new LogRatios(compared.ratios(), components, compared.seen());
    }
}
