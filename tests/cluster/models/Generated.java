import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import warpbridge.model.Data;
import warpbridge.run.Result;
import warpbridge.run.Settings;
import warpbridge.spark.SparkWarpBridge;

/**
 * Exact draws of {@link Student} in 10 dimensions, made in a Dataset as 100 chains. Arguments: their number; how many
 * coordinates differ between modes; and "estimate" and a file for the result, "write" and a folder for Parquet files, or "sum".
 */
public class Generated {
    private static final int DIMENSION = 10;
    private static final long ROWS_PER_PARTITION = 1_000_000;

    public static void main(String[] args) throws Exception {
        long rows = Long.parseLong(args[0]);
        int split = Integer.parseInt(args[1]);
        SparkSession spark = SparkSession.builder().getOrCreate();
        List<String> uniforms = new ArrayList<>(List.of("id", "10 * floor(4 * rand(5000000)) AS shift"));
        List<String> columns = new ArrayList<>(List.of("id div " + rows / 100 + " AS chain", "id AS draw"));
        for (int j = 1; j <= DIMENSION; j++) {
            // Spark adds the partition's number to a seed, so the seeds lie far apart.
            uniforms.add("rand(" + j * 10_000_000 + ") AS u" + j);
            String student = "(2 * U - 1) / sqrt(2 * U * (1 - U)) AS x_".replace("U", "u" + j) + j;
            columns.add(j > split ? student : "shift + " + student);
        }
        Dataset<Row> draws = spark.range(0, rows, 1, (int) Math.max(4, rows / ROWS_PER_PARTITION))
                .selectExpr(uniforms.toArray(String[]::new))
                .selectExpr(columns.toArray(String[]::new));
        if ("write".equals(args[2])) {
            // A column that the model does not need, and that no scan should read.
            draws.selectExpr("*", "rand(0) AS unused")
                    .write()
                    .option("compression", "none")
                    .option("parquet.enable.dictionary", "false")
                    .parquet(args[3]);
        } else if ("sum".equals(args[2])) {
            draws.selectExpr("sum(x_1)").collect();
        } else {
            Data data = Data.of(Map.of("D", DIMENSION, "split", split), "the data");
            Settings settings = Settings.defaults().withAuxiliaryDraws(rows / 10);
            Result result = SparkWarpBridge.estimate(draws, new Student(), data, settings);
            Files.writeString(Path.of(args[3]), warpbridge.internal.json.Json.write(result));
        }
        spark.stop();
    }
}
