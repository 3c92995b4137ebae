package warpbridge.job.compare;

import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import warpbridge.job.report.Node;
import warpbridge.model.Data;

/**
 * A short digest of each array in a model's data, by which a comparison notices models of different observations. The
 * whole file's hash cannot tell: two models of one outcome often have other covariates.
 */
public final class DataDigests {
    private static final int MOST_ARRAYS = 200;

    private DataDigests() {}

    /** Neither the order of the values nor their digits beyond single precision count. */
    public static Map<String, Object> of(Data data) {
        Map<String, Object> digests = new LinkedHashMap<>();
        for (String name : data.names()) {
            double[] values = data.hasNumbers(name) ? data.values(name) : new double[0];
            if (values.length > 1) {
                long sum = 0;
                for (double value : values) {
                    sum += new SplittableRandom(Float.floatToIntBits((float) value + 0f)).nextLong();
                }
                digests.put(name, Long.toHexString(sum));
            }
        }
        return digests.size() > MOST_ARRAYS ? Map.of() : digests;
    }

    /** Whether the outcome, under its usual name, differs, or else no array is in both. */
    static boolean conflict(Node one, Node other) {
        for (String outcome : List.of("y", "Y")) {
            if (one.get(outcome).isPresent() && other.get(outcome).isPresent()) {
                return !one.get(outcome).equals(other.get(outcome));
            }
        }
        Collection<Node> first = one.entries().values();
        Collection<Node> second = other.entries().values();
        return !first.isEmpty() && !second.isEmpty() && Collections.disjoint(first, second);
    }

    /** Whether one model's data hold every array of the other's. */
    static boolean areNested(Node one, Node other) {
        Collection<Node> first = one.entries().values();
        Collection<Node> second = other.entries().values();
        return first.containsAll(second) || second.containsAll(first);
    }
}
