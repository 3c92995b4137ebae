package warpbridge.job.read.array;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * An uncompressed array in a stream.
 *
 * @param start the offset of its first number
 * @param strides the bytes between neighbours along each axis
 */
record Strided(NumberType type, long start, long[] strides) implements Serializable {
    private static final int WINDOW = 1 << 16;

    /** The strides of an array without gaps, whose last or else first index varies fastest. */
    static long[] strides(long[] shape, long itemSize, boolean lastFastest) {
        long[] strides = new long[shape.length];
        long stride = itemSize;
        for (int i = 0; i < shape.length; i++) {
            int axis = lastFastest ? shape.length - 1 - i : i;
            strides[axis] = stride;
            stride *= shape[axis];
        }
        return strides;
    }

    /** A box of the array with the last index varying fastest, read in one pass from the stream's start. */
    double[] read(InputStream in, long[] offset, int[] extent) throws IOException {
        long[] steps = strides(Arrays.stream(extent).asLongStream().toArray(), 1, true);
        int[] axes = IntStream.range(0, extent.length)
                .boxed()
                .sorted(Comparator.comparingLong(axis -> strides[axis]))
                .mapToInt(axis -> axis)
                .toArray();
        double[] values = new double[Math.toIntExact(steps[0] * extent[0])];
        long position = start;
        for (int axis : axes) {
            position += offset[axis] * strides[axis];
        }
        ByteBuffer window = ByteBuffer.allocate(WINDOW).order(type.order());
        long windowStart = 0;
        int filled = 0;
        int[] index = new int[extent.length];
        long target = 0;
        for (int left = values.length; left > 0; left--) {
            if (position + type.size() > windowStart + filled) {
                int kept = (int) Math.max(0, windowStart + filled - position);
                System.arraycopy(window.array(), filled - kept, window.array(), 0, kept);
                in.skipNBytes(Math.max(0, position - windowStart - filled));
                windowStart = position;
                filled = kept + in.readNBytes(window.array(), kept, WINDOW - kept);
                if (filled < type.size()) {
                    throw new EOFException();
                }
            }
            values[(int) target] = type.get(window, (int) (position - windowStart));
            for (int axis : axes) {
                int move = ++index[axis] < extent[axis] ? 1 : 1 - extent[axis];
                position += move * strides[axis];
                target += move * steps[axis];
                if (move == 1) {
                    break;
                }
                index[axis] = 0;
            }
        }
        return values;
    }
}
