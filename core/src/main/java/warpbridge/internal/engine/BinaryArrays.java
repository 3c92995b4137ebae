package warpbridge.internal.engine;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import warpbridge.internal.math.Tabulate;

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

    /** Rows of any lengths as bytes. */
    public static byte[] bytes(double[][] rows) {
        ByteBuffer bytes = ByteBuffer.allocate(Stream.of(rows)
                .mapToInt(row -> Integer.BYTES + Double.BYTES * row.length)
                .sum());
        Stream.of(rows).forEach(row -> Arrays.stream(row).forEachOrdered(bytes.putInt(row.length)::putDouble));
        return bytes.array();
    }

    /** The inverse of {@link #bytes}. */
    public static double[][] rows(byte[] stored) {
        ByteBuffer bytes = ByteBuffer.wrap(stored);
        List<double[]> rows = new ArrayList<>();
        while (bytes.hasRemaining()) {
            rows.add(Tabulate.doubles(bytes.getInt(), i -> bytes.getDouble()));
        }
        return rows.toArray(double[][]::new);
    }
}
