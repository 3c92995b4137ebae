package warpbridge.job.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import warpbridge.internal.json.Json;
import warpbridge.job.report.Figures;
import warpbridge.run.Result;
import warpbridge.run.Verdict;
import warpbridge.run.Warning;

/** The few lines on standard output. They are ASCII, so that any terminal and log shows them. */
final class Summary {
    private Summary() {}

    static String of(Result result, int resumed, String resultFile, String reportFile) {
        double estimate = result.estimate();
        double error = result.standardError();
        boolean ratio = "log_ratio".equals(result.quantity());
        StringBuilder text = new StringBuilder();
        line(text, ratio ? "log ratio" : "log c", Figures.withError(estimate, error, "+-") + " (standard error)");
        if (Double.isFinite(estimate + error)) {
            line(
                    text,
                    "95% interval",
                    Figures.toError(estimate - Figures.Z95 * error, error) + " to "
                            + Figures.toError(estimate + Figures.Z95 * error, error));
        }
        if (ratio) {
            line(text, "ratio", Figures.exp(estimate));
        }
        if (result.details().get("wang_landau") instanceof Map<?, ?> walk
                && walk.get("estimate") instanceof Number alone) {
            line(text, "Wang-Landau", Figures.toError(alone.doubleValue(), error) + " before the bridge");
        }
        line(
                text,
                "verdict",
                Json.tree(result.verdict())
                        + (result.verdict() == Verdict.UNRELIABLE ? ": do not use this number" : ""));
        line(text, "method", method(result));
        line(
                text,
                "input",
                Figures.count(result.draws(), "draw") + " in " + Figures.count(result.chains(), "chain")
                        + (result.evaluations() == 0
                                ? ""
                                : ", " + Figures.count(result.dimension(), "dimension") + "; "
                                        + Figures.count(result.evaluations(), "evaluation")));
        if (resumed > 0) {
            line(text, "resumed", "from " + Figures.count(resumed, "checkpoint"));
        }
        line(text, "result", resultFile);
        line(text, "report", reportFile);
        for (Warning warning : result.warnings()) {
            text.append('\n')
                    .append(Json.tree(warning.severity()))
                    .append(" [")
                    .append(warning.code())
                    .append("]: ")
                    .append(warning.message())
                    .append('\n');
        }
        return text.toString();
    }

    private static String method(Result result) {
        List<String> words = new ArrayList<>(List.of(result.method()));
        if (result.components() > 0) {
            words.add(Figures.count(result.components(), "component"));
        }
        if (result.details().get("choice") instanceof Map<?, ?> choice) {
            for (String key : List.of("covariance", "base", "bridge")) {
                if (choice.get(key) instanceof String value && !value.isEmpty()) {
                    words.add(value + " " + key);
                }
            }
            if (choice.get("marginal_warps") instanceof Number warps && warps.intValue() > 0) {
                words.add(Figures.count(warps.intValue(), "marginal warp"));
            }
        }
        return String.join(", ", words);
    }

    private static void line(StringBuilder text, String label, String value) {
        text.append(label).append(" ".repeat(14 - label.length())).append(value).append('\n');
    }
}
