package warpbridge.job.read.rows;

import java.io.Serializable;

/**
 * A segment and its place among the others.
 *
 * @param id counts from 0 through all segments in their order
 * @param file the index of the file that it is part of
 */
public record Piece(int id, int file, Segment segment) implements Serializable {
    /** A piece of a table that has no files. */
    public Piece(int id, Segment segment) {
        this(id, 0, segment);
    }
}
