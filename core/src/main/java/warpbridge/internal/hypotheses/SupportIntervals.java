package warpbridge.internal.hypotheses;

import java.util.ArrayList;
import java.util.List;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.run.SensitivityPoint;

/** The values b of a parameter at which f(b) = c p(b | y) / p(b), the marginal likelihood with b held there, is k times a model's or more. */
final class SupportIntervals {
    private static final List<Double> LEVELS = List.of(1.0, 3.0, 10.0);
    private static final int GRID = 161;

    /** With this many effective points in the kernel, log f is good to about 0.1, and an end to a twentieth of a deviation. */
    private static final double FEWEST_POINTS = 200;

    private final Contrast parameter;
    private final double[] grid;
    private final double[] logF;

    /** @param points of the parameter's free coordinate, and their log weights in the fitted posterior, whose constant is {@code logC} */
    SupportIntervals(PriorChange change, double[][] points, double logC) {
        parameter = change.parameter();
        LocalDensity posterior = LocalDensity.of(points[0], points[1]);
        WeightedQuantiles reach = WeightedQuantiles.of(points[0]);
        double from = reach.quantile(0.001);
        double to = reach.quantile(0.999);
        grid = Tabulate.doubles(GRID, k -> from + (to - from) * k / (GRID - 1));
        logF = Tabulate.doubles(
                grid,
                x -> logC
                        + posterior.logDensity(x, FEWEST_POINTS)
                        - change.old().logDensity(x));
    }

    /** @param logC of the model to compare with */
    List<SensitivityPoint.SupportInterval> against(double logC) {
        List<SensitivityPoint.SupportInterval> intervals = new ArrayList<>();
        for (double level : LEVELS) {
            double height = logC + Math.log(level);
            int[] above = Points.where(GRID, k -> logF[k] >= height);
            if (above.length > 0) {
                double[] ends = {end(above[0], -1, height), end(above[above.length - 1], 1, height)};
                int lower = parameter.terms().get(0).factor() > 0 ? 0 : 1;
                intervals.add(new SensitivityPoint.SupportInterval(level, ends[lower], ends[1 - lower]));
            }
        }
        return intervals;
    }

    private double end(int last, int side, double height) {
        int next = last + side;
        return next < 0 || next == GRID
                ? Double.NaN
                : parameter.valueAt(
                        grid[last] + (grid[next] - grid[last]) * (logF[last] - height) / (logF[last] - logF[next]));
    }
}
