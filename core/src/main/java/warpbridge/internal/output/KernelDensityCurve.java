package warpbridge.internal.output;

import java.util.Arrays;
import smile.stat.distribution.KernelDensity;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.WeightedQuantiles;

/** A kernel density estimate for a plot, from evenly spaced quantiles of a weighted sample. */
public final class KernelDensityCurve {
    private static final int QUANTILES = 300;
    private static final int GRID = 80;

    private final WeightedQuantiles sorted;
    private final double[] quantiles = new double[QUANTILES];

    public KernelDensityCurve(double[] values, double[] weights) {
        sorted = new WeightedQuantiles(values, weights);
        Arrays.setAll(quantiles, i -> sorted.quantile((i + 0.5) / QUANTILES));
    }

    /** Evenly spaced places that cover the bulk of both. */
    public static double[] grid(KernelDensityCurve first, KernelDensityCurve second) {
        double from = Math.min(first.edge(0.005), second.edge(0.005));
        double to = Math.max(first.edge(0.995), second.edge(0.995));
        double margin = Math.max(0.1 * (to - from), 1e-12);
        return Tabulate.doubles(GRID, i -> from - margin + (to - from + 2 * margin) * i / (GRID - 1));
    }

    /** A quantile, or a place nearer the middle if the tail is long. */
    private double edge(double probability) {
        double reach = 5 * sorted.spread();
        return Math.max(sorted.median() - reach, Math.min(sorted.median() + reach, sorted.quantile(probability)));
    }

    public double[] at(double[] grid) {
        double step = grid[1] - grid[0];
        KernelDensity density =
                new KernelDensity(quantiles.clone(), Math.max(step, Math.min(2 * step, 0.15 * sorted.spread())));
        return Arrays.stream(grid).map(density::p).toArray();
    }

    /** The Kolmogorov distance. */
    public double distance(KernelDensityCurve other) {
        return Arrays.stream(quantiles)
                .map(x -> Math.abs(sorted.rank(x) - other.sorted.rank(x)))
                .max()
                .orElseThrow();
    }
}
