package warpbridge.job.report;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The view of one bridge: its overlap, fit, stability, search and cost. A section with no figures is left out. */
final class BridgeView {
    /** Marginals beyond these are folded away. */
    private static final int OPEN_MARGINALS = 3;

    /** A change that leaves more than this share of the error is not worth four times the cost. */
    private static final double WORTHWHILE = 0.85;

    private BridgeView() {}

    /** @param twoSamples whether the bridge joins two sets of draws, and not draws and auxiliary draws */
    static Map<String, Object> of(Node result, boolean twoSamples, String heading, String summary) {
        // A part of a ratio may keep its sections under "details".
        Node details = result.get("details").isPresent() ? result.get("details") : result;
        Node plots = details.get("plots");
        Node diagnostics = details.get("diagnostics");
        Map<String, Object> view = new HashMap<>();
        view.put("heading", heading);
        view.put("summary", summary);
        view.put("overlap", overlap(plots.get("overlap"), diagnostics, twoSamples));
        view.put("fit", fit(plots.list("marginals"), result.number("dimension")));
        view.put("stability", stability(details, result.number("estimate"), result.number("chains")));
        view.put("search", search(result, details.get("choice")));
        view.put("cost", cost(details.list("stages")));
        view.put("advice", advice(diagnostics, result.number("standard_error"), twoSamples));
        return view;
    }

    private static Object overlap(Node curves, Node diagnostics, boolean twoSamples) {
        Facts facts = new Facts()
                .add("Overlap (1 is best)", Figures.fixed(diagnostics.number("overlap"), 3))
                .add("Effective draws where the samples meet", Figures.count(diagnostics.number("overlap_draws")))
                .add(twoSamples ? "Draws in the first sample" : "Draws bridged", count(diagnostics, "bridged_draws"))
                .add("Their effective number", count(diagnostics, "effective_draws"))
                .add(
                        twoSamples ? "Draws in the second sample" : "Auxiliary draws",
                        count(diagnostics, "auxiliary_draws"))
                .add("Pareto shape of the bridge's terms", Figures.fixed(diagnostics.number("pareto_shape"), 2))
                .add("Largest R-hat", Figures.fixed(diagnostics.number("rhat"), 3))
                .add("Mismatch of draws and density (z-score)", Figures.fixed(diagnostics.number("mismatch"), 1));
        if (!curves.isPresent() && !diagnostics.isPresent()) {
            return false;
        }
        Object plot = curves.list("x").isEmpty()
                ? false
                : Plot.densities(
                        "Log ratio less the estimate",
                        curves.numbers("x"),
                        twoSamples ? "First sample" : "Draws",
                        curves.numbers("draws"),
                        twoSamples ? "Second sample" : "Auxiliary draws",
                        curves.numbers("other"));
        return Map.of("plot", plot, "facts", facts.rows());
    }

    private static String count(Node diagnostics, String key) {
        return Figures.count(diagnostics.number(key));
    }

    private static Object fit(List<Node> marginals, double dimension) {
        if (marginals.isEmpty()) {
            return false;
        }
        List<Object> rows = new ArrayList<>();
        for (Node marginal : marginals) {
            Object before = Plot.densities(
                    "Free coordinate",
                    marginal.numbers("x"),
                    "Draws",
                    marginal.numbers("draws"),
                    "Mixture",
                    marginal.numbers("mixture"));
            Object after = Plot.densities(
                    "After Warp-U",
                    marginal.numbers("z"),
                    "Warped draws",
                    marginal.numbers("warped"),
                    "Base",
                    marginal.numbers("base"));
            rows.add(Map.of(
                    "name", marginal.text("name"),
                    "misfit", Figures.fixed(marginal.number("misfit"), 3),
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

    private static Object stability(Node details, double estimate, double chains) {
        List<Node> folds = details.list("folds");
        List<Node> byChain = details.get("plots").list("chains");
        List<Node> growing = details.get("plots").list("accumulation");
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

    private static Object search(Node result, Node choice) {
        Facts facts = new Facts().add("Method", result.text("method")).add("Bridge", choice.text("bridge"));
        if (result.number("components") > 0) {
            facts.add("Components (K)", Figures.count(result.number("components")))
                    .add("Covariance", choice.text("covariance"))
                    .add("Base", base(choice))
                    .add(
                            "Heavy-tailed share of the base",
                            choice.number("guard") > 0 ? Figures.significant(choice.number("guard"), 2) : "")
                    .add("Coordinates with a marginal warp", Figures.count(choice.number("marginal_warps")))
                    .add("Refitted with log q", choice.isPresent() ? yesOrNo(choice.is("refitted")) : "");
        }
        List<Node> candidates = choice.list("tried");
        List<Object> tried = new ArrayList<>();
        for (Node candidate : candidates) {
            tried.add(Map.of(
                    "components", Figures.count(candidate.number("components")),
                    "covariance", candidate.text("covariance"),
                    "base", base(candidate),
                    "warps", yesOrNo(candidate.is("marginal_warps")),
                    "score", Figures.fixed(candidate.number("score"), 3),
                    "chosen", candidate.is("chosen")));
        }
        String searched = tried.isEmpty() ? "" : Figures.count(tried.size(), "mixture");
        return Map.of("facts", facts.rows(), "tried", tried, "searched", searched);
    }

    private static String base(Node mixture) {
        String base = mixture.text("base");
        return base.startsWith("t:") ? "t (" + base.substring(2) + " d.f.)" : base;
    }

    private static String yesOrNo(boolean value) {
        return value ? "yes" : "no";
    }

    private static Object cost(List<Node> stages) {
        double total =
                stages.stream().mapToDouble(stage -> stage.number("seconds")).sum();
        List<Object> rows = new ArrayList<>();
        for (Node stage : stages) {
            rows.add(Map.of(
                    "name", stage.text("name"),
                    "evaluations", Figures.count(stage.number("evaluations")),
                    "time", Figures.duration(stage.number("seconds")),
                    "share", Figures.fixed(total > 0 ? stage.number("seconds") / total : 0, 3)));
        }
        return rows.isEmpty() ? false : Map.of("stages", rows);
    }

    private static Object advice(Node diagnostics, double error, boolean twoSamples) {
        double withDraws = diagnostics.number("error_with_more_draws");
        double withOthers = diagnostics.number("error_with_more_evaluations");
        if (!Double.isFinite(withDraws + withOthers + error) || error <= 0) {
            return false;
        }
        String draws = twoSamples ? "draws from the first density" : "posterior draws";
        String others = twoSamples ? "draws from the second density" : "evaluations";
        boolean drawsHelp = withDraws < WORTHWHILE * error;
        boolean othersHelp = withOthers < WORTHWHILE * error;
        String words;
        if (drawsHelp == othersHelp) {
            words = drawsHelp
                    ? "More " + draws + " and more " + others + " would both cut the error."
                    : "Neither more " + draws + " nor more " + others + " would cut the error much alone.";
        } else {
            words = "More " + (drawsHelp ? draws : others) + " would cut the error; more "
                    + (drawsHelp ? others : draws) + " would do little.";
        }
        if (othersHelp && !twoSamples) {
            words += " Ask for more evaluations with --target-error.";
        }
        Facts facts = new Facts()
                .add("Standard error now", Figures.toError(error, error))
                .add("With 4 times the " + draws, Figures.toError(withDraws, error))
                .add(
                        "With 4 times the " + (twoSamples ? others : "auxiliary draws"),
                        Figures.toError(withOthers, error))
                .add("Variance due to the " + draws, Figures.percent(diagnostics.number("draws_variance_share")));
        return Map.of("words", words, "facts", facts.rows());
    }
}
