package warpbridge.job.report;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The view of a whole result: its headline, the evidence behind it and where it came from. */
final class ResultPage {
    private ResultPage() {}

    static Map<String, Object> of(Node result) {
        boolean ratio = result.text("quantity").equals("log_ratio");
        double estimate = result.number("estimate");
        double error = result.number("standard_error");
        Node inputs = result.get("run").get("inputs");
        Map<String, Object> view = new HashMap<>(Provenance.of(result));
        String quantity = ratio ? "Log ratio of normalizing constants" : "Log normalizing constant";
        String subject = subject(inputs, ratio);
        view.put("title", subject.isEmpty() ? quantity : quantity + ": " + subject);
        view.put("quantity", quantity);
        view.put("subject", subject);
        view.put("ratio", ratio);
        view.put("estimate", Figures.toError(estimate, error));
        view.put("error", Figures.toError(error, error));
        view.put("interval", Figures.interval(estimate, error));
        view.put("factor", Figures.factor(estimate, error));
        view.put("counts", counts(result));
        Node walk = result.get("wang_landau");
        view.put("wangLandau", walk.isPresent() ? withError(walk) : "");
        view.putAll(verdict(result));

        List<Object> runs = new ArrayList<>();
        List<Node> parts = result.list("parts");
        if (parts.isEmpty()) {
            runs.add(BridgeView.of(result, ratio, "", ""));
        }
        for (int i = 0; i < parts.size(); i++) {
            Node part = parts.get(i);
            String model = describe(inputs, i == 0 ? "" : "other_");
            String heading = (i == 0 ? "Numerator" : "Denominator") + (model.isEmpty() ? "" : ": " + model);
            runs.add(BridgeView.of(part, false, heading, "log c = " + withError(part) + ". " + counts(part)));
        }
        view.put("runs", runs);
        return view;
    }

    /** The view that {@code verdict.mustache} shows. */
    static Map<String, Object> verdict(Node result) {
        String verdict = result.text("verdict");
        List<Object> warnings = new ArrayList<>();
        for (Node warning : result.list("warnings")) {
            warnings.add(Map.of("code", warning.text("code"), "message", warning.text("message")));
        }
        String words =
                switch (verdict) {
                    case "ok" -> "No sign of trouble was found.";
                    case "warning" -> "Read the warnings before you use this result.";
                    default -> "Do not use this result: it may be wrong by far more than its error.";
                };
        return Map.of("verdict", verdict, "verdictWords", words, "warnings", warnings);
    }

    static String withError(Node result) {
        return Figures.withError(result.number("estimate"), result.number("standard_error"), "±");
    }

    private static String counts(Node result) {
        StringBuilder text = new StringBuilder("From ")
                .append(Figures.count(result.number("draws"), "draw"))
                .append(" in ")
                .append(Figures.count(result.number("chains"), "chain"));
        if (result.number("evaluations") > 0) {
            // The two parts of a ratio may differ in dimension.
            boolean single = result.list("parts").isEmpty();
            text.append(", with ")
                    .append(single ? Figures.count(result.number("dimension"), "free coordinate") + " and " : "")
                    .append(Figures.count(result.number("evaluations"), "evaluation"))
                    .append(" of the density");
        }
        return text.append('.').toString();
    }

    private static String subject(Node inputs, boolean ratio) {
        String first = describe(inputs, "");
        String second = describe(inputs, "other_");
        return ratio && !second.isEmpty() ? first + " over " + second : first;
    }

    private static String describe(Node inputs, String prefix) {
        String data = fileName(inputs.get(prefix + "data"));
        return fileName(inputs.get(prefix + "model")) + (data.isEmpty() ? "" : " with " + data);
    }

    private static String fileName(Node path) {
        return path.text().substring(path.text().lastIndexOf('/') + 1);
    }
}
