package warpbridge.job.storage;

import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.nio.channels.SeekableByteChannel;
import java.util.List;
import java.util.Optional;

/** A file system. Paths are absolute, separated by slashes, and taken literally. */
public interface Storage extends Serializable {
    record Entry(String name, boolean folder, long size, long modified) {}

    Optional<Entry> find(String path) throws IOException;

    List<Entry> list(String folder) throws IOException;

    SeekableByteChannel open(String path) throws IOException;

    /** Creates or replaces a file, and the folders above it. */
    OutputStream create(String path) throws IOException;

    /** Creates an empty file, unless it exists. Of several callers, one succeeds. */
    boolean createNew(String path) throws IOException;

    /** Renames in one step, to a name that is free. */
    void move(String from, String to) throws IOException;

    /** Removes a file, if it exists. */
    void delete(String path) throws IOException;

    /** What stands before a path in its URI. */
    String prefix();
}
