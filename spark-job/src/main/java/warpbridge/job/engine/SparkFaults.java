package warpbridge.job.engine;

import java.util.function.Supplier;
import warpbridge.internal.target.HostFailure;
import warpbridge.run.InputException;

/** Gives the user's faults back as they were thrown on an executor, without Spark's wrapping. */
final class SparkFaults {
    private SparkFaults() {}

    static <R> R unwrapping(Supplier<R> action) {
        try {
            return action.get();
        } catch (Exception e) { // Scala throws the checked SparkException undeclared.
            for (Throwable cause = e; cause != null; cause = cause.getCause()) {
                if (cause instanceof InputException || cause instanceof HostFailure) {
                    throw (RuntimeException) cause;
                }
            }
            throw e;
        }
    }
}
