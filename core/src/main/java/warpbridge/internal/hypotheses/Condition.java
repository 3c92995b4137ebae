package warpbridge.internal.hypotheses;

import java.io.Serializable;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import warpbridge.internal.target.CoordinateMap;

/** lower &lt;= contrast &lt;= upper. For a point the two are equal. */
record Condition(Contrast contrast, double lower, double upper) implements Serializable {

    boolean isPoint() {
        return lower == upper;
    }

    boolean holdsAt(double value) {
        return isPoint() ? Math.abs(value - lower) < 1e-8 * contrast.spread() : value >= lower && value <= upper;
    }

    /** Within the values that the contrast can take. A limit that only rounding keeps off the end of those is put on it. */
    static Condition within(Contrast contrast, double lower, double upper) {
        double least = contrast.limit(-1);
        double most = contrast.limit(1);
        DoubleUnaryOperator snapped = value -> Math.abs(value - least) < 1e-10 * contrast.spread()
                ? least
                : Math.abs(value - most) < 1e-10 * contrast.spread() ? most : value;
        double from = Math.max(least, snapped.applyAsDouble(lower));
        double to = Math.min(most, snapped.applyAsDouble(upper));
        return new Condition(contrast, from == to && lower != upper ? Double.POSITIVE_INFINITY : from, to);
    }

    /** The conditions with one for each contrast, and the points first. */
    static List<Condition> merged(List<Condition> conditions) {
        Map<LinearForm, Condition> byForm = new LinkedHashMap<>();
        conditions.forEach(next -> byForm.merge(
                next.contrast.form(),
                next,
                (a, b) -> new Condition(a.contrast, Math.max(a.lower, b.lower), Math.min(a.upper, b.upper))));
        return byForm.values().stream()
                .sorted(Comparator.comparing(one -> !one.isPoint()))
                .toList();
    }

    /** On the way from the posterior's median, at 0, to its own place, at 1. A scale gets there by equal factors. */
    Condition moved(double share) {
        double median = contrast.median();
        double nearest = Math.max(lower, Math.min(upper, median));
        if (share == 1 || nearest == median) {
            return this;
        }
        double now = contrast.terms().size() == 1
                ? contrast.valueAt((1 - share) * contrast.coordinateAt(median) + share * contrast.coordinateAt(nearest))
                : (1 - share) * median + share * nearest;
        return new Condition(contrast, lower - nearest + now, upper - nearest + now);
    }

    /** The map that takes a free coordinate onto the interval, with a shift and a factor. */
    CoordinateMap map() {
        return Double.isFinite(lower)
                ? Double.isFinite(upper) ? CoordinateMap.LOGISTIC : CoordinateMap.EXP
                : CoordinateMap.NEGATIVE_EXP;
    }

    double factor() {
        return Double.isFinite(upper - lower) ? upper - lower : contrast.spread();
    }

    private double shift() {
        return Double.isFinite(lower) ? lower : upper;
    }

    double valueAt(double free) {
        return shift() + factor() * map().at(free);
    }

    /** The free coordinate of a value, which is first reflected into the interval if it lies outside. */
    double coordinateNear(double value) {
        double distance = Math.abs(value - shift()) / factor();
        double mapped =
                map() == CoordinateMap.LOGISTIC ? distance % 1 : map() == CoordinateMap.EXP ? distance : -distance;
        return isPoint() ? 0 : Math.max(-15, Math.min(15, map().inverse(mapped)));
    }
}
