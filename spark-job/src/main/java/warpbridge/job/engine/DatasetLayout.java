package warpbridge.job.engine;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.PartitionPruningRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.unsafe.types.UTF8String;
import scala.Function1;
import warpbridge.internal.engine.Part;
import warpbridge.job.read.FileDraws;
import warpbridge.job.read.rows.ChainLabels;
import warpbridge.job.read.rows.Piece;
import warpbridge.job.read.rows.RowSource;
import warpbridge.job.read.rows.Rows;
import warpbridge.job.read.rows.Segment;
import warpbridge.run.InputException;

/**
 * A Dataset laid out for reading: the chain, then the draw, weight and recorded density if it has them, then the
 * values. All are doubles, but for a chain that is named. Rows are read in Spark's own binary form, which makes no
 * object for a draw.
 *
 * @param names of the values, for messages
 */
record DatasetLayout(
        String place, boolean namedChains, boolean draws, boolean weights, boolean recorded, List<String> names)
        implements Serializable {
    static final String CHAIN = "chain";
    static final String DRAW = "draw";

    /** The columns that a count of the rows needs, which come first. */
    int keys() {
        return 1 + (draws ? 1 : 0) + (weights ? 1 : 0);
    }

    int width() {
        return keys() + (recorded ? 1 : 0) + names.size();
    }

    String[] columns() {
        String[] columns = new String[width()];
        Arrays.setAll(columns, c -> c == 0 ? CHAIN : c == 1 && draws ? DRAW : "c" + c);
        return columns;
    }

    /**
     * One piece a partition. Every scan runs the same RDD, so a shuffle behind it happens once.
     *
     * @param view null for the rows as they are
     */
    RowSource source(Dataset<Row> rows, SparkEngine engine, FileDraws.View view) {
        JavaRDD<Part<Piece>> pieces = SparkFaults.unwrapping(
                        () -> rows.queryExecution().toRdd().toJavaRDD())
                .mapPartitionsWithIndex(
                        (id, partition) -> {
                            Segment segment = (values, action) -> read(id, partition, values, action);
                            return List.of(Part.of(new Piece(id, view == null ? segment : view.of(segment))))
                                    .iterator();
                        },
                        true);
        return ids -> {
            var wanted = (Function1<Object, Object> & Serializable) id -> ids == null || ids.get((Integer) id);
            return engine.of(PartitionPruningRDD.create(pieces.rdd(), wanted).toJavaRDD());
        };
    }

    private long read(int partition, Iterator<InternalRow> rows, boolean values, Consumer<Rows> action) {
        int width = values ? width() : keys();
        int size = Rows.batchSize(names.size());
        UTF8String name = null;
        double label = 0;
        long done = 0;
        while (rows.hasNext()) {
            double[][] batch = new double[width][size];
            int filled = 0;
            for (; filled < size && rows.hasNext(); filled++) {
                InternalRow row = rows.next();
                if (row.anyNull()) {
                    rejectNull(row, width, partition, done + filled);
                }
                if (namedChains && !row.getUTF8String(0).equals(name)) {
                    name = row.getUTF8String(0).copy();
                    label = ChainLabels.ofName(name.toString());
                }
                batch[0][filled] = namedChains ? label : row.getDouble(0);
                for (int c = 1; c < width; c++) {
                    batch[c][filled] = row.getDouble(c);
                }
            }
            for (int c = 0; c < width && filled < size; c++) {
                batch[c] = Arrays.copyOf(batch[c], filled);
            }
            action.accept(rows(batch, partition, done));
            done += filled;
        }
        return 0;
    }

    private Rows rows(double[][] batch, int partition, long before) {
        double[] chains = batch[0];
        double[] numbered = draws ? batch[1] : null;
        boolean oneChain = true;
        long[] numbers = new long[chains.length];
        for (int i = 0; i < numbers.length; i++) {
            oneChain &= chains[i] == chains[0];
            numbers[i] = draws ? (long) numbered[i] : before + i + 1;
        }
        String label = !draws ? rowLabel(partition) : oneChain ? drawLabel(ChainLabels.show(chains[0])) : place;
        boolean values = batch.length > keys();
        return new Rows(
                chains,
                numbered,
                Arrays.copyOfRange(batch, values ? width() - names.size() : batch.length, batch.length),
                weights ? batch[keys() - 1] : null,
                recorded && values ? batch[keys()] : null,
                label,
                draws && !oneChain ? null : numbers);
    }

    private void rejectNull(InternalRow row, int width, int partition, long before) {
        for (int c = 0; c < width; c++) {
            if (row.isNullAt(c)) {
                int value = c - (width() - names.size());
                String column = value >= 0 ? names.get(value) : c == 0 ? CHAIN : c == 1 && draws ? DRAW : "weight";
                String where = draws && c > 1
                        ? drawLabel(namedChains ? row.getUTF8String(0).toString() : ChainLabels.show(row.getDouble(0)))
                                + (long) row.getDouble(1)
                        : rowLabel(partition) + (before + 1);
                throw new InputException(
                        where,
                        column + " is null, is not a number, or lies in an array of another size than the model's",
                        "Correct the row, or filter it out.");
            }
        }
    }

    private String drawLabel(String chain) {
        return place + ", chain " + chain + ", draw ";
    }

    private String rowLabel(int partition) {
        return place + ", partition " + partition + ", row ";
    }
}
