package warpbridge.job.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import warpbridge.internal.json.Json;
import warpbridge.internal.output.Details;
import warpbridge.internal.output.TypedResult;
import warpbridge.internal.verdict.Assessment;
import warpbridge.internal.verdict.WarningCode;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.job.report.AveragesView;
import warpbridge.job.report.Figures;
import warpbridge.run.Result;
import warpbridge.run.Verdict;
import warpbridge.run.Warning;

/** The few lines on standard output. They are ASCII, so that any terminal and log shows them. */
final class Summary {
    private Summary() {}

    static String of(TypedResult typed) {
        Result result = typed.headline();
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
        Optional<Assessment.Measured> normalised = typed.assessment().normalised();
        normalised.ifPresent(value -> line(
                text,
                ratio ? "log BF" : "log ML",
                Figures.withError(value.value(), value.standardError(), "+-")
                        + (ratio ? " (the log Bayes factor)" : " (the log marginal likelihood)")));
        if (ratio
                && result.warnings().stream()
                        .noneMatch(warning -> warning.code().equals(WarningCode.IMPROPER_COMPARISON.label()))) {
            line(
                    text,
                    normalised.isPresent() ? "Bayes factor" : "ratio",
                    Figures.exp(normalised.map(Assessment.Measured::value).orElse(estimate)));
        }
        typed.details()
                .find(Details.WANG_LANDAU)
                .ifPresent(own ->
                        line(text, "Wang-Landau", Figures.toError(own.estimate(), error) + " before the bridge"));
        line(
                text,
                "verdict",
                Json.tree(result.verdict())
                        + (result.verdict() == Verdict.UNRELIABLE ? ": do not use this number" : ""));
        line(text, "method", method(result, typed.details().find(Details.CHOICE).orElse(null)));
        line(
                text,
                "input",
                Figures.count(result.draws(), "draw") + " in " + Figures.count(result.chains(), "chain")
                        + typed.details()
                                .find(Details.PROFILE)
                                .map(profile ->
                                        ", " + Figures.count(profile.states().size(), "state"))
                                .orElse("")
                        + (result.dimension() == 0 ? "" : ", " + Figures.count(result.dimension(), "dimension"))
                        + (result.evaluations() == 0 ? "" : "; " + Figures.count(result.evaluations(), "evaluation")));
        typed.details()
                .find(Details.REGRESSION)
                .ifPresent(found -> line(text, "parameters", WantedVariables.abridge(found.parameters())));
        typed.assessment().notes().forEach(note -> line(text, "note", note));
        typed.details().find(Details.AVERAGES).ifPresent(found -> text.append(new AveragesView(found).text()));
        return text.toString();
    }

    static String ending(List<Warning> warnings, int resumed, String resultFile, String reportFile) {
        StringBuilder text = new StringBuilder();
        if (resumed > 0) {
            line(text, "resumed", "from " + Figures.count(resumed, "checkpoint"));
        }
        line(text, "result", resultFile);
        line(text, "report", reportFile);
        for (Warning warning : warnings) {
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

    private static String method(Result result, Details.Choice choice) {
        List<String> words = new ArrayList<>(List.of(result.method()));
        if (result.components() > 0) {
            words.add(Figures.count(result.components(), "component"));
        }
        if (choice != null && choice.conditionalWarp() != null) {
            Details.Conditionals found = choice.conditionalWarp();
            words = new ArrayList<>(List.of(result.method()));
            words.add("conditional warp with up to " + Figures.count(found.mostParents(), "parent"));
            words.add(Map.of("model", "the model's gradient", "differences", "gradient by differences")
                    .getOrDefault(found.gradient(), "as given"));
            words.add(
                    found.annealingSteps() > 0
                            ? "annealed in " + found.annealingSteps() + " steps"
                            : choice.bridge() + " bridge");
        } else if (choice != null) {
            words.addAll(
                    List.of(choice.covariance() + " covariance", choice.base() + " base", choice.bridge() + " bridge"));
            if (choice.marginalWarps() > 0) {
                words.add(Figures.count(choice.marginalWarps(), "marginal warp"));
            }
        }
        return String.join(", ", words);
    }

    private static void line(StringBuilder text, String label, String value) {
        text.append(label).append(" ".repeat(14 - label.length())).append(value).append('\n');
    }
}
