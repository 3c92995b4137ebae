package warpbridge.internal.engine;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Arrays in checkpoints: a length, then the values. */
public final class BinaryArrays {
    private BinaryArrays() {}

    public static void write(DataOutput out, double[] values) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * values.length);
        bytes.asDoubleBuffer().put(values);
        out.writeInt(values.length);
        out.write(bytes.array());
    }

    public static double[] doubles(DataInput in) throws IOException {
        double[] values = new double[in.readInt()];
        byte[] bytes = new byte[Double.BYTES * values.length];
        in.readFully(bytes);
        ByteBuffer.wrap(bytes).asDoubleBuffer().get(values);
        return values;
    }
}
