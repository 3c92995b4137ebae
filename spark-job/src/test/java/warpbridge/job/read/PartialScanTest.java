package warpbridge.job.read;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;

/** A scan for some draws jumps over Parquet's other pages, and over a text's other rows. Row i holds i, i mod 7 in a dictionary, and [i, -i]. */
class PartialScanTest {
    private static final int ROWS = 60_000;

    @TempDir
    Path folder;

    private void write(String name) throws IOException {
        MessageType schema = MessageTypeParser.parseMessageType(
                "message m { optional double a; required int32 b; repeated double c; }");
        try (ParquetWriter<Group> writer = ExampleParquetWriter.builder(
                        new org.apache.hadoop.fs.Path(folder.resolve(name).toUri()))
                .withType(schema)
                .withPageRowCountLimit(1700)
                .withRowGroupSize(600_000L)
                .build()) {
            for (double i = 0; i < ROWS; i++) {
                writer.write(new SimpleGroup(schema)
                        .append("a", i)
                        .append("b", (int) i % 7)
                        .append("c", i)
                        .append("c", -i));
            }
        }
    }

    private void writeText(String name) {
        Reading.write(
                folder,
                name,
                IntStream.range(0, ROWS)
                        .mapToObj(
                                i -> i + "," + i % 7 + "," + i + "," + -i + (i % 1000 == 0 ? "\n# a remark\n\n" : "\n"))
                        .collect(Collectors.joining("", "a,b,c.1,c.2\n", "")));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void everyWantedDrawComesOnceAndFewOthers(boolean text) throws IOException {
        for (int file = 1; file <= 2; file++) {
            if (text) {
                writeText(file + ".csv");
            } else {
                write(file + ".parquet");
            }
        }
        Random random = new Random(1);
        for (int trial = 0; trial < 20; trial++) {
            int burnIn = trial % 2 * random.nextInt(9000);
            int thin = 1 + trial % 3;
            DrawSource draws =
                    Reading.open(ReadOptions.defaults().withBurnIn(burnIn).withThin(thin), "a b c:2", folder);
            int count = (int) draws.layout().draws();
            BitSet wanted = new BitSet();
            random.ints(4, 0, count - 500).forEach(from -> wanted.set(from, from + 1 + from % 500));
            BitSet seen = new BitSet();
            for (Block block : Reading.blocks(
                    draws, (from, to) -> !wanted.get((int) from, (int) to).isEmpty())) {
                for (int i = 0; i < block.size(); i++) {
                    int index = (int) (draws.layout().offsets()[block.chain()] + block.start() + i);
                    assertFalse(seen.get(index));
                    seen.set(index);
                    long row = burnIn + (block.start() + i) * thin;
                    long[] expected = {row, row % 7, row, -row};
                    for (int c = 0; c < expected.length; c++) {
                        assertEquals(expected[c], block.columns()[c][i], 0);
                    }
                }
            }
            assertTrue(wanted.stream().allMatch(seen::get));
            assertTrue(seen.cardinality() <= 4 * 2 * 4096 / thin + 8, "each stretch meets at most two batches");
        }
    }
}
