package warpbridge.job.cli;

import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.config.Configurator;

/** Keeps the logs of Spark, Hadoop and other libraries out of the terminal, unless --verbose asks for them. */
final class Logging {
    private Logging() {}

    static void configure(boolean verbose) {
        if (Platform.inClusterMode() || Platform.runningMaster().isPresent()) {
            // The driver's log is all that an operator has, and the cluster or the host configures it.
            return;
        }
        if (verbose || Platform.submitted()) {
            Log4j.setLevel(verbose);
        } else {
            // Starting Log4j only to silence it would take a third of a small run.
            System.setProperty("slf4j.provider", "org.slf4j.helpers.NOP_FallbackServiceProvider");
            System.setProperty("slf4j.internal.verbosity", "WARN");
        }
    }

    /** A Spark installation's older SLF4J does not know the provider setting. */
    static void beforeSpark() {
        boolean ignored = System.getProperty("slf4j.provider") != null
                && !(org.slf4j.LoggerFactory.getILoggerFactory() instanceof org.slf4j.helpers.NOPLoggerFactory);
        if (ignored) {
            Log4j.setLevel(false);
        }
    }

    private static final class Log4j {
        static void setLevel(boolean verbose) {
            Configurator.setAllLevels("", verbose ? Level.INFO : Level.OFF);
        }
    }
}
