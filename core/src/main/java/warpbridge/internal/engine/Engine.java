package warpbridge.internal.engine;

import java.io.Serializable;
import java.util.List;
import java.util.function.IntFunction;

/** Where work runs: this process's threads, or Spark. Nothing in the mathematics knows which. */
public interface Engine {
    <T> Partitioned<T> distribute(List<? extends Part<T>> parts);

    /** Makes calls that each run a job, in order and two at a time, so that one's last tasks leave no core idle. */
    default <R> List<R> overlap(int count, IntFunction<R> call) {
        return Parallel.map(count, 2, call);
    }

    /** Runs one job over items that the driver holds. */
    default <T extends Serializable, R extends Serializable> R aggregate(List<T> items, Job<T, R> job) {
        try (Partitioned<T> spread = distribute(items.stream().map(Part::of).toList())) {
            return spread.aggregate(job);
        }
    }
}
