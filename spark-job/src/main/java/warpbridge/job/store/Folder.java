package warpbridge.job.store;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import warpbridge.internal.math.Tabulate;
import warpbridge.job.storage.ByteWriter;
import warpbridge.job.storage.HadoopSettings;
import warpbridge.job.storage.HadoopStorage;
import warpbridge.job.storage.LocalPaths;
import warpbridge.job.storage.LocalStorage;
import warpbridge.job.storage.Storage;

/** A folder on any storage. Names are relative to it, with "/" between their parts. */
record Folder(Storage storage, String root) {
    private static final Pattern WITH_SCHEME = Pattern.compile("(?s)([A-Za-z][A-Za-z0-9+.-]+):(?://([^/]*))?(/.*)");

    /**
     * The folder that the user named. The name is taken literally, spaces and colons included.
     *
     * @param hadoop null makes a name without a scheme local
     */
    static Folder at(String name, HadoopSettings hadoop) throws IOException {
        if (name.isEmpty()) {
            throw new IOException("the name is empty");
        }
        Matcher uri = WITH_SCHEME.matcher(name.matches("\\w+://[^/]*") ? name + "/" : name);
        if (uri.matches()) {
            boolean local = "file".equalsIgnoreCase(uri.group(1));
            return new Folder(
                    local ? new LocalStorage() : new HadoopStorage(uri.group(1), uri.group(2), hadoop), uri.group(3));
        }
        Optional<HadoopStorage> usual = hadoop == null ? Optional.empty() : HadoopStorage.ofDefault(hadoop);
        return usual.isEmpty()
                ? new Folder(
                        new LocalStorage(),
                        LocalPaths.HERE.inStorage(
                                LocalStorage.parse(name).toAbsolutePath().toString()))
                : new Folder(
                        usual.get(), name.startsWith("/") ? name : usual.get().workingFolder() + "/" + name);
    }

    boolean exists(String name) throws IOException {
        return storage.find(path(name)).isPresent();
    }

    Optional<byte[]> read(String name) throws IOException {
        try (InputStream in = Channels.newInputStream(storage.open(path(name)))) {
            return Optional.of(in.readAllBytes());
        } catch (FileNotFoundException | NoSuchFileException e) {
            return Optional.empty();
        }
    }

    /** The names in a subfolder; none if it does not exist. */
    List<String> list(String subfolder) throws IOException {
        return storage.find(path(subfolder)).filter(Storage.Entry::folder).isEmpty()
                ? List.of()
                : Tabulate.list(storage.list(path(subfolder)), Storage.Entry::name);
    }

    void write(String name, ByteWriter content) throws IOException {
        try (OutputStream out = storage.create(path(name))) {
            content.writeTo(out);
        }
    }

    boolean createNew(String name) throws IOException {
        return storage.createNew(path(name));
    }

    void move(String from, String to) throws IOException {
        storage.move(path(from), path(to));
    }

    void delete(String name) throws IOException {
        storage.delete(path(name));
    }

    /** The folder's lock, unless a live run holds it. */
    Optional<Lock> lock() throws IOException {
        return storage instanceof LocalStorage ? SystemLock.acquire(this) : Lease.acquire(this, Lease.BEAT);
    }

    String path(String name) {
        return root + (root.endsWith("/") ? "" : "/") + name;
    }
}
