package warpbridge.internal.engine;

import java.io.Serializable;

/** Items spread over an engine's workers. */
public interface Partitioned<T> extends AutoCloseable {
    /** Runs the job over every item exactly once. An {@code InputException} from a worker is thrown as it is. */
    <R extends Serializable> R aggregate(Job<T, R> job);

    /** The transformed items, kept by the workers between jobs until {@link #close}. */
    <U extends Serializable> Partitioned<U> cache(Transform<T, U> transform);

    @Override
    void close();
}
