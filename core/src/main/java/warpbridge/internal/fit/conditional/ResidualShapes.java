package warpbridge.internal.fit.conditional;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.proposal.ResidualDensity;
import warpbridge.internal.proposal.Spline;

/** Turns the gradient of a residual's log density into a map to the standard normal. */
final class ResidualShapes {
    /** The penalty on a change in a spline's slope, in units of the noise's variance: a change of about 1 is expected. */
    static final double ROUGHNESS = 1;

    /** Cells in which the density is integrated, between the extreme residuals and in each tail. */
    private static final int CELLS = 96;

    private static final int TAIL_CELLS = 24;
    /** The tails are followed until the log density has fallen by this much more. */
    private static final double TAIL_FALL = 18;

    private ResidualShapes() {}

    /** Knots from the least value to the greatest, halfway between equal steps and equal counts. */
    static double[] knots(double[] values, int cells) {
        double[] sorted = new double[Math.min(values.length, 128)];
        Arrays.setAll(sorted, k -> values[(int) ((long) k * values.length / sorted.length)]);
        Arrays.sort(sorted);
        double reach = 12 * (sorted[sorted.length * 15 / 16] - sorted[sorted.length / 16]) + 1e-6;
        double middle = sorted[sorted.length / 2];
        double low = Math.max(middle - reach, StatUtils.min(values) - 1e-6);
        double high = Math.min(middle + reach, StatUtils.max(values) + 1e-6);
        return IntStream.rangeClosed(0, cells)
                .mapToDouble(k -> {
                    double even = low + (high - low) * k / cells;
                    return k == 0 || k == cells
                            ? even
                            : (even + Math.max(low, Math.min(high, sorted[k * sorted.length / cells]))) / 2;
                })
                .toArray();
    }

    /** The density whose log has the gradient psi among these residuals. Beyond them its tails are exponential. */
    static ResidualDensity fixed(DoubleUnaryOperator psi, double[] residuals) {
        double[] inner = knots(residuals, CELLS);
        double least = 4 / (inner[CELLS] - inner[0]);
        double leftRate = Math.max(least, psi.applyAsDouble(inner[0]));
        double rightRate = Math.max(least, -psi.applyAsDouble(inner[CELLS]));
        int last = CELLS + 2 * TAIL_CELLS;
        double[] e = new double[last + 1];
        double[] logs = new double[last + 1];
        double[] rises = new double[last + 1];
        for (int k = 0; k <= last; k++) {
            int at = Math.max(0, Math.min(CELLS, k - TAIL_CELLS));
            double beyond = (k - TAIL_CELLS - at) * TAIL_FALL / TAIL_CELLS;
            e[k] = inner[at] + beyond / (beyond < 0 ? leftRate : rightRate);
            rises[k] = beyond < 0 ? leftRate : beyond > 0 ? -rightRate : psi.applyAsDouble(e[k]);
            boolean tail = k <= TAIL_CELLS || beyond > 0;
            logs[k] = k == 0
                    ? 0
                    : logs[k - 1]
                            + (e[k] - e[k - 1])
                                    * (tail
                                            ? beyond > 0 ? -rightRate : leftRate
                                            : (rises[k - 1] + 4 * psi.applyAsDouble((e[k] + e[k - 1]) / 2) + rises[k])
                                                    / 6);
        }
        return new ResidualDensity.Fixed(spline(e, logs, rises));
    }

    /** z(e) = the normal quantile of the distribution function, whose slope is f(e) / phi(z). */
    private static Spline spline(double[] e, double[] logs, double[] rises) {
        int last = e.length - 1;
        double top = Arrays.stream(logs).max().orElseThrow();
        double[] f = Tabulate.doubles(logs, log -> Math.exp(Math.max(log - top, -200)));
        double[] masses = new double[last];
        // The trapezoid rule with its end correction (Euler and Maclaurin), kept positive.
        Arrays.setAll(masses, k -> {
            double h = e[k + 1] - e[k];
            double plain = h * (f[k] + f[k + 1]) / 2;
            return Math.max(plain / 4, plain + h * h / 12 * (f[k] * rises[k] - f[k + 1] * rises[k + 1]));
        });
        double[] below = new double[last + 1];
        double[] above = new double[last + 1];
        below[0] = f[0] / rises[0];
        above[last] = -f[last] / rises[last];
        for (int k = 0; k < last; k++) {
            below[k + 1] = below[k] + masses[k];
            above[last - k - 1] = above[last - k] + masses[last - k - 1];
        }
        double total = below[last] + above[last];
        double[] z = new double[last + 1];
        Arrays.setAll(z, k -> Math.min(below[k], above[k]) / total);
        Kernels.best().normalQuantiles(z, z.length);
        Arrays.setAll(z, k -> below[k] > above[k] ? -z[k] : z[k]);
        double[] slopes = new double[last + 1];
        Arrays.setAll(slopes, k -> f[k] / total * Math.sqrt(2 * Math.PI) * Math.exp(z[k] * z[k] / 2));
        // A knot is kept where the slope has changed by a tenth or z by a half, which the spline follows to about 1e-4.
        List<Integer> kept = new ArrayList<>(List.of(0));
        for (int k = 1; k <= last; k++) {
            int before = kept.get(kept.size() - 1);
            boolean apart = z[k] - z[before] > 0.5 || Math.abs(Math.log(slopes[k] / slopes[before])) > 0.1 || k == last;
            if (apart && z[k] > z[before] + 1e-9) {
                kept.add(k);
            }
        }
        int[] rows = kept.stream().mapToInt(Integer::intValue).toArray();
        return new Spline(Points.gather(e, rows), Points.gather(z, rows), Points.gather(slopes, rows));
    }
}
