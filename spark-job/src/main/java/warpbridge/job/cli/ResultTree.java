package warpbridge.job.cli;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import warpbridge.internal.json.Json;
import warpbridge.run.Result;

/** A result in the layout of {@code result.json}. */
final class ResultTree {
    static final int FORMAT = 1;

    private ResultTree() {}

    static Map<String, Object> of(Result result) {
        Map<String, Object> fields = Json.fields(result);
        Map<String, Object> tree = new LinkedHashMap<>();
        tree.put("format", FORMAT);
        for (String key : List.of("quantity", "estimate", "standard_error")) {
            tree.put(key, fields.get(key));
        }
        tree.put("verdict", Json.tree(result.verdict()));
        tree.putAll(flat(fields));
        return tree;
    }

    /** Lifts the details beside the headline, also in the parts of a ratio. */
    private static Map<String, Object> flat(Map<?, ?> result) {
        Map<String, Object> flat = new LinkedHashMap<>();
        result.forEach((key, value) -> flat.put(key.toString(), value));
        if (flat.remove("details") instanceof Map<?, ?> details) {
            details.forEach((key, value) -> flat.put(key.toString(), value));
        }
        return mapParts(flat, ResultTree::flat);
    }

    /** Without what only the report and {@code mixture.json} hold. */
    static Map<String, Object> stored(Map<?, ?> tree) {
        Map<String, Object> stored = flat(tree);
        stored.remove("plots");
        stored.remove("mixture");
        return mapParts(stored, ResultTree::stored);
    }

    private static Map<String, Object> mapParts(Map<String, Object> tree, Function<Map<?, ?>, Object> change) {
        if (tree.get("parts") instanceof List<?> parts) {
            tree.put(
                    "parts",
                    parts.stream().map(part -> change.apply((Map<?, ?>) part)).toList());
        }
        return tree;
    }
}
