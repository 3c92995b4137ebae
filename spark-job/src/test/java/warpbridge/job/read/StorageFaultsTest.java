package warpbridge.job.read;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static warpbridge.job.read.Reading.fixture;
import static warpbridge.job.read.Reading.values;

import java.io.IOException;
import java.net.SocketException;
import java.net.URI;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntPredicate;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSInputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.job.storage.HadoopSettings;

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
                            served = 0;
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

    private static double[][][] read(String name, IntPredicate broken) {
        OPENED.set(0);
        breaks = broken;
        Configuration hadoop = new Configuration();
        hadoop.set("fs.flaky.impl", Flaky.class.getName());
        return values(DrawFiles.open(
                List.of("flaky://" + fixture(name)),
                Reading.variables(FormatsTest.MODEL),
                ReadOptions.defaults(),
                new LocalEngine(),
                new HadoopSettings(hadoop)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"flat.parquet", "chains.npy"})
    void aBrokenConnectionIsMadeAgain(String name) {
        assertArrayEquals(
                values(Reading.open(FormatsTest.MODEL, fixture(name))), read(name, stream -> stream % 3 == 1));
        assertTrue(OPENED.get() > 2);
    }

    @Test
    void storageThatStaysDownIsNotCalledADamagedFile() {
        Reading.assertRefused(
                () -> read("flat.parquet", stream -> stream > 0), "storage keeps failing", "Connection reset");
    }
}
