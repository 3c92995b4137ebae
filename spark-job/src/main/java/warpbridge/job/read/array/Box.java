package warpbridge.job.read.array;

import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** A box of an array, with the last index varying fastest, that is filled from the chunks that meet it. */
record Box(long[] offset, int[] extent, double[] values) {
    Box(long[] offset, int[] extent) {
        this(offset, extent, new double[Arrays.stream(extent).reduce(1, Math::multiplyExact)]);
    }

    /** Copies what a chunk at {@code corner} shares with the box. {@code chunk} gives its values in stored order. */
    void fill(long[] corner, long[] shape, boolean lastFastest, IntToDoubleFunction chunk) {
        long[] from = new long[offset.length];
        long[] to = new long[offset.length];
        Arrays.setAll(from, axis -> Math.max(offset[axis], corner[axis]));
        Arrays.setAll(to, axis -> Math.min(offset[axis] + extent[axis], corner[axis] + shape[axis]));
        long[] inChunk = Strided.strides(shape, 1, lastFastest);
        long[] inBox = Strided.strides(Arrays.stream(extent).asLongStream().toArray(), 1, true);
        forEach(from, to, index -> {
            long source = 0;
            long target = 0;
            for (int axis = 0; axis < index.length; axis++) {
                source += (index[axis] - corner[axis]) * inChunk[axis];
                target += (index[axis] - offset[axis]) * inBox[axis];
            }
            values[(int) target] = chunk.applyAsDouble((int) source);
        });
    }

    /** Visits every index from one corner up to but not including another. The array that it hands over is reused. */
    static void forEach(long[] from, long[] to, Consumer<long[]> action) {
        long[] index = from.clone();
        boolean more = IntStream.range(0, from.length).allMatch(axis -> from[axis] < to[axis]);
        while (more) {
            action.accept(index);
            int axis = index.length - 1;
            for (; axis >= 0 && ++index[axis] == to[axis]; axis--) {
                index[axis] = from[axis];
            }
            more = axis >= 0;
        }
    }
}
