package warpbridge.speed;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;

/** Files of little-endian doubles, as NumPy writes them. */
final class Doubles {
    private Doubles() {}

    static DoubleBuffer map(Path file) {
        try (FileChannel channel = FileChannel.open(file)) {
            return channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size())
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .asDoubleBuffer();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static double[][] rows(DoubleBuffer values, int from, int to, int width) {
        double[][] rows = new double[to - from][width];
        for (int i = from; i < to; i++) {
            values.get(i * width, rows[i - from]);
        }
        return rows;
    }

    static void write(Path file, double[] values) {
        ByteBuffer bytes = ByteBuffer.allocate(values.length * Double.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asDoubleBuffer().put(values);
        try {
            Files.write(file, bytes.array());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
