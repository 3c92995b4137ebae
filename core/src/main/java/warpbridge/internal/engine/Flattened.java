package warpbridge.internal.engine;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/** Items that each stand for several others, on any engine. */
public record Flattened<S, T>(Partitioned<S> source, Expansion<S, T> expansion) implements Partitioned<T> {

    @Override
    public <R extends Serializable> R aggregate(Job<T, R> job) {
        Expansion<S, T> expand = expansion;
        Job.Step<R, S> add = (sum, item) -> {
            List<R> running = new ArrayList<>(List.of(sum));
            expand.expand(item, inner -> running.set(0, job.add(running.get(0), inner)));
            return running.get(0);
        };
        return source.aggregate(new Job.Of<>(job::zero, add, job::merge));
    }

    @Override
    public <U extends Serializable> Partitioned<U> cache(Transform<T, U> transform) {
        Expansion<S, T> expand = expansion;
        Partitioned<ArrayList<U>> lists = source.cache(item -> {
            ArrayList<U> list = new ArrayList<>();
            expand.expand(item, inner -> list.add(transform.apply(inner)));
            return list;
        });
        return new Flattened<ArrayList<U>, U>(lists, (list, action) -> list.forEach(action));
    }

    @Override
    public <U extends Serializable, V> Partitioned<V> spread(Expansion<T, U> cut, Transform<U, V> work, int tasks) {
        Expansion<S, T> expand = expansion;
        Expansion<S, U> pieces = (item, action) -> expand.expand(item, inner -> cut.expand(inner, action));
        return source.spread(pieces, work, tasks);
    }

    @Override
    public void close() {
        source.close();
    }
}
