package warpbridge.job.compare;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import warpbridge.internal.json.Json;
import warpbridge.job.report.Figures;
import warpbridge.job.report.Report;
import warpbridge.job.report.TextTable;
import warpbridge.run.Verdict;
import warpbridge.run.Warning;

/** A comparison as a page and as a table for the terminal. */
public final class ComparisonView {
    private final Comparison comparison;
    private final List<Comparison.Model> models;

    public ComparisonView(Comparison comparison) {
        this.comparison = comparison;
        models = comparison.models();
    }

    public String html(Map<String, Object> run) {
        Map<String, Object> view = new HashMap<>();
        List<Comparison.Model> ranked = ranked();
        view.put("title", "Model comparison");
        view.put("best", isUnreliable() ? "" : ranked.get(0).name());
        view.put("bestProbability", probability(ranked.get(0), "±"));
        view.put("lead", lead());
        view.put("first", models.get(0).name());
        view.put("models", models.stream().map(model -> row(model, "±")).toList());
        return Report.ofRuns("comparison", view, comparison.verdict(), comparison.warnings(), run);
    }

    public String text() {
        List<String> keys = List.of("name", "estimate", "logFactor", "prior", "probability", "verdict");
        TextTable table = new TextTable("Model", "log ML", "log Bayes factor", "Prior", "Probability", "Verdict");
        for (Comparison.Model model : models) {
            Map<String, String> row = row(model, "+-");
            table.add(keys.stream().map(row::get).toArray(String[]::new));
        }
        StringBuilder text =
                new StringBuilder(table + "\n" + lead() + "\nVerdict: " + Json.tree(comparison.verdict()) + "\n");
        for (Warning warning : comparison.warnings()) {
            text.append("  [" + warning.code() + "] " + warning.message() + "\n");
        }
        return text.toString();
    }

    private List<Comparison.Model> ranked() {
        return models.stream()
                .sorted(Comparator.comparingInt(Comparison.Model::rank))
                .toList();
    }

    private boolean isUnreliable() {
        return comparison.verdict() == Verdict.UNRELIABLE;
    }

    private String lead() {
        if (isUnreliable()) {
            return "No Bayes factor can be given.";
        }
        List<Comparison.Model> ranked = ranked();
        Comparison.Model best = ranked.get(0);
        Comparison.Model next = ranked.get(1);
        double log = best.logMarginalLikelihood() - next.logMarginalLikelihood();
        double error = Math.hypot(best.logMarginalLikelihoodError(), next.logMarginalLikelihoodError());
        return "The Bayes factor of " + best.name() + " over " + next.name() + " is " + Figures.factor(log, error)
                + ".";
    }

    private Map<String, String> row(Comparison.Model model, String plusMinus) {
        double log = model.logBayesFactor();
        double error = model.logBayesFactorError();
        boolean first = model == models.get(0);
        UnaryOperator<String> shown = figure -> isUnreliable() ? "-" : figure;
        return Map.of(
                "name", model.name(),
                "estimate",
                        Figures.withError(model.logMarginalLikelihood(), model.logMarginalLikelihoodError(), plusMinus),
                "logFactor", shown.apply(first ? "0" : Figures.withError(log, error, plusMinus)),
                "factor", shown.apply(first ? "1" : Figures.exp(log)),
                "prior", Figures.significant(model.prior(), 3),
                "probability", shown.apply(probability(model, plusMinus)),
                "share", Figures.fixed(isUnreliable() ? 0 : model.probability(), 3),
                "verdict", Json.tree(model.verdict()).toString());
    }

    private static String probability(Comparison.Model model, String plusMinus) {
        double value = model.probability();
        double error = model.probabilityError();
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
