package warpbridge.internal.output;

import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import warpbridge.internal.engine.Checkpoints;
import warpbridge.internal.engine.StageKey;
import warpbridge.internal.json.Json;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.verdict.ErrorBudget;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;
import warpbridge.run.Verdict;
import warpbridge.run.Warning;

/** Findings that neither correct an estimate nor widen its error, as the prior's audit gives them, in a checkpoint. */
public final class FindingsCheckpoint {
    private FindingsCheckpoint() {}

    /** A check that could not run is not saved, since its fault may have been a passing one. */
    public static List<Finding> resumed(Checkpoints checkpoints, StageKey stage, Supplier<List<Finding>> work) {
        return checkpoints.load(stage, bytes -> Optional.of(read(bytes))).orElseGet(() -> {
            List<Finding> found = work.get();
            if (found.stream().noneMatch(finding -> finding.is(WarningCode.PRIOR_NOT_CHECKED))) {
                checkpoints.save(
                        stage,
                        () -> Json.write(Tabulate.list(found, FindingsCheckpoint::row))
                                .getBytes(StandardCharsets.UTF_8));
            }
            return found;
        });
    }

    /** Figures are text, since JSON has no NaN. */
    private static List<?> row(Finding finding) {
        Map<String, String> figures = new LinkedHashMap<>();
        finding.figures().forEach((name, value) -> figures.put(name, value.toString()));
        Warning warning = finding.warning();
        return List.of(warning.code(), warning.message(), warning.severity().name(), figures, finding.parameters());
    }

    private static List<Finding> read(byte[] bytes) {
        return Tabulate.list((List<?>) Json.read(new String(bytes, StandardCharsets.UTF_8), "a checkpoint"), item -> {
            List<?> row = (List<?>) item;
            Map<String, Number> figures = new LinkedHashMap<>();
            ((Map<?, ?>) row.get(3))
                    .forEach((name, value) -> figures.put((String) name, Double.valueOf((String) value)));
            return new Finding(
                    new Warning((String) row.get(0), (String) row.get(1), Verdict.valueOf((String) row.get(2))),
                    figures,
                    Tabulate.list((List<?>) row.get(4), String::valueOf),
                    0,
                    ErrorBudget.NONE,
                    "");
        });
    }
}
