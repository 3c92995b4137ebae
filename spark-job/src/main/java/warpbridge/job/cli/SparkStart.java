package warpbridge.job.cli;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import warpbridge.internal.engine.Engine;
import warpbridge.job.engine.SparkEngine;
import warpbridge.job.engine.SparkStatus;
import warpbridge.job.storage.HadoopSettings;
import warpbridge.run.InputException;

/**
 * A command's Spark application: its own, or one that was running already, which it leaves as it found it. Only a run
 * that uses Spark loads this class.
 */
final class SparkStart implements AutoCloseable {
    private static final String VECTORS = "--add-modules=jdk.incubator.vector";
    private static final String EXECUTOR_OPTIONS = "spark.executor.extraJavaOptions";
    private static final String HADOOP = "spark.hadoop.";

    private static final String CATALOG = "spark.sql.catalogImplementation";

    private static volatile boolean everStarted;

    private final JavaSparkContext context;
    private final boolean joined = Platform.runningMaster().isPresent();
    private final SparkStatus status;
    private final SparkListener listener;

    /** @param notices is told of trouble that Spark recovers from */
    SparkStart(
            String master, String name, Map<String, String> properties, List<String> jars, Consumer<String> notices) {
        context = joined ? running() : start(configured(master, name, properties), master);
        everStarted = true;
        status = new SparkStatus(context);
        listener = new LostExecutors(notices);
        context.sc().addSparkListener(listener);
        if (!context.isLocal()) {
            jars.forEach(context::addJar);
            if (joined || !Platform.submitted()) {
                Version.jar().ifPresent(jar -> context.addJar(jar.toUri().toString()));
            }
        }
    }

    /** YARN counts an application that never starts Spark as failed, whatever it did, and loses its message. */
    static void registerWithYarn() {
        if (!everStarted) {
            new JavaSparkContext(new SparkConf()).stop();
        }
    }

    private static JavaSparkContext running() {
        return JavaSparkContext.fromSparkContext(SparkContext.getOrCreate());
    }

    private static SparkConf configured(String master, String name, Map<String, String> properties) {
        Logging.beforeSpark();
        SparkConf conf = new SparkConf();
        properties.forEach(conf::set);
        conf.setMaster(master)
                .setIfMissing("spark.app.name", name)
                .setIfMissing(CATALOG, hasHive() ? "hive" : "in-memory")
                .setIfMissing("spark.ui.showConsoleProgress", "false");
        if (master.matches("local(\\[.*)?")) {
            // Nothing leaves this process, so it need not listen to the network or be able to resolve its host name.
            conf.setIfMissing("spark.driver.host", "127.0.0.1").setIfMissing("spark.ui.enabled", "false");
        } else {
            String options = conf.get(EXECUTOR_OPTIONS, "");
            conf.set(
                    EXECUTOR_OPTIONS,
                    options.contains("jdk.incubator.vector") ? options : (options + " " + VECTORS).strip());
        }
        return conf;
    }

    private static JavaSparkContext start(SparkConf conf, String master) {
        try {
            return new JavaSparkContext(conf);
        } catch (Exception e) { // Scala throws the checked SparkException undeclared.
            String reason = String.valueOf(e.getMessage()).lines().findFirst().orElse("");
            if (e instanceof UnsupportedOperationException) {
                throw new InputException(
                        "--master " + master,
                        "this Spark does not run on Java " + Runtime.version().feature(),
                        "Set JAVA_HOME to Java 17, or give --master none.");
            } else if (reason.matches("(Could not parse|Invalid) [Mm]aster URL.*|Asked to run locally.*")) {
                throw new InputException(
                        "--master " + master,
                        "Spark does not know this master",
                        "Give local[*], spark://HOST:PORT or none; for YARN and Kubernetes use submit-scripts/submit.");
            }
            throw e;
        }
    }

    /** Hadoop's settings as Spark would make them, before Spark has started. */
    static HadoopSettings hadoop(Map<String, String> properties) {
        Logging.beforeSpark();
        Map<String, String> all = new HashMap<>();
        System.getProperties().stringPropertyNames().forEach(key -> all.put(key, System.getProperty(key)));
        all.putAll(properties);
        Configuration hadoop = Platform.runningMaster().isPresent()
                ? new Configuration(running().hadoopConfiguration())
                : new Configuration();
        all.forEach((key, value) -> {
            if (key.startsWith(HADOOP)) {
                hadoop.set(key.substring(HADOOP.length()), value);
            }
        });
        return new HadoopSettings(hadoop);
    }

    Engine engine() {
        return new SparkEngine(context);
    }

    /** A table of the session's catalog, which is Hive's if this Spark has that, as in spark-shell. */
    Dataset<Row> table(String name) {
        try {
            return SparkSession.builder().getOrCreate().table(name);
        } catch (Exception e) {
            // Scala throws the checked AnalysisException undeclared.
            if (e instanceof AnalysisException) {
                throw new InputException(
                        "--table " + name,
                        "Spark cannot open it ("
                                + e.getMessage().strip().lines().findFirst().orElse("") + ")",
                        "Check the name, and give Spark the catalog's settings and its connector.");
            }
            throw e;
        }
    }

    private static boolean hasHive() {
        return SparkStart.class.getResource("/org/apache/spark/sql/hive/HiveSessionStateBuilder.class") != null;
    }

    SparkStatus status() {
        return status;
    }

    String master() {
        return context.master();
    }

    String version() {
        return context.version();
    }

    @Override
    public void close() {
        context.sc().removeSparkListener(listener);
        if (joined) {
            status.close();
        } else {
            context.stop();
        }
    }
}
