package warpbridge.job.store;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/**
 * A lock for file systems that have none. The folder belongs to whoever created the highest-numbered lease file. The
 * holder keeps adding one to a counter in the name of a second file; a newcomer that sees the counter stand still
 * creates the next lease. No two clocks are compared, and no file is read, so one that a killed writer left open on
 * HDFS does no harm.
 */
final class Lease implements Lock {
    static final Duration BEAT = Duration.ofSeconds(2);

    private static final int SILENT_BEATS = 8;
    private static final String PREFIX = "lease-";

    private final Folder folder;
    private final long number;
    private final ScheduledExecutorService pulse = Executors.newSingleThreadScheduledExecutor(task -> {
        Thread thread = new Thread(task, "warpbridge-lease");
        thread.setDaemon(true);
        return thread;
    });
    private long beats;

    private Lease(Folder folder, long number) {
        this.folder = folder;
        this.number = number;
    }

    static Optional<Lock> acquire(Folder folder, Duration beat) throws IOException {
        Set<String> seen = files(folder);
        for (int i = 0; i < SILENT_BEATS && !seen.isEmpty(); i++) {
            sleep(beat);
            Set<String> now = files(folder);
            if (!seen.containsAll(now)) {
                return Optional.empty();
            }
            seen = now;
        }
        Lease lease = new Lease(folder, highest(seen) + 1);
        if (!folder.createNew(path(PREFIX + lease.number))) {
            return Optional.empty();
        }
        for (String stale : seen) {
            folder.delete(path(stale));
        }
        lease.pulse.scheduleWithFixedDelay(lease::beat, 0, beat.toMillis(), TimeUnit.MILLISECONDS);
        return Optional.of(lease);
    }

    private synchronized void beat() {
        try {
            if (!pulse.isShutdown() && isHeld()) {
                folder.createNew(path(beatName(beats + 1)));
                folder.delete(path(beatName(beats++)));
            }
        } catch (IOException e) {
            // The next beat tries again. If another run takes over meanwhile, isHeld tells.
        }
    }

    @Override
    public boolean isHeld() throws IOException {
        Set<String> files = files(folder);
        return files.contains(PREFIX + number) && highest(files) == number;
    }

    @Override
    public synchronized void close() throws IOException {
        pulse.shutdown();
        folder.delete(path(beatName(beats)));
        folder.delete(path(PREFIX + number));
    }

    private String beatName(long beat) {
        return PREFIX + number + "-" + beat;
    }

    private static Set<String> files(Folder folder) throws IOException {
        return folder.list(ResultFolder.WORK).stream()
                .filter(name -> name.matches(PREFIX + "\\d{1,18}(-\\d+)?"))
                .collect(Collectors.toSet());
    }

    private static long highest(Set<String> files) {
        return files.stream()
                .mapToLong(name -> Long.parseLong(name.split("-")[1]))
                .max()
                .orElse(0);
    }

    private static String path(String name) {
        return ResultFolder.WORK + "/" + name;
    }

    private static void sleep(Duration time) throws InterruptedIOException {
        try {
            Thread.sleep(time.toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted while waiting for the folder");
        }
    }
}
