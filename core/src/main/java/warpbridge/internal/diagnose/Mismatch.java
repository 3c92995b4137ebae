package warpbridge.internal.diagnose;

import warpbridge.internal.math.Variance;

/**
 * The outcome of a test that the draws follow the density.
 *
 * @param subject the statistic that differed most
 * @param score its difference in standard errors
 * @param probability of a difference as large, in any of the statistics tried, if the draws do follow it
 */
public record Mismatch(String subject, double score, double probability) {
    public static final Mismatch NONE = new Mismatch("", 0, 1);

    static Mismatch of(String subject, double difference, Variance variance, int tests) {
        return variance.value() > 0
                ? new Mismatch(
                        subject,
                        Math.abs(difference) / Math.sqrt(variance.value()),
                        Math.min(1, tests * variance.probability(difference)))
                : NONE;
    }

    Mismatch worse(Mismatch other) {
        return other.probability < probability || other.probability == probability && other.score > score
                ? other
                : this;
    }
}
