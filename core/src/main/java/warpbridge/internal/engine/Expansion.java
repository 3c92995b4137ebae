package warpbridge.internal.engine;

import java.io.Serializable;
import java.util.function.Consumer;

/** A function from one item to several, which can travel to executors. */
@FunctionalInterface
public interface Expansion<S, T> extends Serializable {
    void expand(S item, Consumer<T> action);
}
