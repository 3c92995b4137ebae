package warpbridge.internal.diagnose;

import java.util.List;
import java.util.Optional;
import warpbridge.internal.bridge.BridgeSolution;
import warpbridge.internal.math.Variance;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;

/** Compares each group of components' share of the draws with its share of c. */
final class ModeWeightCheck {
    /** The probability, after Bonferroni's correction, below which the shares count as different. */
    private static final double UNEVEN = 1e-4;

    private ModeWeightCheck() {}

    static Optional<Finding> of(BridgeSolution bridged) {
        Finding worst = null;
        double least = UNEVEN;
        for (BridgeSolution.Group group :
                bridged.groups().size() > 1 ? bridged.groups() : List.<BridgeSolution.Group>of()) {
            double held = group.draws().total();
            double mass = bridged.share(group);
            Variance measured = bridged.draws().variance(k -> l -> (bridged.group(k) == group ? 1 : 0) - held);
            double floor = Math.max(
                    measured.value(), mass * (1 - mass) / bridged.draws().size());
            Variance variance = new Variance(floor + bridged.variance().value(), measured.degrees());
            double probability = bridged.groups().size() * variance.probability(held - mass);
            if (probability < least) {
                least = probability;
                worst = WarningCode.MODE_WEIGHTS.finding(100 * mass, 100 * held, probability, UNEVEN);
            }
        }
        return Optional.ofNullable(worst);
    }
}
