package warpbridge.internal.engine;

import java.io.Serializable;
import java.util.function.Consumer;

/** A recipe for some items, such as a byte range of a file. It gives the same items wherever and whenever it runs. */
@FunctionalInterface
public interface Part<T> extends Serializable {
    void forEach(Consumer<T> action);

    static <T extends Serializable> Part<T> of(T item) {
        return action -> action.accept(item);
    }
}
