package warpbridge.job.read.rows;

import java.io.Serializable;
import java.util.function.Consumer;
import java.util.function.IntPredicate;

/** The rows that one task reads: a byte range, a row group, a partition. They are the same in every scan. */
@FunctionalInterface
public interface Segment extends Serializable {
    /**
     * @param values whether the parameters and the recorded density are needed, or only chains, draws and weights
     * @return what to add to the row numbers of the file's later segments: its lines, or 0 if their numbers are whole
     */
    long read(boolean values, Consumer<Rows> action);

    /** Reads the values. A segment that can jump offers each run of rows, by its length, and omits those that are passed. */
    default void readSome(IntPredicate passes, Consumer<Rows> action) {
        read(true, action);
    }
}
