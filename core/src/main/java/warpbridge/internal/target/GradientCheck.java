package warpbridge.internal.target;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.engine.PointTasks;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.target.constrain.Constraint;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;

/**
 * Checks a model's own gradient at draws from all over the density, since it may be wrong in only a part of it. Along a random
 * direction, a true slope lies between the backward and the forward difference, to second order and also at a kink.
 *
 * @param parameter the one whose gradient is wrong, or null
 * @param wrong the draws at which the gradient is wrong or fails, out of those {@code checked}
 */
public record GradientCheck(String parameter, int wrong, int checked, long evaluations) {
    public static final GradientCheck NONE = new GradientCheck(null, 0, 0, 0);

    /** Half are spread over the chains, which finds a fault in 7% of the mass 99 times in 100. Half are extreme in a coordinate. */
    private static final int MOST_DRAWS = 128;

    /** In deviations. A slope must fail at both: the first is too short for a noisy density, and the second too long for a funnel. */
    private static final double[] STEPS = {1e-4, 1e-2};

    /** The relative gap that counts. A smaller one does not change a fit. */
    private static final double TOLERANCE = 1e-3;

    /** Whether the model's own gradient was checked, and may be used. */
    public boolean passed() {
        return checked > 0 && wrong == 0;
    }

    public Optional<Finding> finding() {
        return Optional.ofNullable(parameter).map(name -> WarningCode.WRONG_GRADIENT.finding(name, wrong, checked));
    }

    /** It takes about a tenth of the {@code allowance} at most. A gradient that raises an error at every draw is refused. */
    public static GradientCheck of(Target target, Points draws, double[] scales, long allowance, PointTasks tasks) {
        int count = (int) Math.min(MOST_DRAWS, allowance / 100);
        if (!target.hasGradient() || count < 4) {
            return NONE;
        }
        double[][] x = Points.join(List.of(draws.thinned(count / 2), draws.rows(extremes(draws, count / 2))))
                .x();
        int n = x[0].length;
        Evaluations found = Evaluations.zeros(n, x.length);
        int at = 0;
        for (Evaluations part : tasks.map(x, block -> target.evaluate(block, true))) {
            found.put(Constraint.range(at, at + part.logDensity().length), part);
            at += part.logDensity().length;
        }
        if (found.faults().size() == n) {
            throw target.refusal(found.faults().get(0), x, 0);
        }
        Probe probe = new Probe(target, x, found, scales, tasks, new AtomicLong(n));
        // A fit leaves out the points at which the gradient fails, and can spare a quarter of them.
        int[] working = Points.where(n, i -> Stream.of(found.gradient()).allMatch(row -> Double.isFinite(row[i])));
        int[] wrong = probe.failing(
                4 * working.length < 3 * n ? found.where(Evaluations.Outcome.VALUE) : working, 0, x.length);
        // What a library cannot differentiate at all is no fault of the user's.
        if (wrong.length == 0 || working.length == 0) {
            return new GradientCheck(null, wrong.length, n, probe.evaluations.get());
        }
        int from = 0;
        for (int to = x.length; to - from > 1; ) {
            int middle = (from + to) / 2;
            boolean inFirst = probe.failing(new int[] {wrong[0]}, from, middle).length > 0;
            from = inFirst ? from : middle;
            to = inFirst ? middle : to;
        }
        return new GradientCheck(
                Variable.nameOf(target.coordinates().get(from)), wrong.length, n, probe.evaluations.get());
    }

    /** The draws with the least and the greatest value of each coordinate, from both ends of the list, where hyperparameters are. */
    private static int[] extremes(Points draws, int most) {
        int d = draws.dimension();
        return Tabulate.ints(Math.min(most, 2 * d), k -> {
            double[] row = draws.x()[k / 2 % 2 == 0 ? k / 4 : d - 1 - k / 4];
            return IntStream.range(0, row.length)
                    .reduce((a, b) -> row[a] < row[b] == (k % 2 == 0) ? a : b)
                    .orElseThrow();
        });
    }

    private record Probe(
            Target target, double[][] x, Evaluations found, double[] scales, PointTasks tasks, AtomicLong evaluations) {
        /** Those of the points at which the slope is wrong along a direction in the coordinates from one up to another. */
        int[] failing(int[] points, int from, int to) {
            int[] left = points;
            for (int k = 0; k < STEPS.length && left.length > 0; k++) {
                left = failing(left, from, to, STEPS[k]);
            }
            return left;
        }

        private int[] failing(int[] points, int from, int to, double step) {
            int n = points.length;
            double[][] moved = Points.gather(
                    x, IntStream.range(0, 2 * n).map(i -> points[i / 2]).toArray());
            double[] slopes = new double[n];
            for (int i = 0; i < n; i++) {
                for (int j = from; j < to; j++) {
                    double uniform = RandomKeys.uniform(points[i], j) - 0.5;
                    double direction = scales[j] * (2 * uniform + Math.copySign(0.5, uniform)) / Math.sqrt(x.length);
                    moved[j][2 * i] += step * direction;
                    moved[j][2 * i + 1] -= step * direction;
                    slopes[i] += direction * found.gradient()[j][points[i]];
                }
            }
            evaluations.addAndGet(2L * n);
            double[] values = tasks.values(moved, target::logDensityOrZero);
            return Arrays.stream(Points.where(n, i -> {
                        double value = found.logDensity()[points[i]];
                        double forward = (values[2 * i] - value) / step;
                        double backward = (value - values[2 * i + 1]) / step;
                        double slack = TOLERANCE * (1 + Math.abs(slopes[i])) + 20 * Math.ulp(value) / step;
                        return !(slopes[i] >= Math.min(forward, backward) - slack
                                && slopes[i] <= Math.max(forward, backward) + slack);
                    }))
                    .map(i -> points[i])
                    .toArray();
        }
    }
}
