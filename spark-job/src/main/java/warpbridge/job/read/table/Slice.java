package warpbridge.job.read.table;

import java.io.IOException;
import java.io.Serializable;
import java.util.function.Consumer;
import java.util.function.IntPredicate;

/** A part of a file that one task reads. */
public interface Slice extends Serializable {
    /** Returns the number of lines passed if rows are numbered from the slice's start, and otherwise 0. */
    long read(Selection selection, Consumer<Batch> action) throws IOException;

    /** A slice that can jump offers each run of rows, by its length, and omits those that are passed. The last may be shorter than offered. */
    default long read(Selection selection, IntPredicate passes, Consumer<Batch> action) throws IOException {
        return read(selection, action);
    }

    /** The start of a slice that could not be made as small as was asked. */
    default Slice leading(long bytes) {
        return this;
    }
}
