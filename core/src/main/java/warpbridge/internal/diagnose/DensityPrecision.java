package warpbridge.internal.diagnose;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.PointTasks;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.target.Target;
import warpbridge.internal.verdict.ErrorBudget;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;

/**
 * Checks that log q is one exact function of the point. A noisy density gives another value when a draw is evaluated again. A
 * rounded one moves in steps along a line, where the fourth differences of a smooth function vanish (More and Wild, 2011).
 *
 * @param resolution a difference in log q, or in a mean of it, that noise or rounding could make
 */
public record DensityPrecision(List<Finding> findings, double resolution, long evaluations) {
    /** Draws that are evaluated again: a few, and if they differ, enough to measure the noise to a tenth. */
    private static final int FEW = 6;

    private static final int MANY = 50;

    /** Noise with a smaller deviation biases log c by under 1e-5. */
    private static final double NOTABLE_NOISE = 3e-3;

    /** Each line's step, as a share of the way to another draw. Long ones meet coarse steps, and short ones resolve fine steps. */
    private static final double[] STEPS = {0.06, 0.02, 0.02, 0.006, 0.002, 0.0005};

    private static final int LINE = 8;

    /** The steps that are looked for, the largest first: powers of two and of ten, down to 0.001. */
    private static final double[] GRIDS = DoubleStream.concat(
                    IntStream.rangeClosed(-10, 8).mapToDouble(k -> Math.pow(2, k)), DoubleStream.of(0.1, 0.01, 0.001))
            .map(grid -> -grid)
            .sorted()
            .map(grid -> -grid)
            .toArray();

    /** Differences that must be whole steps, each to 1%. Chance does that 2 times in 100 for one difference. */
    private static final int CONFIRMATIONS = 4;

    /** Evaluations under the cap, below which this check would take more than a twentieth. */
    private static final int LEAST_LEFT = 1000;

    /**
     * Evaluates the check's own points. They go before the draws, and so also time the density for that larger job.
     *
     * @param left evaluations under the cap, once the draws have had theirs
     * @return the check, given the same draws with log q
     */
    public static Function<Points, DensityPrecision> start(Target target, Points draws, PointTasks tasks, long left) {
        if (left < LEAST_LEFT) {
            Finding skipped = WarningCode.NOT_CHECKED.finding(
                    "Noise and rounding in the log density", "the cap or the preset leaves no evaluations for it");
            return known -> new DensityPrecision(List.of(skipped), 0, 0);
        }
        double[] values = tasks.values(
                Points.join(List.of(Points.of(lines(draws)), draws.thinned(FEW)))
                        .x(),
                target::logDensityOrZero);
        return known -> of(values, target, known, tasks);
    }

    private static DensityPrecision of(double[] values, Target target, Points draws, PointTasks tasks) {
        Points few = draws.thinned(FEW);
        if (noise(few, Arrays.copyOfRange(values, STEPS.length * LINE, values.length)) > NOTABLE_NOISE / 3) {
            Points many = draws.thinned(MANY);
            double deviation = noise(many, tasks.values(many.x(), target::logDensity));
            // Noise of variance v lowers the estimate by between 0 and v, as the draws outweigh the auxiliary draws
            // more.
            Finding noisy = WarningCode.NOISY_DENSITY
                    .finding(deviation)
                    .widening(ErrorBudget.Part.DENSITY_NOISE, 0.6 * deviation * deviation);
            return new DensityPrecision(
                    deviation > NOTABLE_NOISE ? List.of(noisy) : List.of(),
                    deviation * deviation,
                    values.length + many.size());
        }
        List<double[]> lines = Tabulate.list(
                STEPS.length,
                line -> IntStream.range(line * LINE, (line + 1) * LINE - 4)
                        .mapToDouble(i ->
                                values[i] - 4 * values[i + 1] + 6 * values[i + 2] - 4 * values[i + 3] + values[i + 4])
                        .toArray());
        // An exact density may jump by whole numbers, so large steps count only if single precision has them at this
        // size.
        double coarsest = Math.max(0.25, 2 * Math.ulp((float) draws.logQ()[0]));
        for (double grid : GRIDS) {
            double[] jumps = lines.stream()
                    // A quartic's fourth differences are all the same, and so are only one coincidence.
                    .filter(line ->
                            StatUtils.max(line) - StatUtils.min(line) > grid / 2 || Math.abs(line[0]) < grid / 2)
                    .filter(line -> Arrays.stream(line)
                            .allMatch(jump -> Math.abs(Math.IEEEremainder(jump, grid)) < 0.01 * grid))
                    .flatMapToDouble(Arrays::stream)
                    .toArray();
            if (grid <= coarsest
                    && Arrays.stream(jumps)
                                    .filter(jump -> Math.abs(jump) > grid / 2)
                                    .count()
                            >= CONFIRMATIONS) {
                // A fourth difference has 70 times the variance of one value.
                double bias = Math.max(grid, Math.sqrt(StatUtils.sumSq(jumps) / jumps.length / 70));
                return new DensityPrecision(
                        List.of(WarningCode.ROUNDED_DENSITY
                                .finding(grid)
                                .widening(ErrorBudget.Part.DENSITY_NOISE, bias)),
                        bias,
                        values.length);
            }
        }
        return new DensityPrecision(List.of(), 0, values.length);
    }

    /** Evenly spaced points on the way from one draw to another, for each of the steps. */
    private static double[][] lines(Points draws) {
        Points ends = draws.thinned(2L * STEPS.length);
        return Stream.of(ends.x())
                .map(at -> Tabulate.doubles(
                        STEPS.length * LINE,
                        i -> at[i / LINE] + i % LINE * STEPS[i / LINE] * (at[at.length - 1 - i / LINE] - at[i / LINE])))
                .toArray(double[][]::new);
    }

    private static double noise(Points draws, double[] again) {
        return Math.sqrt(IntStream.range(0, again.length)
                .mapToDouble(i -> Math.min(100, Math.pow(again[i] - draws.logQ()[i], 2) / 2))
                .average()
                .orElseThrow());
    }
}
