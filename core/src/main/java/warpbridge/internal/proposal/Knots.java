package warpbridge.internal.proposal;

import java.util.Arrays;

/** Finds a value among increasing knots. A table of equal cells starts the search at its interval, or just before. */
final class Knots {
    private static final int MOST_CELLS = 1024;

    private final double[] knots;
    private final double lowest;
    private final double highest;
    private final double cellsPerUnit;
    private final int[] starts;

    /** The table is only as fine as this many searches repay. */
    Knots(double[] knots, int searches) {
        this.knots = knots;
        lowest = knots[0];
        highest = knots[knots.length - 1];
        int cells = Math.min(MOST_CELLS, searches / 2 + 1);
        cellsPerUnit = Math.min(cells / (highest - lowest), Double.MAX_VALUE);
        starts = new int[cells + 1];
        int from = 0;
        for (int k = 1; k < knots.length; k++) {
            int to = cell(knots[k]) + 1;
            Arrays.fill(starts, from, to, k - 1);
            from = to;
        }
    }

    boolean span(double value) {
        return value >= lowest && value < highest;
    }

    /** The last knot at or below a value that the knots span. */
    int interval(double value) {
        int k = starts[cell(value)];
        // The first step is too often needed to be predicted, so a sign bit takes it.
        k += (int) (Double.doubleToRawLongBits(knots[k + 1] + 0.0 - value) >>> 63);
        while (knots[k + 1] <= value) {
            k++;
        }
        return k;
    }

    private int cell(double value) {
        return (int) ((value - lowest) * cellsPerUnit);
    }
}
