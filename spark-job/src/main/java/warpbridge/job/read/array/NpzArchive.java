package warpbridge.job.read.array;

import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.SeekableByteChannel;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import java.util.zip.ZipEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import warpbridge.job.read.table.BinaryLibraryCalls;
import warpbridge.job.read.table.NotDraws;
import warpbridge.job.text.InputFile;

/** Finds the arrays in a zip archive. The JDK can do that only for a local file. */
final class NpzArchive {
    /** One array's bytes, which a task can read without opening the archive again. */
    record Entry(InputFile file, long offset, long size, boolean deflated) implements NumpyTables.Source {
        @Override
        public InputStream open() throws IOException {
            InputStream in = file.stream(offset);
            return !deflated
                    ? in
                    : new InflaterInputStream(in, new Inflater(true), 1 << 14) {
                        @Override
                        public void close() throws IOException {
                            inf.end();
                            super.close();
                        }
                    };
        }
    }

    private NpzArchive() {}

    // Its successor is missing from the version that Spark 3.5 brings.
    @SuppressWarnings("deprecation")
    static Map<String, NumpyTables.Source> arrays(InputFile file) {
        return BinaryLibraryCalls.call(file, "NumPy .npz", () -> {
            Map<String, NumpyTables.Source> arrays = new LinkedHashMap<>();
            try (SeekableByteChannel channel = file.channel();
                    ZipFile archive = new ZipFile(channel)) {
                for (ZipArchiveEntry entry : Collections.list(archive.getEntries())) {
                    if (entry.getName().endsWith(".npy")) {
                        arrays.put(
                                entry.getName().replaceFirst("\\.npy$", ""),
                                new Entry(
                                        file,
                                        entry.getDataOffset(),
                                        entry.getSize(),
                                        entry.getMethod() != ZipEntry.STORED));
                    }
                }
            }
            if (arrays.isEmpty()) {
                throw new NotDraws(
                        NotDraws.Kind.OTHER,
                        file.name(),
                        "this is a zip archive or a spreadsheet, with no NumPy arrays",
                        "Unpack it, or save the sheet as CSV.");
            }
            return arrays;
        });
    }
}
