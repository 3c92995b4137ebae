package warpbridge.job.read.rows;

import java.util.List;
import warpbridge.internal.engine.Engine;
import warpbridge.internal.engine.Part;

/** Orders rows that did not come in order. */
@FunctionalInterface
public interface RowSort {
    RowSort IN_MEMORY = new MemorySort();

    /**
     * The same rows in pieces that are each ordered by chain and then draw, and do not overlap. Row numbers are lost.
     *
     * @param values about how many numbers the parts hold
     */
    RowSource sort(List<Part<Rows>> parts, long values, Engine engine);
}
