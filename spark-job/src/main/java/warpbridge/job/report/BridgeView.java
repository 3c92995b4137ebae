package warpbridge.job.report;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.output.Details;
import warpbridge.internal.output.TypedResult;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.run.Result;

/** The view of one bridge: its overlap, fit, stability, search and cost. A section with no figures is left out. */
final class BridgeView {
    /** Marginals beyond these are folded away. */
    private static final int OPEN_MARGINALS = 3;

    private BridgeView() {}

    /** @param twoSamples whether the bridge joins two sets of draws, and not draws and auxiliary draws */
    static Map<String, Object> of(TypedResult typed, boolean twoSamples, String heading, String summary) {
        Result result = typed.headline();
        Details details = typed.details();
        Details.Plots plots = details.get(Details.PLOTS);
        Map<String, Object> view = new HashMap<>();
        view.put("heading", heading);
        view.put("summary", summary);
        view.put(
                "overlap",
                details.find(Details.DIAGNOSTICS)
                        .map(found -> overlap(plots.overlap(), found, twoSamples))
                        .orElse(false));
        view.put(
                "regression",
                details.find(Details.REGRESSION)
                        .map(found -> regression(plots.overlap(), found))
                        .orElse(false));
        view.put("fit", fit(plots.marginals(), result.dimension()));
        view.put("stability", stability(details, result.estimate(), result.chains()));
        view.put("search", search(result, details.find(Details.CHOICE).orElse(null)));
        view.put("cost", cost(details.get(Details.STAGES)));

        return view;
    }

    private static Object overlap(Details.Overlap curves, Details.Diagnostics diagnostics, boolean twoSamples) {
        Facts facts = new Facts()
                .add("Overlap (1 is best)", Figures.fixed(diagnostics.overlap(), 3))
                .add("Effective draws where the samples meet", Figures.count(diagnostics.overlapDraws()))
                .add(
                        twoSamples ? "Draws in the first sample" : "Draws bridged",
                        Figures.count(diagnostics.bridgedDraws()))
                .add("Their effective number", Figures.count(diagnostics.effectiveDraws()))
                .add(
                        twoSamples ? "Draws in the second sample" : "Auxiliary draws",
                        Figures.count(diagnostics.auxiliaryDraws()))
                .add("Pareto shape of the bridge's terms", Figures.fixed(diagnostics.paretoShape(), 2))
                .add("Largest R-hat", Figures.fixed(diagnostics.rhat(), 3))
                .add("Mismatch of draws and density (z-score)", Figures.fixed(diagnostics.mismatch(), 1))
                .add(
                        twoSamples ? "Error with 4 times the first sample" : "Error with 4 times the draws",
                        Figures.significant(diagnostics.errorWithMoreDraws(), 2))
                .add(
                        twoSamples ? "Error with 4 times the second" : "Error with 4 times the auxiliary draws",
                        Figures.significant(diagnostics.errorWithMoreEvaluations(), 2));

        Object plot = curves == null
                ? false
                : Plot.densities(
                        "Log ratio less the estimate",
                        curves.x(),
                        twoSamples ? "First sample" : "Draws",
                        curves.draws(),
                        twoSamples ? "Second sample" : "Auxiliary draws",
                        curves.other());
        return Map.of("plot", plot, "facts", facts.rows());
    }

    private static Object regression(Details.Overlap curves, Details.Regression found) {
        Facts facts = new Facts()
                .add("Parameters", WantedVariables.abridge(found.parameters()))
                .add("Separate modes", Figures.count(found.modes()))
                .add("Terms of the regression", Figures.count(found.terms()))
                .add("Cuts at the last draw", Figures.count(found.walls()))
                .add("Spread of the ratio (0 is best)", Figures.significant(found.spread(), 2))
                .add("Pareto shape of the ratio", Figures.fixed(found.paretoShape(), 2))
                .add("Effective draws", Figures.count(found.effectiveDraws()))
                .add("Largest R-hat", Figures.fixed(found.rhat(), 3))
                .add("Mismatch of draws and density (z-score)", Figures.fixed(found.mismatch(), 1));
        Object plot = curves == null
                ? false
                : Plot.densities(
                        "Fitted log density", curves.x(), "Draws", curves.draws(), "Points of the fit", curves.other());
        return Map.of("plot", plot, "facts", facts.rows());
    }

    private static Object fit(List<Details.Marginal> marginals, double dimension) {
        if (marginals.isEmpty()) {
            return false;
        }
        List<Object> rows = new ArrayList<>();
        for (Details.Marginal marginal : marginals) {
            Object before = Plot.densities(
                    "Free coordinate", marginal.x(), "Draws", marginal.draws(), "Mixture", marginal.mixture());
            Object after = Plot.densities(
                    "After Warp-U", marginal.z(), "Warped draws", marginal.warped(), "Base", marginal.base());
            rows.add(Map.of(
                    "name", marginal.name(),
                    "misfit", Figures.fixed(marginal.misfit(), 3),
                    "pair", List.of(before, after)));
        }
        int open = Math.min(OPEN_MARGINALS, rows.size());
        String scope = rows.size() < dimension
                ? "These are the " + rows.size() + " worst of " + Figures.count(dimension) + " coordinates."
                : "";
        return Map.of(
                "open",
                rows.subList(0, open),
                "folded",
                rows.subList(open, rows.size()),
                "more",
                rows.size() > open ? Figures.count(rows.size() - open, "more coordinate") : "",
                "scope",
                scope);
    }

    private static Object stability(Details details, double estimate, double chains) {
        List<Details.Point> folds = new ArrayList<>();
        details.get(Details.FOLDS)
                .forEach(fold -> folds.add(new Details.Point(folds.size() + 1, fold.estimate(), fold.standardError())));
        List<Details.Point> byChain = details.get(Details.PLOTS).chains();
        List<Details.Point> growing = details.get(Details.PLOTS).accumulation();
        List<Object> panels = new ArrayList<>();
        if (folds.size() > 1) {
            panels.add(panel("By fold", Plot.estimates("bars", "Fold", folds, estimate)));
        }
        if (!byChain.isEmpty()) {
            String some = byChain.size() < chains ? " (" + byChain.size() + " of " + Figures.count(chains) + ")" : "";
            panels.add(panel("By chain" + some, Plot.estimates("bars", "Chain", byChain, estimate)));
        }
        if (!growing.isEmpty()) {
            panels.add(panel("As draws accumulate", Plot.estimates("band", "Draws", growing, estimate)));
        }
        return panels.isEmpty() ? false : Map.of("panels", panels);
    }

    private static Object panel(String caption, Object plot) {
        return Map.of("caption", caption, "plot", plot);
    }

    private static Object search(Result result, Details.Choice choice) {
        Facts facts = new Facts().add("Method", result.method());
        if (choice != null && choice.conditionalWarp() != null) {
            Details.Conditionals found = choice.conditionalWarp();
            facts.add("Bridge", choice.bridge())
                    .add(
                            "Proposal",
                            "a conditional warp" + (found.rotated() ? " along rotated axes" : " on the model's graph"))
                    .add("Source of the gradient", found.gradient())
                    .add("Most parents of a coordinate", Figures.count(found.mostParents()))
                    .add("Parents of many coordinates", String.join(", ", found.hubs()))
                    .add("Conditionals whose shape varies", Figures.count(found.tabulated()))
                    .add("Annealing steps", found.annealingSteps() > 0 ? Figures.count(found.annealingSteps()) : "");
        } else if (choice != null) {
            facts.add("Bridge", choice.bridge())
                    .add("Components (K)", Figures.count(result.components()))
                    .add("Covariance", choice.covariance())
                    .add("Base", base(choice.base()))
                    .add(
                            "Heavy-tailed share of the base",
                            choice.guard() > 0 ? Figures.significant(choice.guard(), 2) : "")
                    .add("Coordinates with a marginal warp", Figures.count(choice.marginalWarps()))
                    .add("Refitted with log q", yesOrNo(choice.refitted()));
        }

        List<Object> tried = new ArrayList<>();
        for (Fit.Candidate candidate : choice == null ? List.<Fit.Candidate>of() : choice.tried()) {
            tried.add(Map.of(
                    "components", Figures.count(candidate.components()),
                    "covariance", candidate.covariance(),
                    "base", base(candidate.base()),
                    "warps", yesOrNo(candidate.marginalWarps()),
                    "score", Figures.fixed(candidate.score(), 3),
                    "chosen", candidate.chosen()));
        }
        String searched = tried.isEmpty() ? "" : Figures.count(tried.size(), "mixture");
        return Map.of("facts", facts.rows(), "tried", tried, "searched", searched);
    }

    private static String base(String base) {
        return base.startsWith("t:") ? "t (" + base.substring(2) + " d.f.)" : base;
    }

    private static String yesOrNo(boolean value) {
        return value ? "yes" : "no";
    }

    private static Object cost(List<Details.Stage> stages) {
        double total = stages.stream().mapToDouble(Details.Stage::seconds).sum();
        List<Object> rows = new ArrayList<>();
        for (Details.Stage stage : stages) {
            rows.add(Map.of(
                    "name", stage.name(),
                    "evaluations", Figures.count(stage.evaluations()),
                    "time", Figures.duration(stage.seconds()),
                    "share", Figures.fixed(total > 0 ? stage.seconds() / total : 0, 3)));
        }
        return rows.isEmpty() ? false : Map.of("stages", rows);
    }
}
