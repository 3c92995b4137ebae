package warpbridge.internal.kernel;

import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.Supplier;

/** A thread-local value that also lasts on the common pool, whose threads clear their locals after every task. */
public final class PerThread<T> extends ThreadLocal<T> {
    private final Map<Thread, T> kept = Collections.synchronizedMap(new WeakHashMap<>());
    private final Supplier<T> first;

    public PerThread(Supplier<T> first) {
        this.first = first;
    }

    @Override
    protected T initialValue() {
        return kept.computeIfAbsent(Thread.currentThread(), thread -> first.get());
    }
}
