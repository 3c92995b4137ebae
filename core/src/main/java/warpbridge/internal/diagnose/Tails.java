package warpbridge.internal.diagnose;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;
import warpbridge.internal.bridge.Bridged;
import warpbridge.internal.bridge.Side;
import warpbridge.internal.stats.Sorted;

/** How heavy the upper tails of the bridge's terms are. */
final class Tails {
    private Tails() {}

    /** The larger of the two samples' Pareto shapes. */
    static double shape(Bridged bridged) {
        return Math.max(
                hill(bridged, bridged.draws(), group -> l -> group.point().drawTerm(l) / group.drawsSum()),
                hill(bridged, bridged.other(), group -> l -> group.point().otherTerm(l) / group.otherSum()));
    }

    /** Hill's estimate from the largest 3 sqrt(n) terms. It is near zero when they differ little, whatever their shape. */
    private static double hill(Bridged bridged, Side side, Function<Bridged.Group, DoubleUnaryOperator> term) {
        double[] logs = IntStream.range(0, side.strata())
                .mapToObj(k -> Arrays.stream(side.stratum(k).values())
                        .map(term.apply(bridged.group(k)))
                        .map(value -> Math.log(value * bridged.share(bridged.group(k)))))
                .flatMapToDouble(values -> values)
                .toArray();
        double[] weights = side.nodes(k -> true).weights();
        double share = Math.min(0.2, 3 / Math.sqrt(side.size()));
        double threshold = new Sorted(logs, weights).quantile(1 - share);
        double excess = 0;
        for (int i = 0; i < logs.length; i++) {
            excess += logs[i] > threshold ? weights[i] * (logs[i] - threshold) : 0;
        }
        return excess / share;
    }
}
