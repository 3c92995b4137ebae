package warpbridge.job.read.array;

import java.io.Serializable;
import java.util.stream.IntStream;

/**
 * An array of draws. Its other axes are those of the quantity itself.
 *
 * @param array its name in its {@link ArrayStore}
 * @param chainAxis -1 if it holds one chain
 */
record Field(String array, long[] shape, int chainAxis, int drawAxis) implements Serializable {
    long chains() {
        return chainAxis < 0 ? 1 : shape[chainAxis];
    }

    long draws() {
        return shape[drawAxis];
    }

    int[] innerAxes() {
        return IntStream.range(0, shape.length)
                .filter(axis -> axis != chainAxis && axis != drawAxis)
                .toArray();
    }

    /** The numbers in one draw, capped so that a damaged shape cannot overflow. */
    long width() {
        double width = 1;
        for (int axis : innerAxes()) {
            width *= shape[axis];
        }
        return (long) Math.min(width, Integer.MAX_VALUE);
    }
}
