package warpbridge.internal.diagnose;

import java.util.Optional;
import warpbridge.internal.math.Variance;
import warpbridge.run.Warning;

/**
 * The outcome of a test that the draws follow the density.
 *
 * @param subject the statistic that differed most
 * @param score its difference in standard errors
 * @param probability of a difference as large, in any of the statistics tried, if the draws do follow it
 */
public record Mismatch(String subject, double score, double probability) {
    public static final Mismatch NONE = new Mismatch("", 0, 1);

    /** The chance that right draws are called wrong, and the chance that they are called suspect. */
    private static final double WRONG = 1e-6;

    static final double SUSPECT = 1e-3;

    static Mismatch of(String subject, double difference, Variance variance, int tests) {
        return variance.value() > 0
                ? new Mismatch(
                        subject,
                        Math.abs(difference) / Math.sqrt(variance.value()),
                        Math.min(1, tests * variance.probability(difference)))
                : NONE;
    }

    Optional<Warning> warning() {
        if (probability < WRONG) {
            return Optional.of(WarningCode.WRONG_DENSITY.warning(subject, score, probability, WRONG));
        }
        return probability < SUSPECT
                ? Optional.of(WarningCode.SUSPECT_DENSITY.warning(subject, score, probability, SUSPECT))
                : Optional.empty();
    }

    Mismatch worse(Mismatch other) {
        return other.probability < probability || other.probability == probability && other.score > score
                ? other
                : this;
    }
}
