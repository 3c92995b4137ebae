package warpbridge.job.cli;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Option;

/** Where a command runs. None of these changes its answer. */
final class EngineOptions {
    private static final String NO_SPARK = "none";

    @Option(
            names = "--master",
            paramLabel = "URL",
            description =
                    "Run on this Spark master, such as local[*], or with none without Spark. By default only large or remote inputs use Spark.")
    private String master;

    @Option(names = "--conf", paramLabel = "KEY=VALUE", description = "A Spark property. May be repeated.")
    private Map<String, String> properties = new LinkedHashMap<>();

    @Option(
            names = "--jars",
            split = ",",
            paramLabel = "JAR",
            description = "Jars with the model's class or the libraries that it uses.")
    private List<String> jars = new ArrayList<>();

    @Option(
            names = "--config",
            paramLabel = "FILE",
            description = "Read options from a file like conf/job.conf. The command line wins.")
    private String config;

    @Option(names = "--quiet", description = "Show no progress.")
    private boolean quiet;

    @Option(names = "--verbose", description = "Show Spark's log, and stack traces.")
    private boolean verbose;

    /** The master of an application that is running already, or the one that the user chose, here or through spark-submit. */
    Optional<String> master() {
        return Platform.runningMaster()
                .or(() -> Optional.ofNullable(master))
                .or(() -> Optional.ofNullable(properties.get("spark.master")))
                .or(() -> Optional.ofNullable(System.getProperty("spark.master")))
                .filter(url -> !forbidsSpark());
    }

    boolean forbidsSpark() {
        return NO_SPARK.equals(master);
    }

    Map<String, String> properties() {
        return properties;
    }

    List<String> jars() {
        return jars;
    }

    boolean quiet() {
        return quiet;
    }
}
