package warpbridge.internal.hypotheses;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import warpbridge.internal.neighbour.NotReached;
import warpbridge.internal.verdict.Assessment;
import warpbridge.internal.verdict.ErrorBudget;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;

/**
 * The logarithm of a constant, or of a product of constants and their inverses.
 *
 * @param log NaN if it could not be had
 * @param errors its change for one standard error of each independent source, so that what two constants share cancels
 */
record LogConstant(double log, Map<String, Double> errors, List<Finding> findings) {

    static LogConstant of(double log, String source, double standardError) {
        return new LogConstant(log, Map.of(source, standardError), List.of());
    }

    static LogConstant exact(double log) {
        return new LogConstant(log, Map.of(), List.of());
    }

    static LogConstant orNotReached(Supplier<LogConstant> work) {
        try {
            return work.get();
        } catch (NotReached reason) {
            return notReached(reason);
        }
    }

    static LogConstant notReached(NotReached reason) {
        return exact(Double.NaN).with(List.of(WarningCode.NOT_REACHED.finding(reason.getMessage())));
    }

    LogConstant with(List<Finding> more) {
        return new LogConstant(
                log,
                errors,
                Stream.concat(findings.stream(), more.stream()).distinct().toList());
    }

    /** This plus a multiple of another. */
    LogConstant plus(double factor, LogConstant other) {
        Map<String, Double> sum = new TreeMap<>(errors);
        other.errors.forEach((source, error) -> sum.merge(source, factor * error, Double::sum));
        return new LogConstant(log + factor * other.log, sum, findings).with(other.findings);
    }

    double standardError() {
        return Double.isNaN(log) ? Double.NaN : errors.values().stream().reduce(0.0, Math::hypot);
    }

    Assessment assessment() {
        return new Assessment(log, ErrorBudget.NONE, findings);
    }
}
