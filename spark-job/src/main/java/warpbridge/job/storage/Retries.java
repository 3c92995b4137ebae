package warpbridge.job.storage;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.UnknownHostException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.AccessDeniedException;
import org.apache.hadoop.fs.ChecksumException;
import org.apache.hadoop.security.AccessControlException;

/** Repeats a read from a remote file system, whose connections break and whose servers throttle. */
final class Retries {
    private static final int ATTEMPTS = 5;

    /** Each wait is three times the one before: four seconds in all. */
    private static final long FIRST_WAIT_MILLIS = 100;

    private Retries() {}

    @FunctionalInterface
    interface Read<T> {
        T run() throws IOException;
    }

    static <T> T of(Read<T> read) throws IOException {
        long wait = FIRST_WAIT_MILLIS;
        for (int attempt = 1; ; attempt++, wait *= 3) {
            try {
                return read.run();
            } catch (IOException e) {
                if (isLasting(e)) {
                    throw e;
                } else if (attempt == ATTEMPTS) {
                    throw new StorageFailure(ATTEMPTS, e);
                }
            }
            try {
                Thread.sleep(wait);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new InterruptedIOException("interrupted while waiting for the storage");
            }
        }
    }

    private static boolean isLasting(IOException e) {
        return e instanceof FileNotFoundException
                || e instanceof AccessDeniedException
                || e instanceof AccessControlException
                || e instanceof ChecksumException
                || e instanceof UnknownHostException
                || e instanceof ClosedByInterruptException
                || e instanceof StorageFailure;
    }
}
