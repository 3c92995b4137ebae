package warpbridge.internal.engine;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** An item with its place in a list, so that results can be put back in order. */
public record Numbered<T>(long number, T item) implements Serializable {
    public static <T> List<T> inOrder(List<Numbered<T>> items) {
        return items.stream()
                .sorted(Comparator.comparingLong(Numbered::number))
                .map(Numbered::item)
                .toList();
    }

    /** The job that applies a function to each item, and keeps its number. */
    static <T, R> Job<Numbered<T>, ArrayList<Numbered<R>>> applying(Transform<T, R> function) {
        return Job.collecting((next, action) -> action.accept(new Numbered<>(next.number, function.apply(next.item))));
    }
}
