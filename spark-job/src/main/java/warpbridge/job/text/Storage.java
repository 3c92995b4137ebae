package warpbridge.job.text;

import java.io.IOException;
import java.io.Serializable;
import java.nio.channels.SeekableByteChannel;
import java.util.List;
import java.util.Optional;

/** A file system. Paths are absolute, separated by slashes, and taken literally. */
interface Storage extends Serializable {
    record Entry(String name, boolean folder, long size, long modified) {}

    Optional<Entry> find(String path) throws IOException;

    List<Entry> list(String folder) throws IOException;

    SeekableByteChannel open(String path) throws IOException;

    /** What stands before a path in its URI. */
    String prefix();
}
