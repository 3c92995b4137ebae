package warpbridge.job.read.rows;

import java.io.Serializable;
import java.util.List;
import warpbridge.internal.draws.Layout;

/**
 * What a table's rows mean.
 *
 * @param names of the columns, for messages
 * @param finite whether an infinite value is an error, as NaN always is
 */
public record Traits(List<String> names, Layout.Order order, Weights weights, Layout.Recorded recorded, boolean finite)
        implements Serializable {
    public enum Weights {
        NONE,
        PLAIN,
        LOGARITHMS
    }

    public Traits {
        names = List.copyOf(names);
    }
}
