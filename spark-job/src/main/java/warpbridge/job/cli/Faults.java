package warpbridge.job.cli;

import java.io.PrintWriter;
import java.util.List;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;
import warpbridge.internal.names.SettingNames;
import warpbridge.internal.target.HostFailure;
import warpbridge.job.store.ResultFolder;
import warpbridge.run.InputException;

/** Turns whatever ended a run into a message and an exit code. Only --verbose shows a stack trace. */
final class Faults {
    static final int OTHER = 1;
    static final int BAD_INPUT = 2;
    static final int UNRELIABLE = 3;

    private final List<String> args;
    private final PrintWriter err;

    Faults(String[] args, PrintWriter err) {
        this.args = List.of(args);
        this.err = err;
    }

    boolean verbose() {
        return args.contains("--verbose");
    }

    /** For a fault in the arguments. The result of an earlier run must not pass for this one's. */
    int refuse(Throwable fault) {
        int code = report(fault);
        if (!args.isEmpty() && Main.writesAResult(args.get(0))) {
            SettingsFile.valueOf("--out", args)
                    .filter(out -> Platform.hasSpark() || !out.contains("://"))
                    .flatMap(ResultFolder::withdraw)
                    .ifPresent(place -> sayMoved(err, place));
        }
        return code;
    }

    static void sayMoved(PrintWriter err, String place) {
        err.println("The earlier result is now in " + place);
    }

    int report(Throwable fault) {
        if (fault instanceof ParameterException usage) {
            return usage(usage);
        }
        if (verbose()) {
            fault.printStackTrace(err);
        }
        Throwable root = fault;
        for (Throwable cause = fault; cause != null; cause = cause.getCause()) {
            if (cause instanceof InputException) {
                err.println("warpbridge: " + SettingNames.onCommandLine(cause.getMessage()));
                return root instanceof HostFailure host && host.wasKilled() ? OTHER : BAD_INPUT;
            }
            if (cause instanceof NoClassDefFoundError && !Platform.hasSpark()) {
                err.println("warpbridge: a Spark master, Parquet and remote paths need Spark's libraries, which this"
                        + " package does not carry. Set SPARK_HOME to a Spark 3.5 or later, or run: pip install pyspark"
                        + " (missing: " + cause.getMessage() + ")");
                return BAD_INPUT;
            }
            root = cause;
        }
        if (root instanceof OutOfMemoryError) {
            err.println("warpbridge: out of memory. Give Java more, with WARPBRIDGE_JAVA_OPTS=-Xmx8g or spark-submit's"
                    + " --driver-memory and --executor-memory, or lower --fit-draws.");
        } else {
            err.println("warpbridge: the run failed: "
                    + root.toString().lines().findFirst().orElse("")
                    + (verbose() ? "" : "\nRun it again with --verbose for the details."));
        }
        return OTHER;
    }

    private int usage(ParameterException fault) {
        err.println("warpbridge: " + fault.getMessage());
        if (fault instanceof UnmatchedArgumentException unmatched) {
            var spec = fault.getCommandLine().getCommandSpec();
            String word = unmatched.getUnmatched().get(0).split("=", 2)[0];
            Suggestions.closest(
                            word,
                            word.startsWith("-")
                                    ? spec.optionsMap().keySet()
                                    : spec.subcommands().keySet())
                    .ifPresent(meant -> err.println("Did you mean " + meant + "?"));
        } else {
            // picocli reports a missing option before the mistyped one that explains it.
            var options = fault.getCommandLine().getCommandSpec().optionsMap().keySet();
            for (String word : fault.getCommandLine().getUnmatchedArguments()) {
                if (word.startsWith("--")) {
                    Suggestions.closest(word.split("=", 2)[0], options)
                            .ifPresent(meant ->
                                    err.println("Unknown option: '" + word + "'. Did you mean " + meant + "?"));
                }
            }
        }
        if (fault.getCommandLine().getCommandName().equals("estimate")
                && fault.getMessage().matches("(?s)Missing required.*--model.*")) {
            err.println("With no model to call, 'warpbridge evidence' uses the log density that the chains hold.");
        }
        if (fault.getCommandLine().getParent() == null && args.isEmpty()) {
            fault.getCommandLine().usage(err);
        } else {
            err.println("See '" + fault.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
        }
        return BAD_INPUT;
    }
}
