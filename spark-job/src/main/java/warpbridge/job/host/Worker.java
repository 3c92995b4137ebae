package warpbridge.job.host;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Set;
import warpbridge.internal.target.Evaluations;
import warpbridge.internal.target.HostFailure;
import warpbridge.run.InputException;

/** One Python or R process, which speaks the {@link Protocol} once it has sent a mark. */
final class Worker {
    /** An interpreter may print before the worker's own code runs. */
    private static final long MARK =
            ByteBuffer.wrap("\0WARPBR1".getBytes(StandardCharsets.US_ASCII)).getLong();

    /** Importing and compiling may take this many times as long as a point. */
    private static final int START_FACTOR = 5;
    /** An executor can outlive a job by hours. Its workers leave after this many idle seconds. */
    private static final double IDLE_SECONDS = 600;

    private static final int CANNOT_RUN = 126;
    private static final int NOT_FOUND = 127;

    /** The exit codes after SIGKILL and SIGTERM. */
    private static final Set<Integer> KILLED = Set.of(137, 143);

    private final Script script;
    private final String interpreter;
    private final Supervised process;
    private Protocol answers;
    private Protocol.Ready ready;
    private boolean knowsLayout;

    Worker(Script script) {
        this.script = script;
        interpreter = script.language().interpreter(script.driversInterpreter());
        try {
            process = Interpreters.start(script.language(), interpreter, START_FACTOR * script.patience());
        } catch (IOException e) {
            throw cannotStart();
        }
    }

    Protocol.Ready ready() {
        if (ready == null) {
            double patience = START_FACTOR * script.patience();
            try {
                answers = new Protocol(process.output(), script.place());
                long seen = 0;
                while (seen != MARK) {
                    seen = seen << Byte.SIZE | answers.read(1).get() & 0xFF;
                }
                send(script.greeting());
                send(new Message().data(script.changes()).bytes());
                // A worker reports at most once a second, so that much is added.
                ready = answers.ready(() -> process.allow(patience + 1));
            } catch (IOException e) {
                throw lost("while it loaded the model", patience);
            }
            process.allow(IDLE_SECONDS);
        }
        return ready;
    }

    Evaluations ask(byte[] layout, Protocol.Request request) {
        ready();
        process.allow(script.patience());
        try {
            if (!knowsLayout) {
                send(layout);
                knowsLayout = true;
            }
            send(request.bytes());
            Evaluations found = answers.answer(request, () -> process.allow(script.patience() + 1));
            process.allow(IDLE_SECONDS);
            return found;
        } catch (IOException e) {
            throw lost("while it evaluated the density", script.patience());
        }
    }

    private void send(byte[] bytes) throws IOException {
        process.input().write(bytes);
        process.input().flush();
    }

    boolean hung() {
        return process.wasLate();
    }

    boolean isAlive() {
        return process.isAlive();
    }

    /** Ends a worker that is in good order. */
    void release() {
        Interpreters.release(script.language(), process);
    }

    void stop() {
        process.stop();
    }

    private RuntimeException lost(String when, double patience) {
        int code = process.exitCode();
        String worker = "the " + script.language().title + " worker";
        String printed = process.printed().isEmpty() ? "" : "\nIts last output:\n" + process.printed();
        if (process.wasLate()) {
            return new HostFailure(
                    script.place(),
                    worker + " hung " + when + ", and was stopped after "
                            + BigDecimal.valueOf(patience).stripTrailingZeros().toPlainString() + " seconds",
                    "Look for an endless loop or a wait. If the model is only slow, raise " + Script.TIMEOUT + "."
                            + printed,
                    false);
        } else if (ready == null && (code == NOT_FOUND || code == CANNOT_RUN)) {
            return cannotStart();
        }
        return new HostFailure(
                script.place(),
                worker + " died " + when + ", and so did its replacement (exit code " + code + ")",
                "Check that " + interpreter + " can run the script, that the script does not exit, and that memory"
                        + " does not run out." + printed,
                KILLED.contains(code));
    }

    private InputException cannotStart() {
        Language language = script.language();
        return new InputException(
                script.place(),
                "'" + interpreter + "' cannot be started",
                "Install " + language.title + " wherever the model runs, or set " + language.variable
                        + " to its interpreter.");
    }
}
