package warpbridge.internal.diagnose;

import java.util.List;
import java.util.Optional;
import warpbridge.internal.math.Variance;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;

/**
 * The outcome of a test that the draws follow the density.
 *
 * @param subject the statistic that differed most
 * @param parameters the coordinate that it is a statistic of, if any
 * @param score its difference in standard errors
 * @param probability of a difference as large, in any of the statistics tried, if the draws do follow it
 */
public record Mismatch(String subject, List<String> parameters, double score, double probability) {
    public static final Mismatch NONE = new Mismatch("", List.of(), 0, 1);

    /** The chance that right draws are called wrong, and the chance that they are called suspect. */
    private static final double WRONG = 1e-6;

    static final double SUSPECT = 1e-3;

    /** Of a bounded statistic. Where that is flat to six digits, rounding could make any difference look real, so none counts. */
    public static Mismatch of(
            String subject, List<String> parameters, double difference, Variance measured, int tests) {
        Variance variance = new Variance(Math.max(measured.value(), 1e-12), measured.degrees());
        return Double.isNaN(measured.value())
                ? NONE
                : new Mismatch(
                        subject,
                        parameters,
                        Math.abs(difference) / Math.sqrt(variance.value()),
                        Math.min(1, tests * variance.probability(difference)));
    }

    boolean isSuspect() {
        return probability < SUSPECT;
    }

    Optional<Finding> finding() {
        return finding(WarningCode.WRONG_DENSITY, WarningCode.SUSPECT_DENSITY);
    }

    public Optional<Finding> finding(WarningCode wrong, WarningCode suspect) {
        if (probability < WRONG) {
            return Optional.of(wrong.finding(subject, score, probability, WRONG).about(parameters));
        }
        return probability < SUSPECT
                ? Optional.of(
                        suspect.finding(subject, score, probability, SUSPECT).about(parameters))
                : Optional.empty();
    }

    public Mismatch worse(Mismatch other) {
        return other.probability < probability || other.probability == probability && other.score > score
                ? other
                : this;
    }
}
