package warpbridge.job.report;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import warpbridge.internal.json.Json;
import warpbridge.internal.output.Details.Candidate;
import warpbridge.internal.output.Details.Choice;
import warpbridge.internal.output.Details.Diagnostics;
import warpbridge.internal.output.Details.Fold;
import warpbridge.internal.output.Details.Marginal;
import warpbridge.internal.output.Details.Overlap;
import warpbridge.internal.output.Details.Plots;
import warpbridge.internal.output.Details.Point;
import warpbridge.internal.output.Details.Stage;
import warpbridge.run.Verdict;
import warpbridge.run.Warning;

/** Made-up results with every section, built from the estimator's own records so that the names stay in step. */
final class Samples {
    private Samples() {}

    /** A result in which {@code text} is each name, path and message. */
    static Map<String, Object> result(int dimension, String text) {
        double[] grid = IntStream.range(0, 81).mapToDouble(i -> (i - 40) / 10.0).toArray();
        List<Marginal> marginals = IntStream.range(0, Math.min(dimension, 12))
                .mapToObj(i -> new Marginal(
                        text,
                        0.05 / (i + 1),
                        grid,
                        bell(grid, 0.3),
                        bell(grid, 0),
                        grid,
                        bell(grid, 0.1),
                        bell(grid, 0)))
                .toList();
        Plots plots = new Plots(
                new Overlap(grid, bell(grid, 0.5), bell(grid, -0.5)),
                marginals,
                List.of(new Point(1, -31.315, 0.008), new Point(2, -31.308, Double.NaN)),
                List.of(new Point(1000, -31.32, 0.008), new Point(4000, -31.3113, 0.0041)));
        Map<String, Object> tree = headline("log_constant", "warning");
        tree.put("dimension", dimension);
        tree.put("warnings", Json.tree(List.of(new Warning("few_draws", text, Verdict.WARNING))));
        List<Candidate> tried = List.of(
                new Candidate(1, "full", "normal", false, -0.2, false),
                new Candidate(3, "full", "t:30", true, 0, true));
        tree.put("choice", Json.tree(new Choice("optimal", "full", "t:30", 0.05, 1, true, tried)));
        tree.put(
                "diagnostics",
                Json.tree(new Diagnostics(0.9, 3000, 3300, 4000, 20000, 0.9, 0.0023, 0.0039, Double.NaN, 1.002, 0.4)));
        tree.put(
                "folds",
                Json.tree(List.of(
                        new Fold(-31.31, 0.006, 0.5, 2000, 10000), new Fold(-31.313, 0.006, 0.5, 2000, 10000))));
        tree.put("stages", Json.tree(List.of(new Stage("fit", 0, 0.3), new Stage("bridge", 24000, 0.1))));
        tree.put("plots", Json.tree(plots));
        tree.put(
                "run",
                Map.of(
                        "command", List.of("estimate", "--draws", text, "--out", "out"),
                        "inputs", Map.of("draws", List.of(text), "model", text, "data", text),
                        "settings", Map.of("method", "auto", text, text),
                        "versions", Map.of("warpbridge", "0.1.0"),
                        "engine", text,
                        "seconds", 0.9));
        return tree;
    }

    /** Only the fields that every {@code result.json} has. */
    static Map<String, Object> headline(String quantity, String verdict) {
        Map<String, Object> tree = new LinkedHashMap<>(Map.of(
                "estimate",
                -31.31134,
                "standard_error",
                0.00412,
                "method",
                "warp-u",
                "components",
                3,
                "dimension",
                10,
                "chains",
                2,
                "draws",
                4000,
                "evaluations",
                24000,
                "seed",
                1,
                "warnings",
                List.of()));
        tree.put("quantity", quantity);
        tree.put("verdict", verdict);
        return tree;
    }

    private static double[] bell(double[] grid, double centre) {
        return Arrays.stream(grid)
                .map(x -> 0.4 * Math.exp(-(x - centre) * (x - centre) / 2))
                .toArray();
    }
}
