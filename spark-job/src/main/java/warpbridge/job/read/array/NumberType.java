package warpbridge.job.read.array;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * How a number is stored in a binary array.
 *
 * @param kind NumPy's letter: f, i, u or b
 * @param size in bytes
 */
record NumberType(char kind, int size, boolean bigEndian) implements Serializable {
    boolean supported() {
        return kind == 'f'
                ? size == 4 || size == 8
                : "iub".indexOf(kind) >= 0 && Integer.bitCount(size) == 1 && size <= 8;
    }

    ByteOrder order() {
        return bigEndian ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    }

    /** The buffer must already have this type's order. */
    double get(ByteBuffer bytes, int at) {
        if (kind == 'f') {
            return size == 8 ? bytes.getDouble(at) : bytes.getFloat(at);
        }
        long value =
                switch (size) {
                    case 1 -> bytes.get(at);
                    case 2 -> bytes.getShort(at);
                    case 4 -> bytes.getInt(at);
                    default -> bytes.getLong(at);
                };
        return kind == 'u' && value < 0 ? value + Math.scalb(1.0, Byte.SIZE * size) : value;
    }
}
