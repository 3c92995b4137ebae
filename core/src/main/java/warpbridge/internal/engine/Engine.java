package warpbridge.internal.engine;

import java.io.Serializable;
import java.util.List;
import java.util.function.IntFunction;
import warpbridge.internal.math.Tabulate;

/** Where work runs: this process's threads, or Spark. Nothing in the mathematics knows which. */
public interface Engine {
    <T> Partitioned<T> distribute(List<? extends Part<T>> parts);

    /** Where its tasks run, in words. */
    default String place() {
        return "the driver's threads";
    }

    /** The tasks that can run at once. */
    default int slots() {
        return Parallel.threads();
    }

    /**
     * How many tasks should share some work. Threads ignore the time, so that a rerun adds in the same order.
     *
     * @param seconds that one slot would take for all of it, or NaN if nothing has been measured yet
     */
    default int tasks(double seconds) {
        return LocalEngine.RUNS;
    }

    /** Runs one job with a task for each part, whose sums are small enough to go straight to the driver. */
    default <T, R extends Serializable> R aggregateTasks(List<? extends Part<T>> tasks, Job<T, R> job) {
        try (Partitioned<T> spread = distribute(tasks)) {
            return spread.aggregate(job);
        }
    }

    /** Makes calls that each run a job, in order and at least two at a time, so that one's last tasks leave no core idle. */
    default <R> List<R> overlap(int count, IntFunction<R> call) {
        return Parallel.map(count, 2, call);
    }

    /** A function's value at each item, in order. The function must travel, and so must its values. */
    default <T extends Serializable, R extends Serializable> List<R> map(List<T> items, Transform<T, R> function) {
        List<Part<Numbered<T>>> parts = Tabulate.list(items.size(), i -> Part.of(new Numbered<>(i, items.get(i))));
        return Numbered.inOrder(aggregateTasks(parts, Numbered.applying(function)));
    }

    /** The sum, over the jobs that are running, of the share of their tasks that have ended. Any thread may ask. */
    default double running() {
        return 0;
    }
}
