package warpbridge.job.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.hypotheses.Answers;
import warpbridge.internal.json.Json;
import warpbridge.internal.math.Tabulate;
import warpbridge.run.BayesFactor;
import warpbridge.run.SensitivityPoint;
import warpbridge.run.Verdict;

/** The answers of one fit as a page, as a table for the terminal, and as sentences for a paper. */
public record AnswersView(Answers answers) {
    private static final String METHOD = "by bridge sampling from one fit with WarpBridge";

    private List<SensitivityPoint> points() {
        return answers.points() == null ? List.of() : answers.points();
    }

    /** Each hypothesis, with its row at each point. */
    private List<List<BayesFactor>> curves() {
        return Tabulate.list(
                points().get(0).hypotheses().size(),
                h -> Tabulate.list(points(), point -> point.hypotheses().get(h)));
    }

    public List<String> sentences() {
        return points().isEmpty()
                ? answers.hypotheses().stream()
                        .filter(AnswersView::isUsable)
                        .map(AnswersView::sentence)
                        .toList()
                : curves().stream()
                        .filter(curve -> curve.stream().allMatch(AnswersView::isUsable))
                        .map(this::sentence)
                        .toList();
    }

    private static boolean isUsable(BayesFactor row) {
        return row.verdict() != Verdict.UNRELIABLE;
    }

    private static String sentence(BayesFactor row) {
        double log = row.logBayesFactor();
        List<String> sides = List.of("the hypothesis " + row.hypothesis(), "the full model");
        return "The data are " + Figures.exp(Math.abs(log)) + " times as likely under " + sides.get(log < 0 ? 1 : 0)
                + " as under "
                + sides.get(log < 0 ? 0 : 1) + " (log Bayes factor of the hypothesis "
                + Figures.toError(log, row.standardError())
                + ", Monte Carlo standard error " + Figures.toError(row.standardError(), row.standardError()) + ", "
                + METHOD + ").";
    }

    private String sentence(List<BayesFactor> curve) {
        Comparator<BayesFactor> byValue = Comparator.comparingDouble(BayesFactor::logBayesFactor);
        Function<BayesFactor, String> end = row -> Figures.exp(row.logBayesFactor()) + " ("
                + points().get(curve.indexOf(row)).setting() + ")";
        return "The Bayes factor of " + curve.get(0).hypothesis() + " against the full model "
                + (curve.size() == 1
                        ? "is "
                        : "ranges, over " + curve.size() + " settings, from "
                                + end.apply(Collections.min(curve, byValue)) + " to ")
                + end.apply(Collections.max(curve, byValue)) + ", " + METHOD
                + ". The Monte Carlo standard error of its logarithm is at most "
                + Figures.significant(StatUtils.max(Tabulate.doubles(curve, BayesFactor::standardError)), 2) + ".";
    }

    /** The first row is the heading. */
    private List<List<String>> table(String plusMinus) {
        List<List<String>> rows = new ArrayList<>();
        if (points().isEmpty()) {
            rows.add(List.of("Hypothesis", "log BF", "BF for it", "BF against it", "Verdict"));
            answers.hypotheses()
                    .forEach(row -> rows.add(List.of(
                            row.hypothesis(),
                            figure(row.logBayesFactor(), row.standardError(), plusMinus),
                            isUsable(row) ? Figures.exp(row.logBayesFactor()) : "",
                            isUsable(row) ? Figures.exp(-row.logBayesFactor()) : "",
                            Json.tree(row.verdict()).toString())));
            return rows;
        }
        boolean support =
                points().stream().anyMatch(point -> !point.supportIntervals().isEmpty());
        rows.add(new ArrayList<>(List.of("Setting", "log c")));
        points().get(0).hypotheses().forEach(row -> rows.get(0).add("log BF of " + row.hypothesis()));
        rows.get(0).addAll(support ? List.of("Support interval", "Verdict") : List.of("Verdict"));
        for (SensitivityPoint point : points()) {
            List<String> cells = new ArrayList<>(
                    List.of(point.setting(), figure(point.estimate(), point.standardError(), plusMinus)));
            point.hypotheses().forEach(row -> cells.add(figure(row.logBayesFactor(), row.standardError(), plusMinus)));
            if (support) {
                cells.add(point.supportIntervals().stream()
                        .findFirst()
                        .map(found -> end(found.lower()) + " to " + end(found.upper()))
                        .orElse(""));
            }
            cells.add(Json.tree(point.verdict()).toString());
            rows.add(cells);
        }
        return rows;
    }

    private static String figure(double value, double error, String plusMinus) {
        return Double.isNaN(value) ? "not reached" : Figures.withError(value, Math.max(error, 1e-4), plusMinus);
    }

    private static String end(double value) {
        return Double.isNaN(value) ? "?" : Figures.significant(value, 3);
    }

    private List<String> notes() {
        return (points().isEmpty()
                        ? answers.hypotheses().stream()
                        : curves().stream().flatMap(List::stream))
                .flatMap(row -> row.notes().stream().map(note -> row.hypothesis() + ": " + note))
                .distinct()
                .toList();
    }

    public String text() {
        List<List<String>> rows = table("+-");
        TextTable table = new TextTable(rows.get(0).toArray(String[]::new));
        rows.stream().skip(1).forEach(row -> table.add(row.toArray(String[]::new)));
        return table
                + "\nEach Bayes factor (BF) sets the hypothesis against the full model: a negative log speaks against it.\n"
                + notes().stream().map(note -> note + "\n").collect(Collectors.joining());
    }

    /** @param run the {@code run} section of {@code result.json} */
    public String html(Map<String, Object> run) {
        Map<String, Object> view = new HashMap<>(Provenance.of(new Node(run), answers.fit()));
        view.putAll(ResultPage.verdict(answers.verdict(), answers.warnings()));
        List<List<String>> rows = table("±");
        view.put("title", points().isEmpty() ? "Bayes factors from one fit" : "Sensitivity of the evidence");
        view.put("subject", ResultPage.subject(new Node(run).get("inputs"), false));
        view.put("heading", rows.get(0));
        view.put("rows", rows.subList(1, rows.size()));
        view.put("notes", notes());
        view.put("sentences", sentences());
        view.put("support", rows.get(0).contains("Support interval"));
        view.put("figures", points().isEmpty() ? Tabulate.list(answers.densities(), AnswersView::densities) : bands());
        return Page.render("answers", view);
    }

    private static Object densities(Answers.Densities found) {
        return Map.of(
                "caption", found.hypothesis(),
                "plot",
                        Plot.marked(
                                Plot.densities(
                                        found.label(),
                                        found.x(),
                                        "Posterior",
                                        found.posterior(),
                                        "Prior",
                                        found.prior()),
                                found.marks()));
    }

    private List<Object> bands() {
        List<Object> figures = new ArrayList<>(Tabulate.list(
                curves(),
                curve -> band(
                        "log Bayes factor of " + curve.get(0).hypothesis(),
                        k -> curve.get(k).logBayesFactor(),
                        k -> curve.get(k).standardError())));
        double best = StatUtils.max(Tabulate.doubles(points(), SensitivityPoint::estimate));
        figures.add(band(
                "log c, less its largest value",
                k -> points().get(k).estimate() - best,
                k -> points().get(k).standardError()));
        return figures;
    }

    /** Settings that share a scale, as priors of several families may, stand in the order given. */
    private Object band(String caption, IntToDoubleFunction value, IntToDoubleFunction error) {
        double[] scales = Tabulate.doubles(points(), SensitivityPoint::scale);
        boolean distinct =
                Arrays.stream(scales).filter(Double::isFinite).distinct().count() == scales.length;
        double[] x = distinct ? scales : Tabulate.doubles(scales.length, k -> k + 1);
        int[] order = IntStream.range(0, x.length)
                .boxed()
                .sorted(Comparator.comparingDouble(k -> x[k]))
                .mapToInt(k -> k)
                .toArray();
        String setting = points().get(0).setting();
        return Map.of(
                "caption",
                caption,
                "plot",
                Plot.curve(
                        !distinct
                                ? "Row of the table"
                                : setting.contains("~") ? "Scale of the prior" : setting.split("=")[0],
                        Points.gather(x, order),
                        Tabulate.doubles(x.length, k -> value.applyAsDouble(order[k])),
                        Tabulate.doubles(x.length, k -> Figures.Z95 * error.applyAsDouble(order[k]))));
    }
}
