package warpbridge.internal.fit;

import java.util.OptionalDouble;
import warpbridge.run.Covariance;

/**
 * What a search may vary.
 *
 * @param fewest and {@code most}: the range of K
 * @param degrees of the base, or empty for any
 */
public record SearchSpace(
        int fewest, int most, Covariance covariance, OptionalDouble degrees, boolean marginals, int restarts) {}
