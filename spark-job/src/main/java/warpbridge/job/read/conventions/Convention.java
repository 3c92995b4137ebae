package warpbridge.job.read.conventions;

import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import warpbridge.internal.draws.ColumnSum;
import warpbridge.internal.verdict.Finding;

/**
 * What one sampler's files say of their columns.
 *
 * @param sampled each sampled column with its lower and upper bound; empty if the files do not say
 * @param logDensity null if there is none
 * @param logLikelihood null if there is none
 * @param findings about the log density: what was applied to it, and what it may lack
 */
record Convention(
        Map<String, Bounds> sampled,
        ColumnSum logDensity,
        boolean holdsJacobian,
        ColumnSum logLikelihood,
        List<Finding> findings) {
    /** Either may be infinite. */
    record Bounds(double lower, double upper) {
        static final Bounds NONE = new Bounds(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

        /** What is not a number is no bound. */
        static Bounds of(Object lower, Object upper) {
            return new Bounds(number(lower).orElse(NONE.lower), number(upper).orElse(NONE.upper));
        }
    }

    static OptionalDouble number(Object value) {
        try {
            return DoubleStream.of(Double.parseDouble(String.valueOf(value)))
                    .filter(Double::isFinite)
                    .findFirst();
        } catch (NumberFormatException e) {
            return OptionalDouble.empty();
        }
    }

    /** The value under some keys of nested maps, or null. */
    static Object at(Object tree, String... keys) {
        Object value = tree;
        for (String key : keys) {
            value = value instanceof Map<?, ?> map ? map.get(key) : null;
        }
        return value;
    }
}
