package warpbridge.internal.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** A parallel loop on the common pool. */
public final class Parallel {
    private Parallel() {}

    static int threads() {
        return Math.min(Runtime.getRuntime().availableProcessors(), ForkJoinPool.getCommonPoolParallelism() + 1);
    }

    /** The results in order. If several calls fail, the first one's exception is thrown, whatever the timing. */
    public static <R> List<R> map(int count, IntFunction<R> task) {
        return map(count, count, task);
    }

    static <R> List<R> map(int count, int atOnce, IntFunction<R> task) {
        AtomicReferenceArray<R> results = new AtomicReferenceArray<>(count);
        RuntimeException[] faults = new RuntimeException[count];
        AtomicInteger next = new AtomicInteger();

        IntStream.range(0, Math.min(atOnce, threads())).parallel().forEach(thread -> {
            for (int i = next.getAndIncrement(); i < count; i = next.getAndIncrement()) {
                try {
                    results.set(i, task.apply(i));
                } catch (RuntimeException e) {
                    faults[i] = e;
                    next.set(count);
                }
            }
        });
        List<R> list = new ArrayList<>(count);
        for (int i = 0; i < count; i++) {
            if (faults[i] != null) {
                throw faults[i];
            }
            list.add(results.get(i));
        }
        return list;
    }
}
