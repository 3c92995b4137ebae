package warpbridge.job.report;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import warpbridge.internal.json.Json;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.output.Details;
import warpbridge.internal.output.TypedResult;
import warpbridge.internal.verdict.Assessment;
import warpbridge.internal.verdict.ErrorBudget;
import warpbridge.run.Result;
import warpbridge.run.Verdict;
import warpbridge.run.Warning;

/** The view of a whole result: its headline, the evidence behind it and where it came from. */
final class ResultPage {
    private ResultPage() {}

    static Map<String, Object> of(TypedResult typed, Node run) {
        Result result = typed.headline();
        Details details = typed.details();
        boolean ratio = result.quantity().equals("log_ratio");
        Optional<Assessment.Measured> normalised = typed.assessment().normalised();
        double estimate = normalised.map(Assessment.Measured::value).orElse(result.estimate());
        double error = normalised.map(Assessment.Measured::standardError).orElse(result.standardError());
        Node inputs = run.get("inputs");
        Map<String, Object> view = new HashMap<>(Provenance.of(run, typed));
        String quantity = normalised.isPresent()
                ? ratio ? "Log Bayes factor" : "Log marginal likelihood"
                : ratio ? "Log ratio of normalizing constants" : "Log normalizing constant";
        view.put(
                "logC",
                normalised.isPresent() ? Figures.withError(result.estimate(), result.standardError(), "±") : "");
        String subject = subject(inputs, ratio);
        view.put("title", subject.isEmpty() ? quantity : quantity + ": " + subject);
        view.put("quantity", quantity);
        view.put("subject", subject);
        view.put("ratio", ratio);
        view.put("estimate", Figures.toError(estimate, error));
        view.put("error", Figures.toError(error, error));
        view.put("interval", Figures.interval(estimate, error));
        view.put("factor", Figures.factor(estimate, error));
        view.put("counts", counts(typed));
        Details.WangLandau walk = details.find(Details.WANG_LANDAU).orElse(null);
        view.put("wangLandau", walk == null ? "" : Figures.withError(walk.estimate(), walk.standardError(), "±"));
        view.putAll(verdict(result.verdict(), result.warnings()));
        List<Object> runs = new ArrayList<>();
        List<TypedResult> parts = details.find(Details.PARTS).orElse(List.of());
        // Two states have the page of a single bridge.
        boolean manyStates = details.find(Details.PROFILE).isPresent()
                && details.find(Details.PLOTS).isEmpty();
        view.put("states", manyStates ? StatesView.of(details.get(Details.PROFILE)) : false);
        view.put(
                "averages",
                details.find(Details.AVERAGES)
                        .<Object>map(found -> new AveragesView(found).view())
                        .orElse(false));
        if (parts.isEmpty() && !manyStates) {
            runs.add(BridgeView.of(typed, ratio, "", ""));
        }
        for (int i = 0; i < parts.size(); i++) {
            TypedResult part = parts.get(i);
            String model = describe(inputs, i == 0 ? "" : "other_");
            String heading = (i == 0 ? "Numerator" : "Denominator") + (model.isEmpty() ? "" : ": " + model);
            String own = Figures.withError(
                    part.headline().estimate(), part.headline().standardError(), "±");
            runs.add(BridgeView.of(part, false, heading, "log c = " + own + ". " + counts(part)));
        }
        view.put("runs", runs);
        view.put("budget", budget(typed.assessment().error()));
        view.put(
                "decisions",
                details.find(Details.DECISIONS)
                        .filter(made -> !made.isEmpty())
                        .<Object>map(made -> Map.of("rows", Json.tree(made)))
                        .orElse(false));
        return view;
    }

    private static Object budget(ErrorBudget budget) {
        double whole = budget.standardError();
        List<Map<String, String>> parts = Tabulate.list(
                budget.entries(),
                entry -> Map.of(
                        "part",
                        Json.tree(entry.part()).toString().replace('_', ' '),
                        "error",
                        Figures.significant(entry.standardError(), 2),
                        "share",
                        Figures.fixed(Math.pow(entry.standardError() / whole, 2), 3)));
        return parts.isEmpty()
                ? false
                : Map.of(
                        "parts",
                        parts,
                        "largest",
                        parts.get(0).get("part"),
                        "remedy",
                        budget.entries().get(0).part().remedy());
    }

    /** The view that {@code verdict.mustache} shows. */
    static Map<String, Object> verdict(Verdict verdict, List<Warning> warnings) {
        String words =
                switch (verdict) {
                    case OK -> "No sign of trouble was found.";
                    case WARNING -> "Read the warnings before you use this result.";
                    case UNRELIABLE -> "Do not use this result: it may be wrong by far more than its error.";
                };
        return Map.of("verdict", Json.tree(verdict), "verdictWords", words, "warnings", Json.tree(warnings));
    }

    private static String counts(TypedResult typed) {
        Result result = typed.headline();
        StringBuilder text = new StringBuilder("From ")
                .append(Figures.count(result.draws(), "draw"))
                .append(" in ")
                .append(Figures.count(result.chains(), "chain"));
        if (result.evaluations() > 0) {
            // The two parts of a ratio may differ in dimension.
            boolean single = typed.details().find(Details.PARTS).isEmpty();
            text.append(", with ")
                    .append(single ? Figures.count(result.dimension(), "free coordinate") + " and " : "")
                    .append(Figures.count(result.evaluations(), "evaluation"))
                    .append(" of the density");
        }
        text.append('.');
        typed.assessment().notes().forEach(note -> text.append(' ').append(note));
        return text.toString();
    }

    static String subject(Node inputs, boolean ratio) {
        String first = describe(inputs, "");
        String second = describe(inputs, "other_");
        return ratio && !second.isEmpty() ? first + " over " + second : first;
    }

    private static String describe(Node inputs, String prefix) {
        if (inputs.get("title").isPresent()) {
            return inputs.text("title");
        }
        String data = fileName(inputs.get(prefix + "data"));
        return fileName(inputs.get(prefix + "model")) + (data.isEmpty() ? "" : " with " + data);
    }

    private static String fileName(Node path) {
        return path.text().substring(path.text().lastIndexOf('/') + 1);
    }
}
