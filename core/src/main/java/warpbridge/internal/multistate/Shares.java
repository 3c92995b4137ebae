package warpbridge.internal.multistate;

import warpbridge.internal.draws.Points;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.math.Tabulate;

/** The shares r_k of {@link MbarSums} at some rows of one state, a slice at a time. */
final class Shares {
    /** {@code [state][row of the slice]}. */
    final double[][] values;

    /** Minus the log of the share of the rows' own state. */
    final double[] logSum;

    private final Ladder ladder;
    private final StateRows rows;
    private final double[] shifts;
    private final double[][] sampled;

    Shares(Ladder ladder, double[] logConstants, StateRows rows) {
        this.ladder = ladder;
        this.rows = rows;
        int own = ladder.state(rows);
        shifts = Tabulate.doubles(
                ladder.states(),
                k -> logConstants[own] - logConstants[k] + Math.log(ladder.size(k) / ladder.size(own)));
        logSum = new double[Math.min(rows.size(), Points.SLICE)];
        values = new double[shifts.length][logSum.length];
        sampled = Points.pick(values, ladder.sampled());
    }

    /**
     * Takes the slice that starts at a row, and returns its length.
     *
     * @param largest is raised to the largest log r_k of each state with no draws
     */
    int fill(int from, double[] largest) {
        int n = Math.min(logSum.length, rows.size() - from);
        for (int k = 0; k < shifts.length; k++) {
            ladder.logRatios(rows, from, n, k, shifts[k], values[k]);
        }
        Kernels.best().softmax(sampled, n, logSum);
        for (int k = 0; k < shifts.length; k++) {
            for (int i = 0; i < n && !ladder.isSampled(k); i++) {
                double log = values[k][i] - logSum[i];
                largest[k] = Math.max(largest[k], log);
                values[k][i] = log < -MbarSums.LARGEST_LOG ? 0 : Math.exp(Math.min(log, MbarSums.LARGEST_LOG));
            }
        }
        return n;
    }
}
