package warpbridge.job.host;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * A child process that is killed when it misses a deadline or when this process ends, however it ends. The last of
 * what it prints is kept for messages.
 */
final class Supervised {
    private static final int TAIL_BYTES = 1500;
    private static final long TICK_MILLIS = 200;
    private static final Set<Supervised> RUNNING = ConcurrentHashMap.newKeySet();

    private final Process process;
    private final Loopback loopback;
    private final Optional<Process> guard;
    private final Thread drain;
    private byte[] tail = new byte[0];
    private volatile long deadline;
    private volatile boolean late;

    static {
        daemon("warpbridge deadlines", Supervised::watch);
        try {
            Runtime.getRuntime().addShutdownHook(new Thread(() -> RUNNING.forEach(Supervised::kill)));
        } catch (IllegalStateException e) {
            // Java is already stopping, and the guards will act.
        }
    }

    /** @param bySocket whether it talks over a {@link Loopback} connection, or else its standard input and output */
    Supervised(ProcessBuilder builder, double seconds, boolean bySocket) throws IOException {
        loopback = bySocket ? new Loopback(builder) : null;
        try {
            process = builder.redirectErrorStream(bySocket).start();
        } catch (IOException e) {
            closeLoopback();
            throw e;
        }
        if (bySocket) {
            process.getOutputStream().close();
        }
        allow(seconds);
        guard = guard(process);
        drain = daemon("warpbridge worker output", this::drain);
        RUNNING.add(this);
    }

    /** No hook runs after kill -9, but the guard's pipe closes. Where there is no shell, a worker leaves at its next read. */
    private static Optional<Process> guard(Process worker) {
        String script = new String(Cache.resource(Supervised.class, "guard.sh"), StandardCharsets.UTF_8);
        try {
            return Optional.of(
                    new ProcessBuilder("/bin/sh", "-c", script, "warpbridge-guard", Long.toString(worker.pid()))
                            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                            .redirectError(ProcessBuilder.Redirect.DISCARD)
                            .start());
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    OutputStream input() throws IOException {
        return loopback == null
                ? process.getOutputStream()
                : loopback.socket(process::isAlive).getOutputStream();
    }

    InputStream output() throws IOException {
        return loopback == null
                ? process.getInputStream()
                : new BufferedInputStream(loopback.socket(process::isAlive).getInputStream());
    }

    private void closeLoopback() {
        if (loopback != null) {
            loopback.close();
        }
    }

    /** Moves the deadline to this many seconds from now. */
    void allow(double seconds) {
        deadline = System.nanoTime() + (long) (Math.min(seconds, 1e9) * 1e9);
    }

    boolean wasLate() {
        return late;
    }

    boolean isAlive() {
        return process.isAlive();
    }

    /** Waits briefly for a process that has closed its pipe, and gives its exit code. */
    int exitCode() {
        await(1);
        kill();
        try {
            drain.join(TICK_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return process.isAlive() ? -1 : process.exitValue();
    }

    synchronized String printed() {
        return new String(tail, StandardCharsets.UTF_8).strip();
    }

    /** Closes its input, which lets it remove its temporary files, and kills it if it does not leave at once. */
    void stop() {
        List<ProcessHandle> children = process.descendants().toList();
        closeLoopback();
        try {
            process.getOutputStream().close();
        } catch (IOException e) {
            // It is gone already.
        }
        await(0.2);
        kill();
        children.forEach(ProcessHandle::destroyForcibly);
    }

    private void kill() {
        // The guard goes first, so that it never signals an id that has been given to another process.
        guard.ifPresent(running -> running.toHandle().destroyForcibly());
        if (process.isAlive()) {
            List<ProcessHandle> children = process.descendants().toList();
            process.toHandle().destroyForcibly();
            children.forEach(ProcessHandle::destroyForcibly);
            await(1);
        }
        closeLoopback();
        RUNNING.remove(this);
    }

    private void await(double seconds) {
        try {
            process.waitFor((long) (seconds * 1000), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void drain() {
        byte[] buffer = new byte[1 << 14];
        try (InputStream in = loopback == null ? process.getErrorStream() : process.getInputStream()) {
            for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                keep(buffer, count);
            }
        } catch (IOException e) {
            // The process has ended.
        }
    }

    private synchronized void keep(byte[] bytes, int count) {
        byte[] joined = Arrays.copyOf(tail, tail.length + count);
        System.arraycopy(bytes, 0, joined, tail.length, count);
        tail = Arrays.copyOfRange(joined, Math.max(0, joined.length - TAIL_BYTES), joined.length);
    }

    private static void watch() {
        while (true) {
            long before = System.nanoTime();
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(TICK_MILLIS));
            long now = System.nanoTime();
            // Time in which this process was itself stopped is not held against a worker.
            long paused = now - before > TimeUnit.SECONDS.toNanos(2) ? now - before : 0;
            for (Supervised child : RUNNING) {
                if (paused > 0) {
                    child.deadline += paused;
                } else if (!child.isAlive()) {
                    child.kill();
                } else if (now - child.deadline > 0) {
                    child.late = true;
                    child.kill();
                }
            }
        }
    }

    private static Thread daemon(String name, Runnable work) {
        Thread thread = new Thread(work, name);
        thread.setDaemon(true);
        thread.start();
        return thread;
    }
}
