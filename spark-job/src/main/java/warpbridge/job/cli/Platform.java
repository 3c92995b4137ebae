package warpbridge.job.cli;

import java.util.Optional;
import org.apache.spark.SparkEnv;

/** What started this process, and what it had already set up. */
final class Platform {
    private static final String MASTER = "spark.master";

    private Platform() {}

    /** Whether spark-submit started this JVM. */
    static boolean submitted() {
        return System.getProperty(MASTER) != null;
    }

    /** Whether the driver runs on the cluster, where the submitter sees neither its output nor its exit code. */
    static boolean inClusterMode() {
        // A pod starts its driver with a second spark-submit, in client mode.
        return "cluster".equals(System.getProperty("spark.submit.deployMode"))
                || Boolean.getBoolean("spark.kubernetes.submitInDriver");
    }

    /** The R and Python packages do not carry it. */
    static boolean hasSpark() {
        return Platform.class.getResource("/org/apache/spark/SparkContext.class") != null;
    }

    static boolean inYarnContainer() {
        return inClusterMode() && "yarn".equals(System.getProperty(MASTER));
    }

    /** The master of the Spark application that is running in this JVM, as on a managed platform. */
    static Optional<String> runningMaster() {
        // Under the launcher nothing can have run before, and asking would load Spark.
        boolean launched = StackWalker.getInstance()
                .walk(frames -> frames.reduce((upper, lower) -> lower))
                .filter(first -> first.getClassName().equals(Platform.class.getPackageName() + ".Main"))
                .isPresent();
        return launched ? Optional.empty() : Spark.master();
    }

    private static final class Spark {
        static Optional<String> master() {
            return Optional.ofNullable(SparkEnv.get())
                    .map(running -> running.conf().get(MASTER));
        }
    }
}
