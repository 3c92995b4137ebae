package warpbridge.internal.proposal;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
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

    static Spline spline(Object tree, String place) {
        Map<?, ?> knots = object(tree, place, "x", "y", "slopes");
        int count = knots.get("x") instanceof List<?> list ? Math.max(1, list.size()) : 1;
        return new Spline(
                increasing(numbers(knots.get("x"), count, place + ", x"), place),
                increasing(numbers(knots.get("y"), count, place + ", y"), place),
                positive(numbers(knots.get("slopes"), count, place + ", slopes"), place + ", slopes"));
    }

    static double[] increasing(double[] knots, String place) {
        if (IntStream.range(1, knots.length).anyMatch(i -> knots[i] <= knots[i - 1])) {
            throw fault(place, "must have increasing knots");
        }
        return knots;
    }

    static InputException fault(String subject, String cause) {
        return new InputException("--mixture", subject + " " + cause, "See \"Saved mixtures\" in docs/methods.md.");
    }
}
