package warpbridge.job.store;

import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** The few file operations that the store needs. Names are relative to the folder, with "/" between their parts. */
interface Folder {
    boolean exists(String name) throws IOException;

    Optional<byte[]> read(String name) throws IOException;

    /** The names in a subfolder; none if it does not exist. */
    List<String> list(String subfolder) throws IOException;

    /** Creates or replaces a file, and the folders above it. */
    void write(String name, ByteWriter content) throws IOException;

    /** Creates an empty file, unless it exists. Of several callers, one succeeds. */
    boolean createNew(String name) throws IOException;

    /** Renames in one step, to a name that is free. */
    void move(String from, String to) throws IOException;

    /** Removes a file, if it exists. */
    void delete(String name) throws IOException;

    /** The folder's lock, unless a live run holds it. */
    Optional<Lock> lock() throws IOException;
}
