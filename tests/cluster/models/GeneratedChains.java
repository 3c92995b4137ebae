import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import warpbridge.internal.json.Json;
import warpbridge.run.Settings;
import warpbridge.spark.SparkWarpBridge;

/**
 * The evidence of exact draws, made in a Dataset: four normal coordinates, of which one bends with another, and an exponential one.
 * Log c is 2 log (2 pi). Arguments: the number of draws, and a file for the result.
 */
public class GeneratedChains {
    private static final long ROWS_PER_PARTITION = 500_000;

    public static void main(String[] args) throws Exception {
        long rows = Long.parseLong(args[0]);
        SparkSession spark = SparkSession.builder().getOrCreate();
        Dataset<Row> draws = spark.range(0, rows, 1, (int) Math.max(4, rows / ROWS_PER_PARTITION))
                .selectExpr("randn(1000) AS a", "randn(2000) AS z", "randn(3000) AS c", "randn(4000) AS d", "-ln(1 - rand(5000)) AS s")
                .selectExpr("a", "z + a * a / 2 AS b", "c", "d", "s", "-(a * a + z * z + c * c + d * d) / 2 - s AS log_q");
        String parameters = "real a; real b; real c; real d; real<lower=0> s;";
        Files.writeString(Path.of(args[1]), Json.write(SparkWarpBridge.evidence(draws, parameters, "log_q", Settings.defaults())));
        spark.stop();
    }
}
