package warpbridge.internal.warp;

import java.util.Arrays;
import java.util.stream.Stream;

/**
 * Warp-I, II and III of Meng and Schilling (2002), in section 2.2 of Wang, Jones and Meng (2022). With r = q / g and one
 * component, Warp-II has l(z) = log r(mu + S z), and Warp-I is the same with S = I. Warp-III, which is {@code symmetrised},
 * has l(z) = log (r(mu + S z) + r(mu - S z)) / 2.
 */
public record AffineWarp(LogRatioEvaluator evaluator, boolean symmetrised) implements WarpToBase {
    @Override
    public int cost() {
        return symmetrised ? 2 : 1;
    }

    @Override
    public double[][] terms(double[][] z, int[] own, double[] ownRatios, ModelCalls calls) {
        if (!symmetrised) {
            return new double[][] {ownRatios.clone()};
        }
        double[][] opposite = Stream.of(z)
                .map(column -> Arrays.stream(column).map(value -> -value).toArray())
                .toArray(double[][]::new);
        return Stream.of(
                        ownRatios,
                        evaluator
                                .evaluate(mixture().component(0).fromBase(opposite), calls)
                                .ratios())
                .map(ratios -> Arrays.stream(ratios).map(l -> l + Math.log(0.5)).toArray())
                .toArray(double[][]::new);
    }
}
