package warpbridge.internal.modes;

import java.util.Arrays;
import warpbridge.internal.draws.Points;

/**
 * How far log q must be followed from a peak, each way along each axis, to fall by about 2: two standard deviations of
 * a normal. Unlike a second derivative, this also describes a peak at a kink or at an edge of the support.
 */
record AxisWidths(double[] widths, int evaluations) {
    /** Each try moves by a factor of at most 16, so these reach widths 10^9 times from the first guess. */
    private static final int TRIES = 10;

    static int mostEvaluations(int dimension) {
        return 2 * dimension * TRIES;
    }

    static AxisWidths at(Evaluator model, double[] x, double logQ, double[] units) {
        int sides = 2 * x.length;
        double[] reach = new double[sides];
        Arrays.setAll(reach, side -> 2 * units[side / 2]);
        double[] near = new double[sides];
        double[] far = Points.filled(sides, Double.POSITIVE_INFINITY);
        boolean[] done = new boolean[sides];
        int evaluations = 0;
        for (int attempt = 0; attempt < TRIES; attempt++) {
            int[] open = Points.where(sides, side -> !done[side]);
            double[] values = model.values(open.length, i -> {
                double[] point = x.clone();
                point[open[i] / 2] += open[i] % 2 == 0 ? reach[open[i]] : -reach[open[i]];
                return point;
            });
            evaluations += open.length;
            for (int i = 0; i < open.length; i++) {
                int side = open[i];
                double fall = Math.max(0, logQ - values[i]);
                done[side] = fall > 1 && fall < 4;
                (fall < 2 ? near : far)[side] = reach[side];
                boolean bracketed = near[side] > 0 && far[side] < Double.POSITIVE_INFINITY;
                reach[side] = bracketed && !done[side]
                        ? Math.sqrt(near[side] * far[side])
                        : reach[side] * Math.max(1.0 / 16, Math.min(16, Math.sqrt(2 / fall)));
            }
        }
        double[] widths = new double[x.length];
        Arrays.setAll(widths, j -> Math.max((reach[2 * j] + reach[2 * j + 1]) / 4, 16 * Math.ulp(x[j])));
        return new AxisWidths(widths, evaluations);
    }
}
