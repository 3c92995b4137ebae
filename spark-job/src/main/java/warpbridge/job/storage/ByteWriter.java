package warpbridge.job.storage;

import java.io.IOException;
import java.io.OutputStream;

/** Writes a file's bytes, which need not fit in memory. */
@FunctionalInterface
public interface ByteWriter {
    void writeTo(OutputStream out) throws IOException;
}
