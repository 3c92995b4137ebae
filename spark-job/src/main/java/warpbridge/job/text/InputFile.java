package warpbridge.job.text;

import java.io.EOFException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.zip.ZipException;
import warpbridge.internal.math.Tabulate;
import warpbridge.job.storage.LocalPaths;
import warpbridge.job.storage.LocalStorage;
import warpbridge.job.storage.Storage;
import warpbridge.job.storage.StorageFailure;
import warpbridge.run.InputException;

/** A file or folder as it was when listed. It can travel to executors. */
public final class InputFile implements Serializable {
    private final Storage storage;
    private final String path;
    private final String name;
    private final boolean folder;
    private final long size;
    private final long modified;
    private final TableEntry tableEntry;

    InputFile(Storage storage, String path, String name, Storage.Entry entry) {
        this(storage, path, name, entry, TableEntry.NONE);
    }

    private InputFile(Storage storage, String path, String name, Storage.Entry entry, TableEntry tableEntry) {
        this.tableEntry = tableEntry;
        this.storage = storage;
        this.path = path;
        this.name = name;
        folder = entry.folder();
        size = entry.size();
        modified = entry.modified();
    }

    /** The path as the user would write it. */
    public String name() {
        return name;
    }

    /** The last part of the path. */
    public String baseName() {
        return path.substring(path.lastIndexOf('/') + 1);
    }

    /** The absolute path with its file system. */
    public String location() {
        return storage.prefix() + path;
    }

    /** The name that this machine has for a local file, and "" for any other. */
    public String localPath() {
        return isLocal() ? LocalPaths.HERE.onMachine(path) : "";
    }

    public long size() {
        return size;
    }

    /** Milliseconds since 1970. */
    public long modified() {
        return modified;
    }

    public boolean isLocal() {
        return storage instanceof LocalStorage;
    }

    /** Changes when the file's rows may have. */
    public String stamp() {
        return size + " " + modified
                + (tableEntry.deleted() == null
                        ? ""
                        : " " + tableEntry.deleted().id());
    }

    public TableEntry tableEntry() {
        return tableEntry;
    }

    /** The same file as a part of a table. */
    public InputFile inTable(TableEntry entry) {
        return new InputFile(storage, path, name, new Storage.Entry("", folder, size, modified), entry);
    }

    /** A file below this folder that a table's log describes, so that the storage need not be asked. */
    public InputFile listed(String relative, long listedSize, long listedTime) {
        return new InputFile(
                storage,
                join(path, relative),
                join(name, relative),
                new Storage.Entry("", false, listedSize, listedTime));
    }

    /** The same file or folder, with no ".", ".." or empty step in its path. */
    public InputFile normalised() {
        Deque<String> steps = new ArrayDeque<>();
        for (String step : path.split("/")) {
            if (step.equals("..")) {
                steps.pollLast();
            } else if (!step.isEmpty() && !step.equals(".")) {
                steps.add(step);
            }
        }
        String plain = "/" + String.join("/", steps);
        boolean same = plain.equals(path) || path.equals(plain + "/") && name.contains("/");
        return new InputFile(
                storage,
                plain,
                same ? name.replaceFirst("(?<=[^/])/$", "") : isLocal() ? plain : storage.prefix() + plain,
                new Storage.Entry("", folder, size, modified));
    }

    public boolean isFolder() {
        return folder;
    }

    public SeekableByteChannel channel() throws IOException {
        return storage.open(path);
    }

    /** The bytes from an offset up to the listed size, so that a file that grows reads the same in every scan. */
    public InputStream stream(long offset) throws IOException {
        SeekableByteChannel channel = channel().position(offset);
        return new BulkStream() {
            private long position = offset;

            @Override
            public int read(byte[] target, int start, int length) throws IOException {
                int count = position >= size
                        ? -1
                        : channel.read(ByteBuffer.wrap(target, start, Math.min(length, available())));
                position += Math.max(count, 0);
                return count;
            }

            @Override
            public long skip(long count) throws IOException {
                long skipped = Math.max(0, Math.min(count, size - position));
                position += skipped;
                channel.position(position);
                return skipped;
            }

            @Override
            public int available() {
                return (int) Math.max(0, Math.min(Integer.MAX_VALUE, size - position));
            }

            @Override
            public void close() throws IOException {
                channel.close();
            }
        };
    }

    /** The folder that holds this file. */
    public InputFile parent() {
        String folderName = name.substring(0, name.lastIndexOf('/') + 1);
        return new InputFile(
                storage, path.substring(0, path.lastIndexOf('/') + 1), folderName, new Storage.Entry("", true, 0, 0));
    }

    /** What a folder holds. */
    public List<InputFile> children() {
        try {
            return Tabulate.list(
                    storage.list(path),
                    entry -> new InputFile(storage, join(path, entry.name()), join(name, entry.name()), entry));
        } catch (IOException e) {
            throw unreadable(e);
        }
    }

    /** The files in a folder. */
    public List<InputFile> files() {
        return children().stream().filter(child -> !child.folder).toList();
    }

    /** The folders in a folder. */
    public List<InputFile> folders() {
        return children().stream().filter(child -> child.folder).toList();
    }

    /** What lies at a path below this folder. */
    public Optional<InputFile> find(String below) {
        try {
            return child(below);
        } catch (IOException e) {
            throw unreadable(e);
        }
    }

    /** Whether this is the file that makes its folder a Zarr store. */
    public boolean marksZarr() {
        return !folder && List.of("zarr.json", ".zgroup").contains(baseName());
    }

    public Optional<InputFile> child(String childName) throws IOException {
        String childPath = join(path, childName);
        return storage.find(childPath).map(entry -> new InputFile(storage, childPath, join(name, childName), entry));
    }

    private static String join(String parent, String child) {
        return parent.isEmpty() || parent.endsWith("/") ? parent + child : parent + "/" + child;
    }

    /** Explains a failed read to the user. */
    public InputException unreadable(Exception cause) {
        return unreadable(name, cause);
    }

    static InputException unreadable(String place, Exception cause) {
        if (cause instanceof EOFException) {
            return new InputException(place, "the file is cut short", "Copy or write it again.");
        } else if (cause instanceof ZipException) {
            return new InputException(
                    place,
                    "the compressed data are damaged (" + cause.getMessage() + ")",
                    "Copy or write the file again.");
        } else if (cause instanceof NoSuchFileException || cause instanceof FileNotFoundException) {
            return new InputException(
                    place,
                    "the file cannot be found",
                    "Keep it in place during the run; on a cluster, put it where every executor can read it.");
        } else if (cause instanceof StorageFailure) {
            return new InputException(
                    place,
                    "its storage keeps failing ("
                            + cause.getMessage().lines().findFirst().orElse("") + ")",
                    "Check that the file system can be reached, and run the command again: it resumes.");
        } else if (cause instanceof AccessDeniedException) {
            return new InputException(place, "permission to read is denied", "Change the permissions.");
        }
        String reason = String.valueOf(cause.getMessage()).lines().findFirst().orElse("");
        return new InputException(
                place,
                "it cannot be read (" + reason + ")",
                "Check that the file is whole and that its file system can be reached.");
    }

    @Override
    public String toString() {
        return name;
    }
}
