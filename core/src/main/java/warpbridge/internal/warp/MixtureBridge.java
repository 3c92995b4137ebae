package warpbridge.internal.warp;

import warpbridge.internal.draws.Points;

/**
 * Bridges q with the proposal itself, l(x) = log q(x) - log g(x), at one evaluation a point. It is equation 19 of Wang,
 * Jones and Meng (2022).
 */
public record MixtureBridge(LogRatioEvaluator evaluator) implements Warp {
    @Override
    public LogRatios at(Points draws, long key, ModelCalls calls) {
        return new StochasticWarpU(evaluator).at(draws, key, calls).unstratified();
    }

    @Override
    public LogRatios atBase(double[][] z, int[] components, ModelCalls calls) {
        return new StochasticWarpU(evaluator).atBase(z, components, calls).unstratified();
    }
}
