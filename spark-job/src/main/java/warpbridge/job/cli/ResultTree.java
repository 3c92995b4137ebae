package warpbridge.job.cli;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import warpbridge.internal.hypotheses.Answers;
import warpbridge.internal.json.Json;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.output.Details;
import warpbridge.internal.output.TypedResult;
import warpbridge.job.report.AnswersView;
import warpbridge.run.Result;

/** A result in the layout of {@code result.json}: the details stand beside the headline, without the plots or the mixture. */
final class ResultTree {
    static final int FORMAT = 1;

    private ResultTree() {}

    static Map<String, Object> of(TypedResult typed) {
        Result result = typed.headline();
        Map<String, Object> tree = new LinkedHashMap<>();
        tree.put("format", FORMAT);
        tree.put("quantity", result.quantity());
        tree.put("estimate", result.estimate());
        tree.put("standard_error", result.standardError());
        tree.put("verdict", result.verdict());
        tree.putAll(flat(typed));
        return tree;
    }

    /** The rows stand at the top, and the fitted model's own estimate under {@code fit}. */
    static Map<String, Object> of(Answers answers) {
        Map<String, Object> tree = new LinkedHashMap<>();
        tree.put("format", FORMAT);
        tree.put("verdict", answers.verdict());
        tree.put("warnings", answers.warnings());
        tree.put(
                answers.points() == null ? "hypotheses" : "points",
                answers.points() == null ? answers.hypotheses() : answers.points());
        tree.put("sentences", new AnswersView(answers).sentences());
        tree.put("densities", answers.densities());
        tree.put("evaluations", answers.fit().headline().evaluations());
        tree.put("fit", flat(answers.fit()));
        return tree;
    }

    private static Map<String, Object> flat(TypedResult typed) {
        Map<String, Object> flat = Json.fields(typed.headline());
        flat.putAll(typed.sections());
        flat.keySet().removeAll(Set.of("details", "plots", "mixture"));
        flat.computeIfPresent(
                "parts", (key, erased) -> Tabulate.list(typed.details().get(Details.PARTS), ResultTree::flat));
        return flat;
    }
}
