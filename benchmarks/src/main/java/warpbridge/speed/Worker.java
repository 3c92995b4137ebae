package warpbridge.speed;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Map;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.json.Json;
import warpbridge.job.engine.SparkEngine;

/** Sets up the contender that the arguments name, and runs a lap for each line of input. Replies start with an @. */
public final class Worker {
    private Worker() {}

    public static void main(String[] arguments) throws IOException {
        Contender contender = contender(arguments[0], Path.of(arguments[1]), arguments);
        System.out.println("@ready");
        BufferedReader requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        while (requests.readLine() != null) {
            Contender.Lap lap = contender.run();
            String reply =
                    Json.write(Map.of("seconds", lap.seconds(), "answer", lap.answer(), "note", contender.note()));
            System.out.println("@" + reply.replaceAll("\\R", ""));
        }
        // Spark's shutdown hook stops it and removes its files.
        System.exit(0);
    }

    private static Contender contender(String name, Path folder, String[] arguments) {
        return switch (name) {
            case "em" -> new OurEm(mixture(folder, arguments), new LocalEngine());
            case "em-on-spark" -> new OurEm(mixture(folder, arguments), new SparkEngine(spark()));
            case "mllib" -> new MllibEm(mixture(folder, arguments), spark());
            case "smile" -> new SmileEm(mixture(folder, arguments));
            case "density" -> new OurDensity(mixture(folder, arguments));
            case "bridge" -> OurJobs.bridge(folder);
            case "states" -> OurJobs.states(folder, Integer.parseInt(arguments[2]));
            case "read" -> OurJobs.read(folder, Integer.parseInt(arguments[2]));
            case "job" -> OurJobs.estimate(folder, arguments[2], arguments[3], new LocalEngine());
            case "job-on-spark" -> OurJobs.estimate(folder, arguments[2], arguments[3], new SparkEngine(spark()));
            case "script" -> new OurScriptJob(folder, arguments[2], arguments[3], arguments[4]);
            default -> throw new IllegalArgumentException("No contender is called " + name);
        };
    }

    private static MixtureInput mixture(Path folder, String[] arguments) {
        return new MixtureInput(folder.toString(), Integer.parseInt(arguments[2]), "full".equals(arguments[3]));
    }

    private static JavaSparkContext spark() {
        return new JavaSparkContext(new SparkConf()
                .setMaster("local[*]")
                .setAppName("speed")
                .set("spark.ui.enabled", "false")
                .set("spark.driver.host", "127.0.0.1"));
    }
}
