package warpbridge.internal.engine;

import java.io.Serializable;
import java.util.ArrayList;

/** Folds items into a sum that merges. Any grouping and order of the items must give the same sum, to rounding. */
public interface Job<T, R extends Serializable> extends Serializable {
    /** A function of a sum and one more thing, which can travel to executors. */
    @FunctionalInterface
    interface Step<R, T> extends Serializable {
        R apply(R sum, T next);
    }

    /** Makes an empty sum, wherever it is needed. */
    @FunctionalInterface
    interface Zero<R> extends Serializable {
        R get();
    }

    /** The job with these three functions. */
    record Of<T, R extends Serializable>(Zero<R> empty, Step<R, T> adding, Step<R, R> merging) implements Job<T, R> {
        @Override
        public R zero() {
            return empty.get();
        }

        @Override
        public R add(R sum, T item) {
            return adding.apply(sum, item);
        }

        @Override
        public R merge(R left, R right) {
            return merging.apply(left, right);
        }
    }

    /** The job that lists whatever the items expand to, in no particular order. */
    static <T, U> Job<T, ArrayList<U>> collecting(Expansion<T, U> expansion) {
        return new Of<>(
                ArrayList::new,
                (list, item) -> {
                    expansion.expand(item, list::add);
                    return list;
                },
                (left, right) -> {
                    left.addAll(right);
                    return left;
                });
    }

    R zero();

    /** May change and return {@code sum}. Several threads call this at once, each with a sum of its own. */
    R add(R sum, T item);

    /** May change and return {@code left}. */
    R merge(R left, R right);
}
