package warpbridge.job.read;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static warpbridge.job.read.Reading.fixture;
import static warpbridge.job.read.Reading.values;

import java.io.IOException;
import java.net.SocketException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntPredicate;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSInputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.job.storage.HadoopSettings;
import warpbridge.job.storage.HadoopStorage;

class StorageFaultsTest {
    private static final AtomicInteger OPENED = new AtomicInteger();
    private static volatile IntPredicate breaks;

    /** Local files under another scheme. A stream that is chosen to break does so after its first byte. */
    public static final class Flaky extends RawLocalFileSystem {
        @Override
        public URI getUri() {
            return URI.create("flaky:///");
        }

        @Override
        public FSDataInputStream open(Path path, int buffer) throws IOException {
            FSDataInputStream in = super.open(path, buffer);
            return !breaks.test(OPENED.getAndIncrement())
                    ? in
                    : new FSDataInputStream(new FSInputStream() {
                        private int served;

                        @Override
                        public int read() throws IOException {
                            in.close();
                            if (served++ > 0) {
                                throw new SocketException("Connection reset");
                            }
                            return 0;
                        }

                        @Override
                        public void seek(long position) {
                            // A seek does not mend the connection.
                        }

                        @Override
                        public long getPos() {
                            return 0;
                        }

                        @Override
                        public boolean seekToNewSource(long position) {
                            return false;
                        }
                    });
        }
    }

    private static HadoopSettings flaky(IntPredicate broken) {
        OPENED.set(0);
        breaks = broken;
        Configuration hadoop = new Configuration();
        hadoop.set("fs.flaky.impl", Flaky.class.getName());
        return new HadoopSettings(hadoop);
    }

    private static double[][][] read(String name, IntPredicate broken) {
        return values(DrawFiles.open(
                List.of("flaky://" + fixture(name)),
                Reading.variables(FormatsTest.MODEL),
                ReadOptions.defaults(),
                new LocalEngine(),
                flaky(broken)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"flat.parquet", "chains.npy"})
    void aBrokenConnectionIsMadeAgain(String name) {
        assertArrayEquals(
                values(Reading.open(FormatsTest.MODEL, fixture(name))), read(name, stream -> stream % 3 == 1));
        assertTrue(OPENED.get() > 2);
    }

    @Test
    void aLongRunOfReadsGivesTheSameBytesAsTheShortOnesAroundIt(@TempDir java.nio.file.Path folder) throws IOException {
        byte[] content = new byte[12_000_000];
        new Random(1).nextBytes(content);
        String path = Files.write(folder.resolve("long"), content).toString();
        try (SeekableByteChannel channel = new HadoopStorage("flaky", null, flaky(stream -> stream == 0)).open(path)) {
            for (int start : new int[] {11_000_000, 0, 2_000_000}) {
                channel.position(start);
                for (int at = start; at < content.length; at += 500_000) {
                    ByteBuffer piece = ByteBuffer.allocate(500_000);
                    channel.read(piece);
                    assertArrayEquals(Arrays.copyOfRange(content, at, at + 500_000), piece.array());
                }
            }
        }
    }

    @Test
    void storageThatStaysDownIsNotCalledADamagedFile() {
        Reading.assertRefused(
                () -> read("flat.parquet", stream -> stream > 0), "storage keeps failing", "Connection reset");
    }
}
