package warpbridge.internal.fit;

import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;
import warpbridge.internal.draws.Points;
import warpbridge.internal.proposal.Transport;
import warpbridge.run.Covariance;

/**
 * What a search may vary.
 *
 * @param fewest and {@code most}: the range of K
 * @param degrees of the base, or empty for any
 * @param transports each estimates from the draws a transport to try beside the identity
 */
public record SearchSpace(
        int fewest,
        int most,
        Covariance covariance,
        OptionalDouble degrees,
        List<Function<Points, Transport>> transports,
        int restarts) {}
