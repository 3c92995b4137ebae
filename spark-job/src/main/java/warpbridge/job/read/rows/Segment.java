package warpbridge.job.read.rows;

import java.io.Serializable;
import java.util.function.Consumer;

/** The rows that one task reads: a byte range, a row group, a partition. They are the same in every scan. */
@FunctionalInterface
public interface Segment extends Serializable {
    /**
     * @param values whether the parameters and the recorded density are needed, or only chains, draws and weights
     * @return what to add to the row numbers of the file's later segments: its lines, or 0 if their numbers are whole
     */
    long read(boolean values, Consumer<Rows> action);
}
