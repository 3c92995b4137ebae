package warpbridge.job.read.table;

import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.WeakHashMap;

/** Keeps one copy of equal values for as long as any is in use, so that files with the same columns share them. */
public final class Interner<T> {
    private final Map<T, WeakReference<T>> known = new WeakHashMap<>();

    public synchronized T intern(T value) {
        WeakReference<T> reference = known.get(value);
        T first = reference == null ? null : reference.get();
        if (first == null) {
            known.put(value, new WeakReference<>(value));
        }
        return first == null ? value : first;
    }
}
