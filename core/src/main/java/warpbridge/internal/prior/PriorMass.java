package warpbridge.internal.prior;

import java.util.List;
import java.util.stream.Stream;

/**
 * The integral of a prior, or of a part of it.
 *
 * @param log infinite if there are coordinates along which it is {@code improper}
 */
public record PriorMass(double log, double standardError, List<String> improper) {
    static PriorMass exact(double log) {
        return new PriorMass(log, 0, List.of());
    }

    static PriorMass improper(List<String> coordinates) {
        return new PriorMass(Double.POSITIVE_INFINITY, 0, coordinates);
    }

    /** The mass of this and an independent block together. */
    PriorMass times(PriorMass other) {
        return new PriorMass(
                log + other.log,
                Math.hypot(standardError, other.standardError),
                Stream.concat(improper.stream(), other.improper.stream()).toList());
    }
}
