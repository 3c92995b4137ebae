package warpbridge.internal.engine;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/** Runs jobs on this process's threads. Sums merge in a fixed order, so up to 32 threads give the same digits. */
public final class LocalEngine implements Engine {
    /** Parts are folded in at most this many runs, which bounds the number of sums alive at once. */
    static final int RUNS = Math.max(32, Parallel.threads());

    @Override
    public <T> Partitioned<T> distribute(List<? extends Part<T>> parts) {
        return new Local<>(List.copyOf(parts));
    }

    private record Local<T>(List<Part<T>> parts) implements Partitioned<T> {
        @Override
        public <R extends Serializable> R aggregate(Job<T, R> job) {
            int runs = Math.min(RUNS, parts.size());
            List<R> sums = Parallel.map(runs, run -> {
                List<R> sum = new ArrayList<>(List.of(job.zero()));
                for (Part<T> part : parts.subList(start(run, runs), start(run + 1, runs))) {
                    part.forEach(item -> sum.set(0, job.add(sum.get(0), item)));
                }
                return sum.get(0);
            });
            return sums.stream().reduce(job::merge).orElseGet(job::zero);
        }

        private int start(int run, int runs) {
            return (int) ((long) parts.size() * run / runs);
        }

        @Override
        public <U extends Serializable> Partitioned<U> cache(Transform<T, U> transform) {
            return new Local<>(Parallel.map(parts.size(), i -> {
                List<U> items = new ArrayList<>();
                parts.get(i).forEach(item -> items.add(transform.apply(item)));
                return (Part<U>) items::forEach;
            }));
        }

        @Override
        public void close() {
            // The garbage collector releases cached items.
        }
    }
}
