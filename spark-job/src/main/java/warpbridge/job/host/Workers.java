package warpbridge.job.host;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;

/** This process's idle workers, by script. A caller borrows one or starts one, so there are as many as callers. */
final class Workers {
    private static final Map<String, Deque<Worker>> IDLE = new HashMap<>();

    private Workers() {}

    /** A worker that dies is replaced once: the density has no state, so the answer is the same. */
    static <R> R call(Script script, Function<Worker, R> task) {
        try {
            return attempt(borrow(script), script, task);
        } catch (Worker.Died first) {
            try {
                return attempt(new Worker(script), script, task);
            } catch (Worker.Died second) {
                throw second.explanation();
            }
        }
    }

    static void stop(Script script) {
        Deque<Worker> idle;
        synchronized (IDLE) {
            idle = IDLE.remove(script.key());
        }
        if (idle != null) {
            idle.forEach(Worker::stop);
        }
    }

    private static <R> R attempt(Worker worker, Script script, Function<Worker, R> task) {
        boolean sound = false;
        try {
            R result = task.apply(worker);
            sound = true;
            return result;
        } finally {
            if (sound) {
                synchronized (IDLE) {
                    IDLE.computeIfAbsent(script.key(), key -> new ArrayDeque<>())
                            .push(worker);
                }
            } else {
                worker.stop();
            }
        }
    }

    private static Worker borrow(Script script) {
        synchronized (IDLE) {
            IDLE.values().forEach(idle -> idle.removeIf(worker -> !worker.isAlive()));
            IDLE.values().removeIf(Deque::isEmpty);
            if (IDLE.containsKey(script.key())) {
                return IDLE.get(script.key()).pop();
            }
        }
        return new Worker(script);
    }
}
