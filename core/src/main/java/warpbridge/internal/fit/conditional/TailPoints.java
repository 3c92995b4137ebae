package warpbridge.internal.fit.conditional;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import warpbridge.internal.draws.Points;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Sobol;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.proposal.Conditional;
import warpbridge.internal.proposal.ConditionalWarp;
import warpbridge.internal.proposal.ResidualDensity;
import warpbridge.internal.proposal.Spline;
import warpbridge.internal.proposal.TabulatedDensity;

/**
 * Points of a warp in which a few coordinates are put far out, or between their modes.
 *
 * @param weights for each coordinate and point: 1, or where it was put at the normal score z, the root of phi(z) / phi(2)
 */
record TailPoints(double[][] x, double[][] weights) {
    /** Scores are spread evenly out to this, beyond which lie 3 parts in a million. */
    private static final double REACH = 4.5;
    /** The weight of a point that was spread evenly over valleys. */
    private static final double EVEN_WEIGHT = 0.2;
    /** Points that share one choice of the coordinates to spread. */
    private static final int BATCH = 16;

    /** Half of the points move the coordinates with many children, so that the others' misfit does not blur their gradient. */
    static TailPoints of(ConditionalWarp warp, int[] children, int count, long key) {
        int d = warp.size();
        int many = Math.max(4, Arrays.stream(children).max().orElseThrow() / 4);
        long hubs = Arrays.stream(children).filter(number -> number >= many).count();
        List<Points> points = new ArrayList<>();
        List<Points> weights = new ArrayList<>();
        for (int from = 0; from < count; from += BATCH) {
            int n = Math.min(BATCH, count - from);
            boolean forHubs = hubs > 0 && from / BATCH % 2 == 0;
            long batch = RandomKeys.at(key, from);
            double[][] z = Sobol.independentPoints(batch, d, 0, n);
            double[][] weight = new double[d][];
            List<Conditional> changed = new ArrayList<>();
            for (Conditional conditional : warp.conditionals()) {
                int j = conditional.coordinate();
                long own = RandomKeys.at(~batch, j);
                double share = children[j] >= many != forHubs
                        ? 0
                        : forHubs ? Math.min(0.7, 1.5 / hubs) : Math.max(0.08, 1.0 / d);
                weight[j] = Points.filled(n, 1);
                double[] ends = valleys(conditional.residual());
                if (ends.length > 1
                        && RandomKeys.uniform(own, -1)
                                < (conditional.residual() instanceof TabulatedDensity ? 2 * share : 0.5)) {
                    Arrays.fill(weight[j], EVEN_WEIGHT);
                    changed.add(even(conditional, ends));
                } else {
                    scores(z[j], weight[j], share, own);
                    changed.add(conditional);
                }
            }
            points.add(Points.of(new ConditionalWarp(warp.standardisation(), changed)
                    .inverse(z)
                    .points()));
            weights.add(Points.of(weight));
        }
        double[][] x = Points.join(points).x();
        int[] rows = GradientSample.finite(x);
        return new TailPoints(
                Points.gather(x, rows), Points.gather(Points.join(weights).x(), rows));
    }

    /** Turns uniform numbers into normal scores, and a share of them into evenly spread ones. */
    private static void scores(double[] z, double[] weights, double share, long key) {
        double[] unit = z.clone();
        Kernels.best().normalQuantiles(z, z.length);
        for (int i : Points.where(z.length, row -> RandomKeys.uniform(key, row) < share)) {
            z[i] = REACH * (2 * unit[i] - 1);
            weights[i] = Math.min(1, Math.exp(1 - z[i] * z[i] / 4));
        }
    }

    /** Places whose first and last have any valleys between them: a table's knots, or a spline's modes. No draw shows their depth. */
    static double[] valleys(ResidualDensity residual) {
        if (residual instanceof TabulatedDensity table) {
            return table.knots();
        }
        Spline spline = ((ResidualDensity.Fixed) residual).spline();
        if (spline == null) {
            return new double[0];
        }
        double[] logs = Tabulate.doubles(
                spline.x().length, k -> Math.log(spline.slopes()[k]) - spline.y()[k] * spline.y()[k] / 2);
        return Points.gather(
                spline.x(),
                Points.where(
                        logs.length,
                        k -> k > 0 && k + 1 < logs.length && logs[k] > Math.max(logs[k - 1], logs[k + 1])));
    }

    /** The conditional that takes a uniform number to an even spread over these knots. */
    private static Conditional even(Conditional conditional, double[] knots) {
        double[] ends = {knots[0], knots[knots.length - 1]};
        Spline straight = new Spline(ends, new double[] {0, 1}, Points.filled(2, 1 / (ends[1] - ends[0])));
        return conditional.with(new ResidualDensity.Fixed(straight));
    }
}
