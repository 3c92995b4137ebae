package warpbridge.internal.engine;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/** Items spread over an engine's workers. */
public interface Partitioned<T> extends AutoCloseable {
    /** Runs the job over every item exactly once. An {@code InputException} from a worker is thrown as it is. */
    <R extends Serializable> R aggregate(Job<T, R> job);

    /** The transformed items, kept by the workers between jobs until {@link #close}. */
    <U extends Serializable> Partitioned<U> cache(Transform<T, U> transform);

    /**
     * Cuts the items into pieces and does costly work on each, in about this many tasks however few hold the items.
     * Threads share the pieces where they are; a cluster has to move them. Closing these items releases the result.
     */
    default <U extends Serializable, V> Partitioned<V> spread(Expansion<T, U> cut, Transform<U, V> work, int tasks) {
        return new Flattened<T, V>(this, (item, action) -> {
            List<U> waiting = new ArrayList<>();
            Runnable finish = () -> {
                Parallel.map(waiting.size(), i -> work.apply(waiting.get(i))).forEach(action);
                waiting.clear();
            };
            cut.expand(item, piece -> {
                waiting.add(piece);
                if (waiting.size() >= Math.min(tasks, Parallel.threads())) {
                    finish.run();
                }
            });
            finish.run();
        });
    }

    @Override
    void close();
}
