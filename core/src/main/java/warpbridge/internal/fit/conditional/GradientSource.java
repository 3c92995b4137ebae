package warpbridge.internal.fit.conditional;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.PointTasks;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.proposal.Standardisation;
import warpbridge.internal.target.Gradients;
import warpbridge.internal.target.Target;

/** The gradient of log q within an allowance: the model's own if it passes a check, and forward differences otherwise. */
public final class GradientSource {
    /** The step of a difference, in deviations: rounding in a log q of 1e4 and the curvature then both cost about 1e-6. */
    private static final double STEP = 1e-6;
    /** The relative gap between the model's gradient and a central difference that counts as a fault. */
    private static final double MISMATCH = 1e-3;
    /** Numbers in one call of the density, which is 16 MB. */
    private static final int BLOCK_VALUES = 1 << 21;

    private final Target model;
    private final PointTasks tasks;
    private final double[] deviations;
    private final long cap;
    private boolean own;
    private String mismatched;
    private long evaluations;
    private long gradients;

    /** @param cap on evaluations, the check's included */
    public GradientSource(Target model, PointTasks tasks, Points draws, long cap) {
        this.tasks = tasks;
        this.model = model;
        deviations = Standardisation.of(draws, null).scales();
        this.cap = cap;
        own = model.hasGradient() && cap > 400 && agrees(draws.thinned(2).x());
    }

    boolean isModelsOwn() {
        return own;
    }

    /** The parameter whose gradient failed the check, or null. */
    public String mismatched() {
        return mismatched;
    }

    public long evaluations() {
        return evaluations;
    }

    public long gradients() {
        return gradients;
    }

    /** How many more points the cap allows a gradient at. */
    public long remaining() {
        return evaluationsLeft() / (own ? 1 : deviations.length + 1);
    }

    long evaluationsLeft() {
        return cap - evaluations;
    }

    /** Changes in a standardised gradient below this may be rounding. */
    double noise() {
        return own ? 1e-8 : 1e-4;
    }

    double[] values(double[][] x) {
        evaluations += x[0].length;
        return tasks.values(x, model::logDensity);
    }

    /** As {@code [coordinate][point]}. It is NaN at a point where q is zero or the model fails. */
    public double[][] at(double[][] x) {
        Target target = model;
        int n = x[0].length;
        if (own) {
            evaluations += n;
            gradients += n;
            return Points.join(tasks.map(x, block -> {
                        Gradients found = target.gradient(block);
                        for (int i : Points.where(
                                found.logDensity().length, row -> !Double.isFinite(found.logDensity()[row]))) {
                            Stream.of(found.slopes()).forEach(row -> row[i] = Double.NaN);
                        }
                        return Points.of(found.slopes());
                    }))
                    .x();
        }
        evaluations += n * (x.length + 1L);

        double[] scales = deviations;
        return Points.transposed(tasks
                .map(
                        x,
                        x.length + 1,
                        block -> Stream.of(Points.transposed(block))
                                .map(point -> differences(target, point, scales))
                                .toArray(double[][]::new))
                .stream()
                .flatMap(Stream::of)
                .toArray(double[][]::new));
    }

    private static double[] differences(Target target, double[] point, double[] deviations) {
        int d = point.length;
        double[] values = new double[d + 1];
        int each = Math.max(1, BLOCK_VALUES / d);
        for (int from = 0; from <= d; from += each) {
            int count = Math.min(each, d + 1 - from);
            double[][] x = new double[d][];
            Arrays.setAll(x, j -> Points.filled(count, point[j]));
            for (int j = from; j < Math.min(d, from + count); j++) {
                x[j][j - from] += STEP * deviations[j];
            }
            System.arraycopy(target.logDensity(x), 0, values, from, count);
        }
        return IntStream.range(0, d)
                .mapToDouble(j -> (values[j] - values[d]) / (point[j] + STEP * deviations[j] - point[j]))
                .toArray();
    }

    /** Compares the gradient with a central difference along a random direction in each parameter. A fault shows at both draws. */
    private boolean agrees(double[][] draws) {
        own = true;
        double[][] slopes = at(draws);
        if (Stream.of(slopes).flatMapToDouble(Arrays::stream).anyMatch(Double::isNaN)) {
            return false;
        }
        List<int[]> parameters = Parameters.of(model.coordinates()).inGroups(32);
        int n = draws[0].length;
        double step = 100 * STEP;
        double[][] x = new double[draws.length][2 * n * parameters.size()];
        double[] predicted = new double[n * parameters.size()];
        for (int test = 0; test < predicted.length; test++) {
            for (int j = 0; j < x.length; j++) {
                Arrays.fill(x[j], 2 * test, 2 * test + 2, draws[j][test % n]);
            }
            int[] moved = parameters.get(test / n);
            for (int j : moved) {
                double direction = deviations[j]
                        * (0.5 + RandomKeys.uniform(test, j))
                        * (RandomKeys.at(test, j) % 2 == 0 ? 1 : -1)
                        / Math.sqrt(moved.length);
                x[j][2 * test] += step * direction;
                x[j][2 * test + 1] -= step * direction;
                predicted[test] += direction * slopes[j][test % n];
            }
        }
        double[] values = values(x);
        IntPredicate fails = test -> Math.abs((values[2 * test] - values[2 * test + 1]) / (2 * step) - predicted[test])
                > MISMATCH * (1 + Math.abs(predicted[test])) + 10 * Math.ulp(values[2 * test]) / step;
        IntStream.range(0, parameters.size())
                .filter(p -> IntStream.range(p * n, (p + 1) * n).allMatch(fails))
                .findFirst()
                .ifPresent(p -> mismatched =
                        Parameters.name(model.coordinates().get(parameters.get(p)[0])));
        return mismatched == null;
    }
}
