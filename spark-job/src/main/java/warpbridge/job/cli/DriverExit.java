package warpbridge.job.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.List;
import warpbridge.job.store.OutcomeNote;

/** Runs a command as the whole work of a driver, and ends in the way that its platform understands. */
final class DriverExit {
    /** The Spark property in which submit-scripts/submit names the note that it will look for. */
    static final String NOTE = "spark.warpbridge.outcome";

    private DriverExit() {}

    /** A command's output and errors go to these, and it returns its exit code. */
    @FunctionalInterface
    interface Command {
        int run(PrintWriter out, PrintWriter err);
    }

    /** Ends a command that must not end its JVM. Its message is the command's own. */
    static final class CommandFailedException extends RuntimeException {
        CommandFailedException(int code, String message) {
            super("exit code " + code + ": " + message.strip(), null, false, false);
        }
    }

    static void run(List<String> args, Command command) {
        boolean joined = Platform.runningMaster().isPresent();
        Remembering out = new Remembering(new PrintWriter(System.out));
        Remembering err = new Remembering(new PrintWriter(System.err));
        int code = command.run(new PrintWriter(out, true), new PrintWriter(err, true));
        if (Platform.inClusterMode() && System.getProperty(NOTE) != null) {
            OutcomeReader.note(args)
                    .ifPresent(note -> note.leave(new OutcomeNote.Outcome(code, out.text(), err.text())));
        }
        if (Platform.inYarnContainer() && !joined) {
            SparkStart.registerWithYarn();
        }
        if (joined || Platform.inYarnContainer()) {
            // A platform's JVM is not ours to end, and YARN shows an exception's message but not that of an exit.
            if (code != 0) {
                throw new CommandFailedException(code, err.text() + out.text());
            }
        } else if (code != 0 || !Platform.submitted()) {
            System.exit(code);
        }
    }

    /** Passes text on, and keeps its end. */
    private static final class Remembering extends Writer {
        private static final int KEPT = 1 << 16;

        private final Writer target;
        private final StringBuilder kept = new StringBuilder();

        Remembering(Writer target) {
            this.target = target;
        }

        @Override
        public synchronized void write(char[] text, int from, int length) throws IOException {
            target.write(text, from, length);
            kept.append(text, from, length);
            kept.delete(0, Math.max(0, kept.length() - KEPT));
        }

        /** Without the lines of progress. */
        synchronized String text() {
            return kept.toString().replaceAll("(?m)^\\[[\\d,]+ s\\] .*\\R", "");
        }

        @Override
        public void flush() throws IOException {
            target.flush();
        }

        @Override
        public void close() throws IOException {
            flush();
        }
    }
}
