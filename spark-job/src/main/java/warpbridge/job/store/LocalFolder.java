package warpbridge.job.store;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** A folder on this machine. Hadoop's local file system would start slowly and leave .crc files beside the result. */
record LocalFolder(Path root) implements Folder {
    /** Closing any channel to a file drops the process's lock on it, so a second run here must not open one. */
    private static final Set<Path> LOCKED = ConcurrentHashMap.newKeySet();

    @Override
    public boolean exists(String name) {
        return Files.exists(root.resolve(name), LinkOption.NOFOLLOW_LINKS);
    }

    @Override
    public Optional<byte[]> read(String name) throws IOException {
        return exists(name) ? Optional.of(Files.readAllBytes(root.resolve(name))) : Optional.empty();
    }

    @Override
    public List<String> list(String subfolder) throws IOException {
        if (!Files.isDirectory(root.resolve(subfolder))) {
            return List.of();
        }
        try (Stream<Path> files = Files.list(root.resolve(subfolder))) {
            return files.map(file -> file.getFileName().toString()).toList();
        }
    }

    @Override
    public void write(String name, ByteWriter content) throws IOException {
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(prepared(name)))) {
            content.writeTo(out);
        }
    }

    @Override
    public boolean createNew(String name) throws IOException {
        Path file = prepared(name);
        try {
            Files.createFile(file);
            return true;
        } catch (FileAlreadyExistsException e) {
            return false;
        }
    }

    @Override
    public void move(String from, String to) throws IOException {
        Files.move(root.resolve(from), prepared(to), StandardCopyOption.ATOMIC_MOVE);
    }

    @Override
    public void delete(String name) throws IOException {
        Files.deleteIfExists(root.resolve(name));
    }

    @Override
    public Optional<Lock> lock() throws IOException {
        Path file =
                prepared(ResultFolder.WORK + "/lock").getParent().toRealPath().resolve("lock");
        if (!LOCKED.add(file)) {
            return Optional.empty();
        }
        FileChannel channel = null;
        boolean held = false;
        try {
            channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            held = channel.tryLock() != null;
            return held ? Optional.of(new SystemLock(file, channel)) : Optional.empty();
        } catch (IOException e) {
            // Some network file systems have no locks. Any other fault meets the lease too.
            return Lease.acquire(this, Lease.BEAT);
        } finally {
            if (!held) {
                new SystemLock(file, channel).close();
            }
        }
    }

    private Path prepared(String name) throws IOException {
        Path file = root.resolve(name);
        if (!Files.isDirectory(file.getParent())) {
            Files.createDirectories(file.getParent());
        }
        return file;
    }

    /** The operating system releases it when the process ends. Its file stays: removing it would open a race. */
    private record SystemLock(Path file, FileChannel channel) implements Lock {
        @Override
        public boolean isHeld() {
            return Files.exists(file);
        }

        @Override
        public void close() throws IOException {
            try {
                if (channel != null) {
                    channel.close();
                }
            } finally {
                LOCKED.remove(file);
            }
        }
    }
}
