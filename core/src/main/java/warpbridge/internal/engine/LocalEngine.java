package warpbridge.internal.engine;

import java.io.Serializable;
import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.function.Consumer;

/** Runs jobs on this process's threads. Sums merge in a fixed order, so up to 32 threads give the same digits. */
public final class LocalEngine implements Engine {
    /** Parts are folded in at most this many runs, which bounds the number of sums alive at once. */
    static final int RUNS = Math.max(32, Parallel.threads());

    private final DoubleAdder running = new DoubleAdder();

    @Override
    public double running() {
        return running.sum();
    }

    @Override
    public <T> Partitioned<T> distribute(List<? extends Part<T>> parts) {
        return new Local<>(List.copyOf(parts), running);
    }

    /** A part's transformed items, for as long as the heap has room for them. After that they are made again. */
    private static final class Cached<T, U> implements Part<U> {
        private final Part<T> source;
        private final Transform<T, U> transform;
        private transient SoftReference<List<U>> kept = new SoftReference<>(null);

        Cached(Part<T> source, Transform<T, U> transform) {
            this.source = source;
            this.transform = transform;
        }

        @Override
        public void forEach(Consumer<U> action) {
            List<U> items = kept.get();
            if (items == null) {
                List<U> made = new ArrayList<>();
                source.forEach(item -> made.add(transform.apply(item)));
                kept = new SoftReference<>(made);
                items = made;
            }
            items.forEach(action);
        }
    }

    private record Local<T>(List<Part<T>> parts, DoubleAdder running) implements Partitioned<T> {
        @Override
        public <R extends Serializable> R aggregate(Job<T, R> job) {
            int runs = Math.min(RUNS, parts.size());
            List<R> sums = Parallel.map(runs, run -> {
                List<R> sum = new ArrayList<>(List.of(job.zero()));
                for (Part<T> part : parts.subList(start(run, runs), start(run + 1, runs))) {
                    part.forEach(item -> sum.set(0, job.add(sum.get(0), item)));
                }
                running.add(1.0 / runs);
                return sum.get(0);
            });
            running.add(-Math.signum(runs));
            return sums.stream().reduce(job::merge).orElseGet(job::zero);
        }

        private int start(int run, int runs) {
            return (int) ((long) parts.size() * run / runs);
        }

        @Override
        public <U extends Serializable> Partitioned<U> cache(Transform<T, U> transform) {
            return new Local<>(
                    parts.stream()
                            .<Part<U>>map(part -> new Cached<>(part, transform))
                            .toList(),
                    running);
        }

        @Override
        public void close() {
            // The garbage collector releases cached items.
        }
    }
}
