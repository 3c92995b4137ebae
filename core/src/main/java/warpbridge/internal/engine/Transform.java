package warpbridge.internal.engine;

import java.io.Serializable;

/** A function that can travel to executors. */
@FunctionalInterface
public interface Transform<T, U> extends Serializable {
    U apply(T item);
}
