package warpbridge.job.read.rows;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import warpbridge.internal.engine.Engine;
import warpbridge.internal.engine.Part;
import warpbridge.internal.engine.Partitioned;

/** A table whose pieces are spread over an engine's workers. */
@FunctionalInterface
public interface RowSource extends AutoCloseable {
    /**
     * The caller closes the result, and reads each piece at most once a job.
     *
     * @param ids the pieces that are needed, or null for all; others may come too
     */
    Partitioned<Piece> open(BitSet ids);

    /** Releases what a sort keeps. */
    @Override
    default void close() {
        // Most sources keep nothing.
    }

    /** Pieces that the driver can list. Each group becomes one task. */
    static RowSource of(List<List<Piece>> groups, Engine engine) {
        return ids -> {
            List<Part<Piece>> parts = new ArrayList<>();
            for (List<Piece> group : groups) {
                List<Piece> needed = group.stream()
                        .filter(piece -> ids == null || ids.get(piece.id()))
                        .toList();
                if (!needed.isEmpty()) {
                    parts.add(action -> needed.forEach(action));
                }
            }
            return engine.distribute(parts);
        };
    }
}
