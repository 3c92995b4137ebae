package warpbridge.internal.engine;

import java.io.Serializable;
import java.util.TreeMap;

/** An item with its place in a list, so that results can be put back in order. */
record Numbered<T>(int number, T item) implements Serializable {
    /** Gathers a function's values by their items' numbers. */
    record Apply<T, R>(Transform<T, R> function) implements Job<Numbered<T>, TreeMap<Integer, R>> {
        @Override
        public TreeMap<Integer, R> zero() {
            return new TreeMap<>();
        }

        @Override
        public TreeMap<Integer, R> add(TreeMap<Integer, R> done, Numbered<T> next) {
            done.put(next.number, function.apply(next.item));
            return done;
        }

        @Override
        public TreeMap<Integer, R> merge(TreeMap<Integer, R> left, TreeMap<Integer, R> right) {
            left.putAll(right);
            return left;
        }
    }
}
