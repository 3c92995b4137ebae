package warpbridge.job.host;

import java.io.IOException;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import warpbridge.job.storage.LocalPaths;

/**
 * In a process that runs many commands, Python's workers are kept from one model to the next. Such a worker imports a
 * model's library and then forks, so the import is paid for once and nothing of one model is left for the next. Windows cannot fork.
 */
public final class Interpreters {
    /** In place of a request, this ends a worker's model. It then greets as a new worker does. */
    private static final int DISMISS = -1;

    private static final Deque<Supervised> IDLE = new ConcurrentLinkedDeque<>();

    private static volatile boolean keeping;

    private Interpreters() {}

    public static void keep() {
        keeping = true;
    }

    static Supervised start(Language language, String interpreter, double seconds) throws IOException {
        ProcessBuilder builder = language.worker(interpreter);
        if (keeps(language)) {
            for (Supervised idle = IDLE.poll(); idle != null; idle = IDLE.poll()) {
                if (idle.isAlive()) {
                    idle.allow(seconds);
                    return idle;
                }
            }
            builder.command().add("--fork");
        }
        return new Supervised(builder, seconds, language == Language.R);
    }

    /** Takes back a worker that is waiting for a request. */
    static void release(Language language, Supervised worker) {
        if (keeps(language)) {
            try {
                worker.input().write(new Message().integer(DISMISS).bytes());
                worker.input().flush();
                IDLE.add(worker);
                return;
            } catch (IOException e) {
                // It has died, and is stopped below.
            }
        }
        worker.stop();
    }

    private static boolean keeps(Language language) {
        return keeping && language == Language.PYTHON && !LocalPaths.HERE.windows();
    }
}
