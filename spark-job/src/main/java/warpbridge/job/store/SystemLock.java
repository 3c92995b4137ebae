package warpbridge.job.store;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import warpbridge.job.storage.LocalStorage;

/** A lock on a local folder, which the operating system releases when the process ends. Its file stays: removing it would open a race. */
record SystemLock(Path file, FileChannel channel) implements Lock {
    /** Closing any channel to a file drops the process's lock on it, so a second run here must not open one. */
    private static final Set<Path> LOCKED = ConcurrentHashMap.newKeySet();

    static Optional<Lock> acquire(Folder folder) throws IOException {
        Path file = LocalStorage.prepared(folder.path(ResultFolder.WORK + "/lock"))
                .getParent()
                .toRealPath()
                .resolve("lock");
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
            return Lease.acquire(folder, Lease.BEAT);
        } finally {
            if (!held) {
                new SystemLock(file, channel).close();
            }
        }
    }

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
