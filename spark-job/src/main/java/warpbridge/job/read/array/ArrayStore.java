package warpbridge.job.read.array;

import java.io.Closeable;
import java.io.IOException;
import java.io.Serializable;

/** An open file of named arrays. */
interface ArrayStore extends Closeable {
    @FunctionalInterface
    interface Opener extends Serializable {
        ArrayStore open() throws IOException;
    }

    /** A box of an array, with the last index varying fastest. */
    double[] read(String array, long[] offset, int[] extent) throws IOException;
}
