package warpbridge.job.host;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import warpbridge.internal.target.HostFailure;

/**
 * This process's workers for one script. A caller that finds them all busy waits, and another worker is started only
 * when callers have together waited as long as a start takes. So a plain script soon has a worker for each thread, and
 * a short run does not import and compile PyMC once for every core.
 */
final class Workers {
    private static final Map<String, Workers> POOLS = new ConcurrentHashMap<>();
    private static final long POLL_MILLIS = 20;

    private final Deque<Worker> idle = new ArrayDeque<>();
    private int busy;
    /** Not known until a worker has started. */
    private long startNanos = Long.MAX_VALUE;

    private long waitedNanos;

    private Workers() {}

    /** A worker that dies is replaced once: the density has no state, so the answer is the same. */
    static <R> R call(Script script, Function<Worker, R> task) {
        if (!POOLS.containsKey(script.key())) {
            // Nothing tells an executor that a job has ended, but its workers leave once they have been idle for long.
            POOLS.values().removeIf(Workers::isSpent);
        }
        Workers pool = POOLS.computeIfAbsent(script.key(), key -> new Workers());
        Worker idle = pool.borrow();
        try {
            Worker first = idle == null ? new Worker(script) : idle;
            try {
                return pool.attempt(first, idle == null, task);
            } catch (HostFailure failure) {
                if (first.hung()) {
                    throw failure;
                }
                return pool.attempt(new Worker(script), true, task);
            }
        } finally {
            pool.leave();
        }
    }

    /** Ends the script's idle workers, with those for its other data, and forgets them. */
    static void stop(Script script) {
        POOLS.keySet().stream()
                .filter(key -> key.startsWith(script.key()))
                .map(POOLS::remove)
                .filter(Objects::nonNull)
                .forEach(pool -> pool.takeIdle().forEach(Worker::release));
    }

    /** The scripts that this process holds workers for. */
    static int pools() {
        return POOLS.size();
    }

    private synchronized boolean isSpent() {
        return busy == 0 && startNanos < Long.MAX_VALUE && idle.stream().noneMatch(Worker::isAlive);
    }

    private <R> R attempt(Worker worker, boolean isNew, Function<Worker, R> task) {
        long began = System.nanoTime();
        boolean sound = false;
        try {
            if (isNew) {
                worker.ready();
                started(System.nanoTime() - began);
            }
            R result = task.apply(worker);
            sound = true;
            return result;
        } finally {
            if (sound) {
                keep(worker);
            } else {
                worker.stop();
            }
        }
    }

    /** An idle worker, or null if the caller is to start one. */
    private synchronized Worker borrow() {
        while (idle.isEmpty() && busy > 0 && waitedNanos < startNanos) {
            long before = System.nanoTime();
            try {
                TimeUnit.MILLISECONDS.timedWait(this, POLL_MILLIS);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new IllegalStateException("interrupted while waiting for a worker", e);
            }
            waitedNanos += startNanos == Long.MAX_VALUE ? 0 : System.nanoTime() - before;
        }
        busy++;
        idle.removeIf(worker -> !worker.isAlive());
        if (idle.isEmpty()) {
            waitedNanos = 0;
        }
        return idle.poll();
    }

    private synchronized void started(long nanos) {
        startNanos = Math.min(startNanos, nanos);
    }

    private synchronized void keep(Worker worker) {
        idle.push(worker);
    }

    private synchronized void leave() {
        busy--;
        notifyAll();
    }

    private synchronized List<Worker> takeIdle() {
        List<Worker> taken = List.copyOf(idle);
        idle.clear();
        return taken;
    }
}
