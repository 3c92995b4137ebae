package warpbridge.internal.target;

import java.lang.ref.SoftReference;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;

/**
 * What is costly to make and is wanted once in a process, such as loaded classes. Spark deserialises a target again for
 * every task, so such things cannot live in the target alone. Only the most recently used are kept.
 */
public final class ProcessCache<T> {
    private static final int KEPT = 16;

    private final Map<String, SoftReference<T>> recent = new LinkedHashMap<>(KEPT, 1, true);

    public synchronized T get(String key, Supplier<T> make) {
        T value = recent.containsKey(key) ? recent.get(key).get() : null;
        if (value == null) {
            value = make.get();
            recent.put(key, new SoftReference<>(value));
            if (recent.size() > KEPT) {
                recent.remove(recent.keySet().iterator().next());
            }
        }
        return value;
    }

    /** Drops the values whose keys start so. */
    public synchronized void forget(String start) {
        recent.keySet().removeIf(key -> key.startsWith(start));
    }
}
