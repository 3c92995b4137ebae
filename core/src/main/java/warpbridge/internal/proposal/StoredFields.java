package warpbridge.internal.proposal;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import warpbridge.run.InputException;

/** Reads the fields of a stored proposal, and says which one is wrong. */
final class StoredFields {
    private StoredFields() {}

    static Map<?, ?> object(Object tree, String place, String... keys) {
        if (!(tree instanceof Map<?, ?> map)) {
            throw fault(place, "must be a JSON object");
        }
        for (Object key : map.keySet()) {
            if (!Arrays.asList(keys).contains(key)) {
                throw fault(place, "has the unknown key \"" + key + "\"");
            }
        }
        return map;
    }

    static double[] numbers(Object tree, int count, String place) {
        if (!(tree instanceof List<?> list)
                || list.size() != count
                || !list.stream().allMatch(item -> item instanceof Number n && Double.isFinite(n.doubleValue()))) {
            throw fault(place, "must hold " + count + (count == 1 ? " finite number" : " finite numbers"));
        }
        return list.stream().mapToDouble(item -> ((Number) item).doubleValue()).toArray();
    }

    static double[] positive(double[] values, String place) {
        if (Arrays.stream(values).anyMatch(value -> value <= 0)) {
            throw fault(place, "has a value that must be above zero and is not");
        }
        return values;
    }

    static InputException fault(String subject, String cause) {
        return new InputException("--mixture", subject + " " + cause, "See \"Saved mixtures\" in docs/methods.md.");
    }
}
