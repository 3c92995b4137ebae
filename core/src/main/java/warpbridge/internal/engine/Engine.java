package warpbridge.internal.engine;

import java.io.Serializable;
import java.util.List;

/** Where work runs: this process's threads, or Spark. Nothing in the mathematics knows which. */
public interface Engine {
    <T> Partitioned<T> distribute(List<? extends Part<T>> parts);

    /** Runs one job over items that the driver holds. */
    default <T extends Serializable, R extends Serializable> R aggregate(List<T> items, Job<T, R> job) {
        try (Partitioned<T> spread = distribute(items.stream().map(Part::of).toList())) {
            return spread.aggregate(job);
        }
    }
}
