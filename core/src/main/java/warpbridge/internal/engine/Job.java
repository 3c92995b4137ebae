package warpbridge.internal.engine;

import java.io.Serializable;

/** Folds items into a sum that merges. Any grouping and order of the items must give the same sum, to rounding. */
public interface Job<T, R extends Serializable> extends Serializable {
    R zero();

    /** May change and return {@code sum}. Several threads call this at once, each with a sum of its own. */
    R add(R sum, T item);

    /** May change and return {@code left}. */
    R merge(R left, R right);
}
