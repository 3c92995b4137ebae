package warpbridge.job.report;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import warpbridge.internal.fit.Fit.Candidate;
import warpbridge.internal.output.Details;
import warpbridge.internal.output.Details.Choice;
import warpbridge.internal.output.Details.Diagnostics;
import warpbridge.internal.output.Details.Fold;
import warpbridge.internal.output.Details.Marginal;
import warpbridge.internal.output.Details.Overlap;
import warpbridge.internal.output.Details.Plots;
import warpbridge.internal.output.Details.Point;
import warpbridge.internal.output.Details.Stage;
import warpbridge.internal.output.TypedResult;
import warpbridge.internal.verdict.Assessment;
import warpbridge.internal.verdict.Decision;
import warpbridge.internal.verdict.ErrorBudget;
import warpbridge.internal.verdict.Finding;
import warpbridge.run.Verdict;
import warpbridge.run.Warning;

/** Made-up results with every section. */
final class Samples {
    private Samples() {}

    /** A result in which {@code text} is each name, path and message. */
    static TypedResult result(int dimension, String text) {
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

        List<Candidate> tried = List.of(
                new Candidate(1, "full", "normal", false, -0.2, false),
                new Candidate(3, "full", "t:30", true, 0, true));
        return typed(
                "log_constant",
                -31.31134,
                0.00412,
                dimension,
                Details.NONE
                        .with(Details.DECISIONS, List.of(new Decision("proposal", "mixture", text)))
                        .with(
                                Details.CHOICE,
                                new Choice(
                                        "optimal",
                                        "full",
                                        "t:30",
                                        0.05,
                                        1,
                                        true,
                                        tried,
                                        new Details.Conditionals("model", false, 2, 0, List.of(text), 0)))
                        .with(
                                Details.DIAGNOSTICS,
                                new Diagnostics(
                                        0.9, 3000, 3300, 4000, 20000, 0.9, 0.0023, 0.0039, Double.NaN, 1.002, 0.4))
                        .with(
                                Details.FOLDS,
                                List.of(
                                        new Fold(-31.31, 0.006, 0.5, 2000, 10000),
                                        new Fold(-31.313, 0.006, 0.5, 2000, 10000)))
                        .with(Details.STAGES, List.of(new Stage("fit", 0, 0.3), new Stage("bridge", 24000, 0.1)))
                        .with(Details.PLOTS, plots),
                new Warning("few_draws", text, Verdict.WARNING));
    }

    static String page(int dimension, String text) {
        return Report.html(
                result(dimension, text),
                Map.of(
                        "command", List.of("estimate", "--draws", text, "--out", "out"),
                        "inputs", Map.of("draws", List.of(text), "model", text, "data", text),
                        "settings", Map.of("method", "auto", text, text),
                        "versions", Map.of("warpbridge", "0.1.0"),
                        "engine", text,
                        "seconds", 0.9));
    }

    static TypedResult typed(
            String quantity, double estimate, double error, int dimension, Details details, Warning... warnings) {
        ErrorBudget budget = ErrorBudget.NONE
                .plus(ErrorBudget.Part.DRAWS, 0.8 * error)
                .plus(ErrorBudget.Part.AUXILIARY_DRAWS, 0.6 * error);
        return new TypedResult(
                new TypedResult.Subject(quantity, "warp-u", 3, dimension, 2, 4000, 1),
                new Assessment(
                        estimate, budget, Stream.of(warnings).map(Finding::of).toList()),
                details);
    }

    private static double[] bell(double[] grid, double centre) {
        return Arrays.stream(grid)
                .map(x -> 0.4 * Math.exp(-(x - centre) * (x - centre) / 2))
                .toArray();
    }
}
