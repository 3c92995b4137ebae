package warpbridge.job.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import warpbridge.internal.engine.Engine;
import warpbridge.internal.engine.Part;
import warpbridge.job.read.rows.RowSort;
import warpbridge.job.read.rows.RowSource;
import warpbridge.job.read.rows.Rows;

/** Sorts the rows of files with Spark SQL, which spills to disk, so that their number has no limit. */
public final class SparkSort implements RowSort {
    private static final long VALUES_PER_PARTITION = 1 << 23;

    @Override
    public RowSource sort(List<Part<Rows>> parts, long values, Engine engine) {
        SparkEngine spark = (SparkEngine) engine;
        Rows first = firstBatch(parts);
        DatasetLayout table = new DatasetLayout(
                first.label(),
                false,
                true,
                first.weights() != null,
                first.recorded() != null,
                Collections.nCopies(first.columns().length, "a value"));
        StructType schema = new StructType();
        for (String column : table.columns()) {
            schema = schema.add(column, DataTypes.DoubleType, false);
        }
        SparkSession session = SparkSession.builder().getOrCreate().newSession();
        session.conf().set("spark.sql.shuffle.partitions", Math.max(spark.cores(), values / VALUES_PER_PARTITION));
        JavaRDD<Row> rows = spark.spread(parts).flatMap(SparkSort::rows);
        return table.source(
                session.createDataFrame(rows, schema).sort(DatasetLayout.CHAIN, DatasetLayout.DRAW), spark, null);
    }

    private static Rows firstBatch(List<Part<Rows>> parts) {
        List<Rows> found = new ArrayList<>();
        for (int i = 0; found.isEmpty(); i++) {
            parts.get(i).forEach(batch -> {
                if (found.isEmpty()) {
                    found.add(batch);
                }
            });
        }
        return found.get(0);
    }

    private static Iterator<Row> rows(Part<Rows> part) {
        List<double[][]> batches = new ArrayList<>();
        part.forEach(batch -> batches.add(Stream.concat(
                        Stream.of(batch.chains(), batch.draws(), batch.weights(), batch.recorded()),
                        Arrays.stream(batch.columns()))
                .filter(Objects::nonNull)
                .toArray(double[][]::new)));
        return batches.stream()
                .flatMap(columns -> IntStream.range(0, columns[0].length).mapToObj(i -> {
                    Object[] row = new Object[columns.length];
                    Arrays.setAll(row, c -> columns[c][i]);
                    return RowFactory.create(row);
                }))
                .iterator();
    }
}
