package warpbridge.internal.diagnose;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.engine.Parallel;
import warpbridge.internal.math.WeightedQuantiles;

/**
 * What the order of the rows shows. In a chain, neighbours are alike. In sorted rows, one quantity rises or falls
 * throughout while the others jump about. The jumps are measured by turning points (Kendall, 1973), which need no scale
 * and ignore a trend: two thirds of independent values are one, and half of the steps of a slow chain.
 *
 * @param sortedBy the quantity that the rows are sorted by, or ""
 * @param serial whether neighbours are alike
 */
public record RowOrder(String sortedBy, boolean serial) {
    private static final int MOST_COORDINATES = 32;
    private static final int FEWEST_STEPS = 30;

    /** The deviation of the share of turning points among n independent values, times the root of n. */
    private static final double NOISE = Math.sqrt(8.0 / 45);

    /** How far a lag-one correlation of 0.1 and of 0.3 lower the share of turning points. */
    private static final double SLIGHT = 0.018;

    private static final double MARKED = 0.053;

    /** The share of steps one way in sorted rows. Rounding in a file reverses a few. */
    private static final double MONOTONE = 0.98;

    /** A rank correlation of log q with time that, in rows that jump about, means a sort by likelihood. */
    private static final double TREND = 0.3;

    /** Counts over the steps within chains that change a value. */
    private record Steps(int count, int rises, int turns) {
        static Steps of(double[] values, List<int[]> chains) {
            int count = 0;
            int rises = 0;
            int turns = 0;
            for (int[] rows : chains) {
                double last = 0;
                for (int i = 1; i < rows.length; i++) {
                    double step = Math.signum(values[rows[i]] - values[rows[i - 1]]);
                    count += step != 0 && last != 0 ? 1 : 0;
                    rises += step > 0 && last != 0 ? 1 : 0;
                    turns += step * last < 0 ? 1 : 0;
                    last = step == 0 ? last : step;
                }
            }
            return new Steps(count, rises, turns);
        }

        boolean isMonotone() {
            return count >= FEWEST_STEPS && Math.max(rises, count - rises) >= MONOTONE * count;
        }

        /** The share of turning points below that of independent values, less some standard errors. */
        double shortfall(double errors) {
            return count == 0 ? 0 : 2.0 / 3 - (double) turns / count - errors * NOISE / Math.sqrt(count);
        }
    }

    public static RowOrder of(Points sample, Timeline timeline, List<String> names) {
        if (!timeline.isOrdered()) {
            return new RowOrder("", false);
        }
        List<int[]> chains = timeline.rowsByChain(sample.indices());
        List<Steps> steps = Parallel.map(sample.dimension(), j -> Steps.of(sample.x()[j], chains));
        double errors = Math.sqrt(2 * Math.log(1000.0 * steps.size()));
        boolean slow = steps.stream().anyMatch(own -> own.shortfall(errors) > MARKED);
        double shared = 3 / Math.sqrt(Math.min(MOST_COORDINATES, steps.size()));
        boolean serial = slow
                || steps.stream()
                                .mapToDouble(own -> own.shortfall(shared))
                                .average()
                                .orElseThrow()
                        > SLIGHT;
        for (int j = 0; j < steps.size(); j++) {
            if (steps.get(j).isMonotone()) {
                return new RowOrder(names.get(j), false);
            }
        }
        Points known = sample.known();
        boolean sorted =
                Steps.of(known.logQ(), timeline.rowsByChain(known.indices())).isMonotone()
                        || !serial && trend(known, timeline, 0) * trend(known, timeline, 0.5) > 0;
        return sorted ? new RowOrder("likelihood or density", false) : new RowOrder("", serial);
    }

    /** The sign of a clear trend in log q from this time on, or zero. A burn-in leaves none in the second half. */
    private static double trend(Points known, Timeline timeline, double from) {
        double[] times = timeline.times(known.indices());
        int[] rows = Points.where(times.length, i -> times[i] >= from);
        if (rows.length < FEWEST_STEPS) {
            return 0;
        }
        double[] logQ = Points.gather(known.logQ(), rows);
        double[] ranks =
                Arrays.stream(logQ).map(WeightedQuantiles.of(logQ)::rank).toArray();
        double correlation = new PearsonsCorrelation().correlation(ranks, Points.gather(times, rows));
        return Math.abs(correlation) > Math.max(TREND * (1 - from), 5 / Math.sqrt(rows.length))
                ? Math.signum(correlation)
                : 0;
    }

    public boolean isSorted() {
        return !sortedBy.isEmpty();
    }
}
