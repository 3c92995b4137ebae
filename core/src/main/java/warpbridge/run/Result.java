package warpbridge.run;

import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * An estimate with its error and its verdict: the content of {@code result.json}.
 *
 * @param quantity {@code log_constant} or {@code log_ratio}
 * @param standardError scaled so that 1.96 of it either side of the estimate is a 95% interval
 * @param draws those kept after warm-up, burn-in and thinning
 * @param evaluations every point at which a model's density was computed
 * @param details further sections of {@code result.json}, as maps, lists, strings, numbers and booleans
 */
public record Result(
        String quantity,
        double estimate,
        double standardError,
        List<Warning> warnings,
        String method,
        int components,
        int dimension,
        int chains,
        long draws,
        long evaluations,
        long seed,
        Map<String, Object> details) {

    /** Copies the warnings and the details. */
    public Result {
        warnings = List.copyOf(warnings);
        details = Collections.unmodifiableMap(new LinkedHashMap<>(details));
    }

    /** The same estimate with other warnings and details. */
    public Result with(List<Warning> otherWarnings, Map<String, Object> otherDetails) {
        return new Result(
                quantity,
                estimate,
                standardError,
                otherWarnings,
                method,
                components,
                dimension,
                chains,
                draws,
                evaluations,
                seed,
                otherDetails);
    }

    /** The worst severity among the warnings. */
    public Verdict verdict() {
        return warnings.stream()
                .map(Warning::severity)
                .max(Comparator.naturalOrder())
                .orElse(Verdict.OK);
    }
}
