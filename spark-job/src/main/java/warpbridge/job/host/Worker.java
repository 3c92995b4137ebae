package warpbridge.job.host;

import java.io.EOFException;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import warpbridge.internal.diagnose.PriorWarnings;
import warpbridge.internal.target.Density;
import warpbridge.run.InputException;
import warpbridge.run.Warning;

/**
 * The conversation with one Python or R process, in the encoding of {@link Message}.
 *
 * <pre>
 * to the worker                        from the worker
 * name, path, source, data             MARK, then READY declarations flags [priors]
 * the parameters' shapes, once
 * count, mode, count rows              any number of BUSY, then VALUES and count doubles
 *                                      or at either step: FAULT point line cause remedy
 * </pre>
 *
 * In the flags, 1 says that the declarations are as sampled, 2 that the model has a gradient, and 4 that priors follow:
 * a count, then the name, cause and log integral (a double) of each that is not normalised. With 8 the model asks
 * for the order of the draws' columns, and with 16 for their first values: see {@link RScript}. The mode is 0 for values,
 * 1 for values with NaN in place of a fault, and 2 for the same with each value followed by its gradient.
 */
final class Worker {
    /** An interpreter may print before the worker's own code runs. */
    private static final long MARK =
            ByteBuffer.wrap("\0WARPBR1".getBytes(StandardCharsets.US_ASCII)).getLong();

    private static final int BUSY = 0;
    private static final int FAULT = 3;
    /** Importing and compiling may take this many times as long as a point. */
    private static final int START_FACTOR = 5;
    /** An executor can outlive a job by hours. Its workers leave after this many idle seconds. */
    private static final double IDLE_SECONDS = 600;

    private static final int CANNOT_RUN = 126;
    private static final int NOT_FOUND = 127;

    private final Script script;
    private final String interpreter;
    private final Supervised process;
    private Ready ready;
    private boolean knowsLayout;
    private ByteBuffer request = Message.buffer(0);

    record Ready(
            String declarations,
            boolean asSampled,
            boolean hasGradient,
            boolean needsOrder,
            boolean needsValues,
            List<Warning> warnings) {}

    enum Mode {
        STRICT,
        LENIENT,
        GRADIENT
    }

    /** The process ended in the middle of a call. */
    static final class Died extends RuntimeException {
        Died(InputException explanation) {
            super(explanation);
        }

        InputException explanation() {
            return (InputException) getCause();
        }
    }

    Worker(Script script) {
        this.script = script;
        interpreter = script.language().interpreter(script.driversInterpreter());
        try {
            process = Interpreters.start(script.language(), interpreter, START_FACTOR * script.patience());
        } catch (IOException e) {
            throw cannotStart();
        }
    }

    Ready ready() {
        if (ready == null) {
            try {
                long seen = 0;
                while (seen != MARK) {
                    seen = seen << Byte.SIZE | read(1).get() & 0xFF;
                }
                process.input().write(script.greeting());
                process.input().flush();
                awaitAnswer(START_FACTOR * script.patience());
                String declarations = text();
                int flags = integer();
                ready = new Ready(
                        declarations,
                        (flags & 1) != 0,
                        (flags & 2) != 0,
                        (flags & 8) != 0,
                        (flags & 16) != 0,
                        (flags & 4) != 0 ? priors() : List.of());
            } catch (IOException e) {
                throw lost("while it loaded the model", START_FACTOR * script.patience());
            }
            process.allow(IDLE_SECONDS);
        }
        return ready;
    }

    double[] evaluate(byte[] layout, double[] rows, int count, int size, Mode mode) {
        ready();
        int length = 2 * Integer.BYTES + count * size * Double.BYTES;
        if (request.capacity() < length) {
            request = Message.buffer(length);
        }
        request.clear().putInt(count).putInt(mode.ordinal()).asDoubleBuffer().put(rows, 0, count * size);
        process.allow(script.patience());
        try {
            if (!knowsLayout) {
                process.input().write(layout);
                knowsLayout = true;
            }
            process.input().write(request.array(), 0, length);
            process.input().flush();
            awaitAnswer(script.patience());
            double[] values = new double[mode == Mode.GRADIENT ? count * (size + 1) : count];
            read(values.length * Double.BYTES).asDoubleBuffer().get(values);
            process.allow(IDLE_SECONDS);
            return values;
        } catch (IOException e) {
            throw lost("while it evaluated the density", script.patience());
        }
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

    private List<Warning> priors() throws IOException {
        List<Warning> warnings = new ArrayList<>();
        for (int left = integer(); left > 0; left--) {
            warnings.add(PriorWarnings.of(text(), text(), read(Double.BYTES).getDouble()));
        }
        return List.copyOf(warnings);
    }

    private void awaitAnswer(double patience) throws IOException {
        int tag = integer();
        for (; tag == BUSY; tag = integer()) {
            // A worker reports at most once a second, so that much is added.
            process.allow(patience + 1);
        }
        if (tag == FAULT) {
            int point = integer();
            int line = integer();
            String place = script.place() + (line > 0 ? ", line " + line : "");
            String cause = text();
            String remedy = text();
            throw point < 0 ? new InputException(place, cause, remedy) : new Density.Fault(place, cause, remedy, point);
        }
    }

    private RuntimeException lost(String when, double patience) {
        int code = process.exitCode();
        String worker = "the " + script.language().title + " worker";
        String printed = process.printed().isEmpty() ? "" : "\nIts last output:\n" + process.printed();
        if (process.wasLate()) {
            return new InputException(
                    script.place(),
                    worker + " hung " + when + ", and was stopped after "
                            + BigDecimal.valueOf(patience).stripTrailingZeros().toPlainString() + " seconds",
                    "Look for an endless loop or a wait. If the model is only slow, raise " + Script.TIMEOUT + "."
                            + printed);
        } else if (ready == null && (code == NOT_FOUND || code == CANNOT_RUN)) {
            return cannotStart();
        }
        return new Died(new InputException(
                script.place(),
                worker + " died " + when + ", and so did its replacement (exit code " + code + ")",
                "Check that " + interpreter + " can run the script, that the script does not exit, and that memory"
                        + " does not run out." + printed));
    }

    private InputException cannotStart() {
        Language language = script.language();
        return new InputException(
                script.place(),
                "'" + interpreter + "' cannot be started",
                "Install " + language.title + " wherever the model runs, or set " + language.variable
                        + " to its interpreter.");
    }

    private int integer() throws IOException {
        return read(Integer.BYTES).getInt();
    }

    private String text() throws IOException {
        return new String(read(integer()).array(), StandardCharsets.UTF_8);
    }

    private ByteBuffer read(int length) throws IOException {
        ByteBuffer bytes = Message.buffer(length);
        if (process.output().readNBytes(bytes.array(), 0, length) < length) {
            throw new EOFException();
        }
        return bytes;
    }
}
