package warpbridge.job.read.rows;

import java.io.Serializable;
import java.util.HashMap;

/**
 * Where the rows of one piece go.
 *
 * @param stretches by chain label
 */
record Placement(long linesBefore, HashMap<Double, Stretch> stretches) implements Serializable {
    /**
     * The rows of one chain in the piece.
     *
     * @param first the position of the first row before thinning, negative within warm-up and burn-in
     */
    record Stretch(int chain, long first, long rows) implements Serializable {}

    /** How many of the rows before a position are kept. */
    static long keptBefore(long position, int thin) {
        return position <= 0 ? 0 : (position - 1) / thin + 1;
    }
}
