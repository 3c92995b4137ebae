package warpbridge.internal.diagnose;

import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.bridge.BridgeSample;
import warpbridge.internal.bridge.BridgeSolution;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;

/** On a large input the driver's sample may miss a short burn-in, but the first batch of each chain shows it. */
final class EarlyDrawsCheck {
    /** Standard errors. It is above the usual 4 because a batch's sum can be far from normal. */
    private static final double EARLY = 6;

    private EarlyDrawsCheck() {}

    static Optional<Finding> of(BridgeSolution bridged, double error) {
        BridgeSample draws = bridged.draws();
        if (draws.dependence() != BridgeSample.Dependence.SERIES || draws.count() < 50_000) {
            return Optional.empty();
        }
        double[] sums = draws.batchSums(bridged::drawInfluence);
        double first = IntStream.range(0, sums.length)
                .filter(b -> b % draws.slots() == 0)
                .mapToDouble(b -> sums[b])
                .sum();
        double[] rest = IntStream.range(0, sums.length)
                .filter(b -> b % draws.slots() > 0)
                .mapToDouble(b -> sums[b])
                .toArray();
        double spread = Math.sqrt(StatUtils.variance(rest) * sums.length / draws.slots());
        return Math.abs(first) > EARLY * spread && Math.abs(first) > error / 2
                ? Optional.of(WarningCode.EARLY_DRAWS_DIFFER.finding(Math.abs(first) / spread, EARLY))
                : Optional.empty();
    }
}
