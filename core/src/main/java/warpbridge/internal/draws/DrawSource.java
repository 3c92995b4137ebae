package warpbridge.internal.draws;

import java.io.Serializable;
import java.util.List;
import java.util.stream.LongStream;
import warpbridge.internal.engine.Partitioned;
import warpbridge.run.Warning;

/** Draws that have been counted and can be scanned. No answer depends on how they are cut into blocks. */
public interface DrawSource {
    Layout layout();

    /** Blocks that hold each wanted draw once. They may hold other draws too. The caller closes them. */
    Partitioned<Block> blocks(Wanted wanted);

    /** Indices, in order, at which a scan can be cut in two without reading anything twice. */
    default LongStream seams() {
        return LongStream.empty();
    }

    /** The transitions after warm-up and burn-in that the sampler marked as divergent, whether or not thinning kept them. */
    default long divergences() {
        return 0;
    }

    /** What the reader has to tell the user. */
    default List<Warning> warnings() {
        return List.of();
    }

    /** Lets a source skip what a scan does not need. */
    @FunctionalInterface
    interface Wanted extends Serializable {
        Wanted ALL = (from, to) -> true;

        /** Whether any draw with an index from {@code from} up to but not including {@code to} is wanted. */
        boolean any(long from, long to);
    }
}
