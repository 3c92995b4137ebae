import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import warpbridge.internal.json.Json;
import warpbridge.run.Settings;
import warpbridge.spark.SparkWarpBridge;

/**
 * Bridges exact draws of a ladder, made in a Dataset. State k is N(k, 1) times exp(k), so log (c1 / cK) is 1 - K.
 * Arguments: the number of draws, the number of states, and a file for the result.
 */
public class GeneratedStates {
    private static final long ROWS_PER_PARTITION = 500_000;

    public static void main(String[] args) throws Exception {
        long rows = Long.parseLong(args[0]);
        int states = Integer.parseInt(args[1]);
        SparkSession spark = SparkSession.builder().getOrCreate();
        List<String> columns = new ArrayList<>(List.of("source"));
        for (int k = 1; k <= states; k++) {
            columns.add("K - (source + z - K) * (source + z - K) / 2 AS log_qK".replace("K", Integer.toString(k)));
        }
        Dataset<Row> values = spark.range(0, rows, 1, (int) Math.max(4, rows / ROWS_PER_PARTITION))
                .selectExpr("1 + id * " + states + " div " + rows + " AS source", "randn(1) AS z")
                .selectExpr(columns.toArray(String[]::new));
        Files.writeString(Path.of(args[2]), Json.write(SparkWarpBridge.bridge(values, Settings.defaults())));
        spark.stop();
    }
}
