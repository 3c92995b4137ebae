package warpbridge.internal.engine;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Runs work that calls one model on an engine, in tasks that are sized by the measured cost of an evaluation. Every job
 * times itself where it runs, and the next is cut by that figure, so no evaluation is spent on measuring. The cuts
 * change an answer by rounding at most. Several threads may use one instance.
 */
public final class PointTasks {
    /** Points that a function gets at once, at most. It is {@code Points.SLICE}. */
    private static final int BLOCK = 512;

    /** A call into Python or R costs as much as this many points of a quick model, so only an idle slot gets fewer. */
    private static final int POINTS_WORTH_A_CALL = 64;

    /** What a point costs apart from the model: about that of a mixture's density and a log ratio's bin. */
    private static final double OVERHEAD_SECONDS = 1e-6;

    /** With no measurement yet, a job of this many points for each task first times an eighth of them. */
    private static final int POINTS_WORTH_A_PILOT = 16;

    /** A job of fewer points may have met only those that the model rejects at once. */
    private static final int POINTS_OF_A_FAIR_TIMING = 256;

    /** Below this cost of a point, moving it to another machine takes about as long as evaluating it. */
    private static final double SECONDS_WORTH_MOVING = 2e-5;

    /** A scan's draws are dealt in this many pieces a task, which evens out the tasks. */
    private static final int PIECES_A_TASK = 16;

    /** 128 KB. G1 gives an array of 512 KB a whole region, which doubles the memory that a shuffle believes it holds. */
    private static final int VALUES_A_PIECE = 1 << 14;

    private final Engine engine;
    private volatile double secondsEach = Double.NaN;

    /** The least that a fair job has measured. A JVM that is still loading and compiling takes tens of times as long. */
    private volatile double leastSecondsEach = Double.POSITIVE_INFINITY;

    public PointTasks(Engine engine) {
        this.engine = engine;
    }

    public Engine engine() {
        return engine;
    }

    /** The items that hold the points from one number up to another. It is called on the driver. */
    @FunctionalInterface
    public interface Items<T> {
        List<T> between(long from, long to);
    }

    /**
     * Applies a function that evaluates the model once at each point, such as {@code target::gradient}, to blocks of
     * points that the driver holds.
     *
     * @param x {@code [coordinate][point]}
     * @return a value for each block; the blocks hold the points in order, and their lengths vary from run to run
     */
    public <R extends Serializable> List<R> map(double[][] x, Transform<double[][], R> function) {
        return map(x, 1, function);
    }

    /** The same for a function that evaluates the model this many times at each point. */
    public <R extends Serializable> List<R> map(double[][] x, int evaluationsEach, Transform<double[][], R> function) {
        Items<Numbered<double[][]>> blocks =
                (from, to) -> IntStream.iterate((int) from, at -> at < to, at -> at + BLOCK)
                        .mapToObj(at -> new Numbered<>(at, columns(x, at, (int) Math.min(to, at + BLOCK))))
                        .toList();
        int mostTasks = Math.max(engine.slots(), x[0].length / POINTS_WORTH_A_CALL);
        return Numbered.inOrder(
                aggregate(x[0].length, blocks, evaluationsEach, Numbered.applying(function), mostTasks));
    }

    /** The same for a function with one number for each point, such as {@code target::logDensity}. */
    public double[] values(double[][] x, Transform<double[][], double[]> function) {
        return map(x, function).stream().flatMapToDouble(Arrays::stream).toArray();
    }

    /** Folds a job over {@code count} points, at each of which it evaluates the model so many times. */
    public <T extends Serializable, R extends Serializable> R aggregate(
            long count, Items<T> items, int evaluationsEach, Job<T, R> job) {
        return aggregate(count, items, evaluationsEach, job, Integer.MAX_VALUE);
    }

    private <T extends Serializable, R extends Serializable> R aggregate(
            long count, Items<T> items, int evaluationsEach, Job<T, R> job, int mostTasks) {
        if (evaluationsEach == 0 && !(engine instanceof LocalEngine)) {
            // Sending the points would cost the driver about as much as the work, and add a round.
            return new PointTasks(new LocalEngine()).aggregate(count, items, 0, job, mostTasks);
        }
        boolean pilot = Double.isNaN(seconds(count, evaluationsEach))
                && count >= (long) POINTS_WORTH_A_PILOT * engine.tasks(Double.NaN)
                && engine.tasks(0) != engine.tasks(Double.POSITIVE_INFINITY);
        if (!pilot) {
            return run(0, count, items, evaluationsEach, job, mostTasks);
        }
        R first = run(0, count / 8, items, evaluationsEach, job, mostTasks);
        return job.merge(first, run(count / 8, count, items, evaluationsEach, job, mostTasks));
    }

    /** How a scan of this many points should be spread; empty if the model is too cheap to repay it. */
    public Optional<Spread> spread(long count, int dimension, int evaluationsEach) {
        if (!(Math.min(secondsEach, leastSecondsEach) * evaluationsEach > SECONDS_WORTH_MOVING)) {
            return Optional.empty();
        }
        int tasks = engine.tasks(seconds(count, evaluationsEach));
        int most = Math.min(BLOCK, VALUES_A_PIECE / dimension);
        return Optional.of(new Spread(tasks, (int) Math.max(1, Math.min(most, count / tasks / PIECES_A_TASK))));
    }

    /** The tasks to ask {@link Partitioned#spread} for, and the points in a piece. */
    public record Spread(int tasks, int points) {}

    private double seconds(long count, int evaluationsEach) {
        return count * (OVERHEAD_SECONDS + (evaluationsEach == 0 ? 0 : evaluationsEach * secondsEach));
    }

    private <T extends Serializable, R extends Serializable> R run(
            long from, long to, Items<T> items, int evaluationsEach, Job<T, R> job, int mostTasks) {
        long count = to - from;
        long tasks = Math.min(Math.min(count, mostTasks), engine.tasks(seconds(count, evaluationsEach)));
        List<Part<T>> parts = new ArrayList<>();
        for (long task = 0; task < tasks; task++) {
            parts.add(new Listed<>(items.between(from + count * task / tasks, from + count * (task + 1) / tasks)));
        }
        Timed<R> timed = engine.aggregateTasks(parts, timed(job));
        if (count > 0 && evaluationsEach > 0) {
            secondsEach = timed.nanos / 1e9 / count / evaluationsEach;
            leastSecondsEach =
                    count < POINTS_OF_A_FAIR_TIMING ? leastSecondsEach : Math.min(leastSecondsEach, secondsEach);
        }
        return timed.sum;
    }

    private record Listed<T>(List<T> items) implements Part<T> {
        Listed {
            items = List.copyOf(items);
        }

        @Override
        public void forEach(Consumer<T> action) {
            items.forEach(action);
        }
    }

    private static double[][] columns(double[][] x, int from, int to) {
        return Stream.of(x).map(row -> Arrays.copyOfRange(row, from, to)).toArray(double[][]::new);
    }

    private record Timed<R>(R sum, long nanos) implements Serializable {}

    private static <T, R extends Serializable> Job<T, Timed<R>> timed(Job<T, R> job) {
        return new Job.Of<>(
                () -> new Timed<>(job.zero(), 0),
                (before, item) -> {
                    long start = System.nanoTime();
                    return new Timed<>(job.add(before.sum, item), before.nanos + System.nanoTime() - start);
                },
                (left, right) -> new Timed<>(job.merge(left.sum, right.sum), left.nanos + right.nanos));
    }
}
