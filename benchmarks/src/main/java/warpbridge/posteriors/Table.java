package warpbridge.posteriors;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import warpbridge.internal.json.Json;

/** The results that have been written so far, as Markdown: a row for each posterior, and figures over all of them. */
final class Table {
    private static final int MANY_DIMENSIONS = 50;
    /** The threshold of Vehtari and others (arXiv 1903.08008). */
    private static final double CONVERGED_RHAT = 1.01;

    /** One method's answer on one set of draws. What it did not give is NaN. */
    private record Answer(double estimate, double error) {
        static Answer of(Map<?, ?> result) {
            return new Answer(number(result, "estimate"), number(result, "standard_error"));
        }
    }

    /** One set of draws. */
    private record Run(Map<?, ?> ours, Map<?, ?> peer, long divergences, double truth) {
        Answer our() {
            return Answer.of(ours);
        }

        Answer normal() {
            return Answer.of(peer.get("normal") instanceof Map<?, ?> result ? result : Map.of());
        }

        Answer warp3() {
            return Answer.of(peer.get("warp3") instanceof Map<?, ?> result ? result : Map.of());
        }

        List<String> warnings() {
            return ours.get("warnings") instanceof List<?> list
                    ? list.stream()
                            .map(warning -> (String) ((Map<?, ?>) warning).get("code"))
                            .distinct()
                            .toList()
                    : List.of();
        }

        /** A warning about the program's priors says nothing against the estimate of its integral. */
        boolean trusted() {
            return !ours.isEmpty() && warnings().stream().allMatch(code -> code.endsWith("-prior"));
        }

        String verdict() {
            return ours.isEmpty()
                    ? "no result"
                    : ours.get("verdict") + (warnings().isEmpty() ? "" : " (" + String.join(", ", warnings()) + ")");
        }
    }

    private record Row(String name, List<Run> runs) {
        double dimension() {
            Run first = runs.get(0);
            return number(first.peer().isEmpty() ? first.ours() : first.peer(), "dimension");
        }

        /** The difference between the two sets over the root of 2, whose mean square is the method's variance. */
        double spread(Function<Run, Answer> method) {
            return Math.abs(method.apply(runs.get(0)).estimate()
                            - method.apply(runs.get(1)).estimate())
                    / Math.sqrt(2);
        }

        /** The difference between our two estimates, in its standard errors. */
        double disagreement() {
            return Math.sqrt(2)
                    * spread(Run::our)
                    / Math.hypot(runs.get(0).our().error(), runs.get(1).our().error());
        }

        String both(Function<Run, String> cell) {
            return runs.stream().map(cell).collect(Collectors.joining(", "));
        }
    }

    private Table() {}

    static String of(List<Posterior> posteriors) throws IOException {
        List<Row> rows = new ArrayList<>();
        for (Posterior posterior : posteriors) {
            List<Run> runs = new ArrayList<>();
            for (int set : Posterior.SETS) {
                runs.add(new Run(
                        read(posterior.ourResult(set).resolve("result.json")),
                        read(posterior.peerResult(set)),
                        posterior.divergences(set),
                        posterior.answer()));
            }
            rows.add(new Row(posterior.name(), runs));
        }
        return "| Posterior | d | Divergences | R-hat | Known | WarpBridge | Its errors | Verdicts | R, normal | Its errors"
                + " | R, warp3 |\n" + "| --- ".repeat(11) + "|\n"
                + rows.stream().map(Table::line).collect(Collectors.joining())
                + "\n" + againstAnswers(rows) + "\n" + inManyDimensions(rows);
    }

    private static String line(Row row) {
        List<String> cells = List.of(
                "`" + row.name() + "`",
                show("%.0f", row.dimension()),
                row.both(run -> String.valueOf(run.divergences())),
                row.both(run -> show("%.3f", number(run.peer(), "rhat"))),
                show("%.4f", row.runs().get(0).truth()),
                row.both(run -> show("%.4f", run.our().estimate())),
                row.both(run -> show("%.2g", run.our().error())),
                row.both(Run::verdict),
                row.both(run -> show("%.3f", run.normal().estimate())),
                row.both(run -> show("%.2g", run.normal().error())),
                row.both(run -> show("%.3f", run.warp3().estimate())));
        return "| " + String.join(" | ", cells) + " |\n";
    }

    private static String againstAnswers(List<Row> rows) {
        List<Run> known =
                runs(rows).stream().filter(run -> !Double.isNaN(run.truth())).toList();
        return "Root mean square miss on the " + known.size() + " sets with known answers:\n"
                + "- WarpBridge: " + rootMeanSquare(known, run -> run.our().estimate() - run.truth())
                + "- the same, in its own errors: "
                + rootMeanSquare(
                        known,
                        run -> (run.our().estimate() - run.truth()) / run.our().error())
                + "- R, normal: " + rootMeanSquare(known, run -> run.normal().estimate() - run.truth())
                + "- R, warp3: " + rootMeanSquare(known, run -> run.warp3().estimate() - run.truth());
    }

    private static String inManyDimensions(List<Row> all) {
        List<Row> rows =
                all.stream().filter(row -> row.dimension() > MANY_DIMENSIONS).toList();
        List<Run> converged = runs(rows).stream()
                .filter(run -> run.divergences() == 0 && number(run.peer(), "rhat") < CONVERGED_RHAT)
                .toList();
        return "On the " + rows.size() + " posteriors above " + MANY_DIMENSIONS + " dimensions:\n"
                + "- median standard error, WarpBridge: "
                + median(runs(rows), run -> run.our().error())
                + "- median standard error, R's normal: "
                + median(runs(rows), run -> run.normal().error())
                + "- median spread of the two sets, WarpBridge: " + median(rows, row -> row.spread(Run::our))
                + "- median spread of the two sets, R's normal: " + median(rows, row -> row.spread(Run::normal))
                + "- median spread of the two sets, R's warp3: " + median(rows, row -> row.spread(Run::warp3))
                + "- root mean square difference of WarpBridge's two sets, in its errors: "
                + rootMeanSquare(rows, Row::disagreement)
                + "- sets with no divergence and R-hat below " + CONVERGED_RHAT + ": " + converged.size()
                + ", of which " + converged.stream().filter(Run::trusted).count()
                + " have no warning but of priors\n"
                + "- sets with no warning but of priors, converged or not: "
                + runs(rows).stream().filter(Run::trusted).count() + " of "
                + runs(rows).size() + "\n";
    }

    private static List<Run> runs(List<Row> rows) {
        return rows.stream().flatMap(row -> row.runs().stream()).toList();
    }

    private static <T> String rootMeanSquare(List<T> items, ToDoubleFunction<T> measure) {
        double[] values = answered(items, measure);
        double square = DoubleStream.of(values).map(x -> x * x).average().orElse(Double.NaN);
        return figure(Math.sqrt(square), values.length, items.size());
    }

    private static <T> String median(List<T> items, ToDoubleFunction<T> measure) {
        double[] values = answered(items, measure);
        int n = values.length;
        return figure(n == 0 ? Double.NaN : (values[(n - 1) / 2] + values[n / 2]) / 2, n, items.size());
    }

    private static <T> double[] answered(List<T> items, ToDoubleFunction<T> measure) {
        return items.stream()
                .mapToDouble(measure)
                .filter(Double::isFinite)
                .sorted()
                .toArray();
    }

    private static String figure(double value, int answered, int asked) {
        return show("%.2g", value) + (answered == asked ? "" : " (" + (asked - answered) + " without an answer)")
                + "\n";
    }

    private static String show(String format, double value) {
        return Double.isNaN(value) ? "-" : String.format(Locale.ROOT, format, value);
    }

    private static double number(Map<?, ?> result, String key) {
        return result.get(key) instanceof Number value ? value.doubleValue() : Double.NaN;
    }

    private static Map<?, ?> read(Path file) throws IOException {
        return Files.exists(file) ? (Map<?, ?>) Json.read(Files.readString(file), file.toString()) : Map.of();
    }
}
