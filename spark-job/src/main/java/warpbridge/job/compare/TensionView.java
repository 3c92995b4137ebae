package warpbridge.job.compare;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.commons.math3.distribution.ChiSquaredDistribution;
import warpbridge.internal.json.Json;
import warpbridge.internal.math.Tabulate;
import warpbridge.job.report.Figures;
import warpbridge.job.report.Plot;
import warpbridge.job.report.Report;
import warpbridge.job.report.TextTable;
import warpbridge.run.Verdict;

/** Tension as a page and as a table for the terminal. */
public record TensionView(Tension tension) {
    private static final int GRID = 200;

    public String html(Map<String, Object> run) {
        double d = tension.dimensionality().estimate();
        double observed = d - 2 * tension.logSuspiciousness().estimate();
        Map<String, Object> view = new HashMap<>(Map.of(
                "title",
                "Tension between data sets",
                "subject",
                subject(),
                "lead",
                lead(),
                "rows",
                rows("±"),
                "plot",
                false));
        if (d > 0) {
            double end = Math.max(1.1 * observed, d + 5 * Math.sqrt(2 * d));
            double[] x = Tabulate.doubles(GRID, i -> end * (i + 1) / GRID);
            ChiSquaredDistribution law = new ChiSquaredDistribution(null, d);
            view.put(
                    "plot",
                    Plot.marked(
                            Plot.densities(
                                    "Dimensionality less twice the log suspiciousness",
                                    x,
                                    "The p-value",
                                    Tabulate.doubles(x, at -> at >= observed ? law.density(at) : Double.NaN),
                                    "If the data sets agree",
                                    Tabulate.doubles(x, law::density)),
                            new double[] {Math.max(observed, x[0])}));
        }
        return Report.ofRuns("tension", view, tension.verdict(), tension.warnings(), run);
    }

    public String text() {
        TextTable table = new TextTable("Runs", subject());
        rows("+-").forEach(row -> table.add(row.get("name"), row.get("value")));
        StringBuilder text =
                new StringBuilder(table + "\n" + lead() + "\nVerdict: " + Json.tree(tension.verdict()) + "\n");
        tension.warnings().forEach(warning -> text.append("  [" + warning.code() + "] " + warning.message() + "\n"));
        return text.toString();
    }

    private String subject() {
        return tension.runs().get(0) + " against "
                + String.join(" and ", tension.runs().subList(1, tension.runs().size()));
    }

    private String lead() {
        if (tension.verdict() == Verdict.UNRELIABLE
                || Double.isNaN(tension.pValue().estimate())) {
            return "No p-value can be given.";
        }
        return "Data sets that agree would differ this much with probability "
                + Figures.significant(tension.pValue().estimate(), 2)
                + (Double.isNaN(tension.sigma().estimate())
                        ? "."
                        : ", which is " + Figures.fixed(tension.sigma().estimate(), 1) + " sigma.");
    }

    private List<Map<String, String>> rows(String plusMinus) {
        Tension.Figure p = tension.pValue();
        Function<Tension.Figure, String> shown =
                figure -> Figures.withError(figure.estimate(), figure.standardError(), plusMinus);
        return List.of(
                row(
                        "log evidence ratio",
                        shown.apply(tension.logEvidenceRatio()),
                        "Below 0, the data favour separate parameters. Wider priors raise it."),
                row(
                        "information ratio",
                        shown.apply(tension.informationRatio()),
                        "The part of that which the priors' width causes, as a logarithm."),
                row(
                        "log suspiciousness",
                        shown.apply(tension.logSuspiciousness()),
                        "The rest. The lower it is, the more the data sets disagree."),
                row(
                        "dimensionality",
                        shown.apply(tension.dimensionality()),
                        "About how many parameters they constrain in common."),
                row(
                        "p-value",
                        Figures.significant(p.estimate(), 3) + " " + plusMinus + " "
                                + Figures.significant(p.standardError(), 2),
                        "It is exact for normal posteriors under wide priors."));
    }

    private static Map<String, String> row(String name, String value, String meaning) {
        return Map.of("name", name, "value", value, "meaning", meaning);
    }
}
