package warpbridge.job.host;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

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
        Workers pool = POOLS.computeIfAbsent(script.key(), key -> new Workers());
        Worker worker = pool.borrow();
        try {
            try {
                return pool.attempt(worker, script, task);
            } catch (Worker.Died first) {
                return pool.attempt(null, script, task);
            }
        } catch (Worker.Died second) {
            throw second.explanation();
        } finally {
            pool.leave();
        }
    }

    static void stop(Script script) {
        Workers pool = POOLS.get(script.key());
        if (pool != null) {
            pool.takeIdle().forEach(Worker::release);
        }
    }

    /** Starts a worker if none is given. */
    private <R> R attempt(Worker given, Script script, Function<Worker, R> task) {
        long began = System.nanoTime();
        Worker worker = given == null ? new Worker(script) : given;
        boolean sound = false;
        try {
            if (given == null) {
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
