package warpbridge.internal.bridge;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;
import warpbridge.internal.math.WeightedQuantiles;

/**
 * How heavy the upper tails of the bridge's terms are.
 *
 * @param shape the larger of the two samples' Pareto shapes
 * @param allowance variance for the tail that the scrambled auxiliary draws did not reach. A run that misses its rare
 *     large terms has both a low estimate and a low measured error. Under a Pareto tail the mass beyond the largest term
 *     is about that term times shape / (1 - shape), and twice that is allowed for
 */
public record ParetoTails(double shape, double allowance) {
    public static ParetoTails of(BridgeSolution bridged) {
        double draws =
                hill(bridged, bridged.draws(), group -> l -> group.point().drawTerm(l) / group.drawsSum());
        double other =
                hill(bridged, bridged.other(), group -> l -> group.point().otherTerm(l) / group.otherSum());
        double largest = 0;
        BridgeSample sample = bridged.other();
        for (int k = 0; k < sample.strata() && sample.dependence() == BridgeSample.Dependence.REPLICATES; k++) {
            double top = Arrays.stream(sample.stratum(k).values()).max().orElseThrow();
            largest = Math.max(
                    largest,
                    bridged.otherInfluence(k).applyAsDouble(top)
                            * sample.stratum(k).total()
                            / sample.count(k));
        }
        double shape = Math.min(0.5, other);
        return new ParetoTails(Math.max(draws, other), Math.pow(2 * largest * shape / (1 - shape), 2));
    }

    private static double hill(
            BridgeSolution bridged, BridgeSample sample, Function<BridgeSolution.Group, DoubleUnaryOperator> term) {
        double[] logs = IntStream.range(0, sample.strata())
                .mapToObj(k -> Arrays.stream(sample.stratum(k).values())
                        .map(term.apply(bridged.group(k)))
                        .map(value -> Math.log(value * bridged.share(bridged.group(k)))))
                .flatMapToDouble(values -> values)
                .toArray();
        return hill(logs, sample.nodes(k -> true).weights(), sample.size());
    }

    /** Hill's estimate from the largest 3 sqrt(n) terms, whose weights sum to 1. It is near zero when they differ little, whatever their shape. */
    public static double hill(double[] logs, double[] weights, double size) {
        double share = Math.min(0.2, 3 / Math.sqrt(size));
        double threshold = new WeightedQuantiles(logs, weights).quantile(1 - share);
        double excess = 0;
        for (int i = 0; i < logs.length; i++) {
            excess += logs[i] > threshold ? weights[i] * (logs[i] - threshold) : 0;
        }
        return excess / share;
    }
}
