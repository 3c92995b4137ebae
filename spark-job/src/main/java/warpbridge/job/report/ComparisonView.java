package warpbridge.job.report;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A comparison as a page and as a table for the terminal, from the content of its {@code result.json}. */
public final class ComparisonView {
    private final Node comparison;
    private final List<Node> models;

    public ComparisonView(Map<String, Object> tree) {
        comparison = new Node(tree);
        models = comparison.list("models");
    }

    public String html() {
        Map<String, Object> view = new HashMap<>(Provenance.of(comparison));
        view.putAll(ResultPage.verdict(comparison));
        List<Node> ranked = ranked();
        view.put("title", "Model comparison");
        view.put("best", ranked.get(0).text("name"));
        view.put("bestProbability", probability(ranked.get(0), "±"));
        view.put("lead", lead());
        view.put("first", models.get(0).text("name"));
        view.put("models", models.stream().map(model -> row(model, "±")).toList());
        return Page.render("comparison", view);
    }

    public String text() {
        List<String> keys = List.of("name", "estimate", "logFactor", "prior", "probability", "verdict");
        TextTable table = new TextTable("Model", "log c", "log Bayes factor", "Prior", "Probability", "Verdict");
        for (Node model : models) {
            Map<String, String> row = row(model, "+-");
            table.add(keys.stream().map(row::get).toArray(String[]::new));
        }
        StringBuilder text =
                new StringBuilder(table + "\n" + lead() + "\nVerdict: " + comparison.text("verdict") + "\n");
        for (Node warning : comparison.list("warnings")) {
            text.append("  [" + warning.text("code") + "] " + warning.text("message") + "\n");
        }
        return text.toString();
    }

    private List<Node> ranked() {
        return models.stream()
                .sorted(Comparator.comparingDouble(model -> model.number("rank")))
                .toList();
    }

    private String lead() {
        List<Node> ranked = ranked();
        Node best = ranked.get(0);
        Node next = ranked.get(1);
        double log = best.number("estimate") - next.number("estimate");
        double error = Math.hypot(best.number("standard_error"), next.number("standard_error"));
        return "The Bayes factor of " + best.text("name") + " over " + next.text("name") + " is "
                + Figures.factor(log, error) + ".";
    }

    private Map<String, String> row(Node model, String plusMinus) {
        double log = model.number("log_bayes_factor");
        double error = model.number("log_bayes_factor_error");
        boolean first = model == models.get(0);
        return Map.of(
                "name", model.text("name"),
                "estimate", Figures.withError(model.number("estimate"), model.number("standard_error"), plusMinus),
                "logFactor", first ? "0" : Figures.withError(log, error, plusMinus),
                "factor", first ? "1" : Figures.exp(log),
                "prior", Figures.significant(model.number("prior"), 3),
                "probability", probability(model, plusMinus),
                "share", Figures.fixed(model.number("probability"), 3),
                "verdict", model.text("verdict"));
    }

    private static String probability(Node model, String plusMinus) {
        double value = model.number("probability");
        double error = model.number("probability_error");
        if (value > 1 - 1e-6) {
            return "> 0.999999";
        } else if (value < 1e-300) {
            return "< 1e-300";
        }
        return value < 1e-4
                ? Figures.significant(value, 3) + " " + plusMinus + " " + Figures.significant(error, 2)
                : Figures.withError(value, error, plusMinus);
    }
}
