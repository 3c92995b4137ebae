package warpbridge.internal.diagnose;

import java.util.Arrays;
import java.util.function.DoublePredicate;

/** How many digits a file kept of its values. */
final class Digits {
    private Digits() {}

    /** A bound on the relative rounding of the values. One row is enough, since the others may have been repaired onto their constraints. */
    static double rounding(double[]... rows) {
        for (int digits = 3; digits <= 10; digits++) {
            int places = digits - 1;
            if (holdsForSome(rows, value -> hasPlaces(value, places))) {
                return Math.pow(10, -places);
            }
        }
        // The values have been through a transform and back, so single precision shows only to within that rounding.
        return holdsForSome(rows, value -> Math.abs((float) value - value) <= 1e-11 * Math.abs(value)) ? 4e-7 : 1e-11;
    }

    private static boolean holdsForSome(double[][] rows, DoublePredicate test) {
        return Arrays.stream(rows)
                .anyMatch(row -> Arrays.stream(row).distinct().limit(20).allMatch(test));
    }

    private static boolean hasPlaces(double value, int places) {
        double scaled = value == 0 ? 0 : value / Math.pow(10, Math.floor(Math.log10(Math.abs(value))) - places);
        return Math.abs(scaled - Math.rint(scaled)) < 1e-3;
    }
}
