package warpbridge.job.read.parquet;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.LongPredicate;
import java.util.stream.LongStream;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import warpbridge.job.read.table.Batch;
import warpbridge.job.read.table.Selection;
import warpbridge.job.text.InputFile;
import warpbridge.job.text.InputFiles;

/** Parquet's own writer makes a row group in which row i holds i, i mod 7 in a dictionary, and the list [i, -i]. */
class RowGroupReaderTest {
    private static final int ROWS = 30_000;

    @TempDir
    Path folder;

    private InputFile written() throws IOException {
        MessageType schema = MessageTypeParser.parseMessageType(
                "message m { optional double a; required int32 b; repeated double c; }");
        Path file = folder.resolve("draws.parquet");
        try (ParquetWriter<Group> writer = ExampleParquetWriter.builder(new org.apache.hadoop.fs.Path(file.toUri()))
                .withType(schema)
                .withPageRowCountLimit(2900)
                .withCompressionCodec(CompressionCodecName.SNAPPY)
                .build()) {
            for (int i = 0; i < ROWS; i++) {
                writer.write(new SimpleGroup(schema)
                        .append("a", (double) i)
                        .append("b", i % 7)
                        .append("c", (double) i)
                        .append("c", (double) -i));
            }
        }
        return InputFiles.on(null).file(file.toString());
    }

    @Test
    void anyBudgetAndAnyDeletionsGiveTheLiveRows() throws IOException {
        InputFile file = written();
        Selection selection = new Selection(new int[4], List.of("a", "b", "c[1]", "c[2]"), -1, -1, -1);
        StoredColumns stored = new StoredColumns(new int[] {0, 1, 2, 2}, new int[] {0, 0, 0, 1}, Map.of(2, List.of(2)));
        Random random = new Random(1);
        for (int trial = 0; trial < 30; trial++) {
            long budget = trial == 0 ? 0 : random.nextInt(400_000);
            int run = 1 + random.nextInt(1 << random.nextInt(14));
            int period = 2 + random.nextInt(5);
            LongPredicate deleted = trial < 5 ? row -> false : row -> row / run % period == 0;
            LongStream.Builder seen = LongStream.builder();
            try (SeekableByteChannel channel = file.channel();
                    PageBodies bodies = new PageBodies();
                    RowGroupReader reader = new RowGroupReader(
                            new RowGroupReader.Source(Footer.read(file, channel), channel, bodies, deleted, ""),
                            0,
                            0,
                            ROWS,
                            selection,
                            stored)) {
                while (reader.hasNext()) {
                    reader.next(budget, rows -> false).forEach(batch -> check(batch, seen));
                }
            }
            assertArrayEquals(
                    LongStream.range(0, ROWS).filter(deleted.negate()).toArray(),
                    seen.build().toArray());
        }
    }

    private static void check(Batch batch, LongStream.Builder seen) {
        for (int i = 0; i < batch.numbers().length; i++) {
            long row = batch.numbers()[i] - 1;
            seen.add(row);
            long[] expected = {row, row % 7, row, -row};
            for (int c = 0; c < expected.length; c++) {
                assertEquals(expected[c], batch.columns()[c][i]);
            }
        }
    }
}
