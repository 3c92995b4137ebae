package warpbridge.internal.diagnose;

import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import warpbridge.internal.bridge.BridgeSolution;
import warpbridge.internal.bridge.OptimalBridge;
import warpbridge.internal.math.Variance;

/**
 * Tests that the two samples are from the densities claimed, by their log ratios alone. If they are, both have the same
 * distribution of l once each point is weighted by its bridge term. This is the score test that a logistic regression
 * of the source on l has slope 1, with l squashed so that no outlier decides.
 */
final class BennettSlopeCheck {
    private BennettSlopeCheck() {}

    /** @param resolution a difference in l that noise or rounding in log q could make */
    static Mismatch of(BridgeSolution bridged, double resolution) {
        Map<BridgeSolution.Group, double[]> means = new IdentityHashMap<>();
        double difference = 0;
        double drawsFloor = 0;
        double otherFloor = 0;
        for (BridgeSolution.Group group : bridged.groups()) {
            OptimalBridge point = group.point();
            double atDraws = group.draws().sum(l -> point.drawTerm(l) * squashed(l, point)) / group.drawsSum();
            double atOther = group.other().sum(l -> point.otherTerm(l) * squashed(l, point)) / group.otherSum();
            means.put(group, new double[] {atDraws, atOther});
            double share = bridged.share(group);
            difference += share * (atDraws - atOther);
            // Each sample also tells the other's variance, and may have seen a tail that the other has missed.
            double scale = share * share / (group.drawsSum() * group.otherSum());
            drawsFloor += scale
                    * group.other()
                            .sum(l ->
                                    point.drawTerm(l) * point.otherTerm(l) * Math.pow(squashed(l, point) - atOther, 2));
            otherFloor += scale
                    * group.draws()
                            .sum(l ->
                                    point.drawTerm(l) * point.otherTerm(l) * Math.pow(squashed(l, point) - atDraws, 2));
        }
        Variance ofDraws = bridged.draws().variance(k -> {
            BridgeSolution.Group group = bridged.group(k);
            return influence(
                    group.point()::drawTerm,
                    bridged.share(group) / group.drawsSum(),
                    group.point(),
                    means.get(group)[0]);
        });
        Variance ofOther = bridged.other().variance(k -> {
            BridgeSolution.Group group = bridged.group(k);
            return influence(
                    group.point()::otherTerm,
                    bridged.share(group) / group.otherSum(),
                    group.point(),
                    means.get(group)[1]);
        });
        Variance variance = atLeast(ofDraws, drawsFloor / bridged.drawsSize())
                .plus(atLeast(ofOther, otherFloor / bridged.otherSize()));
        return Mismatch.of("the mean log ratio", List.of(), difference, atLeast(variance, resolution * resolution), 2);
    }

    private static DoubleUnaryOperator influence(
            DoubleUnaryOperator term, double scale, OptimalBridge point, double mean) {
        return l -> scale * term.applyAsDouble(l) * (squashed(l, point) - mean);
    }

    private static Variance atLeast(Variance variance, double floor) {
        return new Variance(Math.max(variance.value(), floor), variance.degrees());
    }

    private static double squashed(double l, OptimalBridge point) {
        double e = l - point.logC();
        return e / Math.sqrt(1 + e * e / 9);
    }
}
