package warpbridge.job.read;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static warpbridge.job.read.Reading.assertRefused;
import static warpbridge.job.read.Reading.open;
import static warpbridge.job.read.Reading.values;
import static warpbridge.job.read.Reading.write;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.job.text.InputFile;
import warpbridge.run.InputException;

/** Table formats and Parquet's pages. The expected values follow the formula in tables/make.py, which wrote the files. */
class TablesTest {
    private static final String MODEL = "x v:2";
    private static final Path TABLES = Reading.fixture("").resolveSibling("tables");

    @TempDir
    Path folder;

    private static void assertLive(FileDraws draws, int... chains) {
        double[][][] values = values(draws);
        assertEquals(chains.length, values.length);
        for (int chain = 0; chain < chains.length; chain++) {
            assertEquals(20, values[chain].length);
            for (int draw = 0; draw < 20; draw++) {
                double x = 100 * chains[chain] + draw;
                assertArrayEquals(new double[] {x, x + 0.25, x + 0.5}, values[chain][draw]);
            }
        }
    }

    private Path copy(String table) throws IOException {
        Path copy = folder.resolve("Ann's 100% " + table);
        for (Path file : files(TABLES.resolve(table), "")) {
            write(copy, TABLES.resolve(table).relativize(file).toString(), Files.readAllBytes(file));
        }
        return copy;
    }

    private static List<Path> files(Path root, String ending) throws IOException {
        try (Stream<Path> all = Files.walk(root)) {
            return all.filter(
                            file -> Files.isRegularFile(file) && file.toString().endsWith(ending))
                    .sorted()
                    .toList();
        }
    }

    /** The second has deletion vectors over faulty rows, a dropped and a renamed column, and a checkpoint's sidecar. */
    @ParameterizedTest
    @ValueSource(strings = {"overwritten", "modern"})
    void aDeltaTableGivesItsLiveRows(String name) throws IOException {
        Path table = copy(name);
        for (String path : List.of("", "/", "/.", "/*", "/*/*.parquet")) {
            assertLive(open(MODEL, table + path), 1, 2);
        }
        for (Path checkpoint : files(table.resolve("_delta_log"), "")) {
            if (name.equals("modern") && checkpoint.toString().contains("checkpoint")) {
                Files.delete(checkpoint);
                assertLive(open(MODEL, table), 1, 2);
            }
        }
    }

    @Test
    void aPartOfADeltaTableGivesItsLiveRowsToo() throws IOException {
        Path table = copy("overwritten");
        assertLive(open(MODEL, table.resolve("chain=1")), 1);
        List<String> live =
                open(MODEL, table).files().stream().map(InputFile::name).toList();
        Path dropped = files(table.resolve("chain=1"), ".parquet").stream()
                .filter(file -> !live.contains(file.toString()))
                .findFirst()
                .orElseThrow();
        assertRefused(() -> open(MODEL, dropped), "Delta table", "none of its live rows");
    }

    @Test
    void aDeletionChangesTheStampThatCheckpointsDependOn() throws IOException {
        Path table = copy("modern");
        String after = open(MODEL, table).files().get(0).stamp();
        for (Path file : files(table.resolve("_delta_log"), "")) {
            if (file.getFileName().toString().matches("0{19}[345].*")) {
                Files.delete(file);
            }
        }
        String before = new FileSet(
                        List.of(table.toString()),
                        new WantedVariables(Reading.variables("y")),
                        ReadOptions.defaults(),
                        Reading.TRAVELLING,
                        null)
                .files()
                .get(0)
                .file()
                .stamp();
        assertNotEquals(before, after);
    }

    @Test
    void aLogThatCannotBeFollowedIsRefused() throws IOException {
        Path table = copy("overwritten");
        Path next = write(
                table,
                "_delta_log/00000000000000000004.json",
                "{\"protocol\":{\"minReaderVersion\":3,\"readerFeatures\":[\"catalogManaged\"]}}\n");
        assertRefused(() -> open(MODEL, table), "catalogManaged", "--table");
        Files.writeString(next, "{\"add\":{\"path\":3}}");
        assertRefused(() -> open(MODEL, table), "log is damaged");
        Files.delete(next.resolveSibling("00000000000000000002.json"));
        assertRefused(() -> open(MODEL, table), "commit 2 is missing");
    }

    @Test
    void aDamagedDeltaTableGivesItsRowsOrAMessage() throws IOException {
        Path table = copy("modern");
        List<Path> files = files(table, "");
        Random random = new Random(1);
        int refused = 0;
        for (int round = 0; round < 150; round++) {
            Path file = files.get(random.nextInt(files.size()));
            byte[] whole = Files.readAllBytes(file);
            byte[] changed = whole.clone();
            changed[random.nextInt(whole.length)] = (byte) random.nextInt();
            Files.write(file, changed);
            try {
                values(open(MODEL, table));
            } catch (InputException e) {
                refused++;
            }
            Files.write(file, whole);
        }
        assertNotEquals(0, refused);
    }

    @ParameterizedTest
    @CsvSource({
        "metadata/00001-ab.metadata.json, Iceberg",
        ".hoodie/hoodie.properties, Hudi",
        "snapshot/snapshot-1, Paimon",
        "_versions/1.manifest, Lance"
    })
    void otherTableFormatsAreRefusedByName(String mark, String format) {
        write(folder, "data/day=1/draws.csv", "x\n0.5\n");
        write(folder, mark.replaceFirst("/.*", "/notes").replace(".hoodie", "hoodie"), "");
        assertEquals(1, open("x", folder.resolve("data")).layout().draws());
        write(folder, mark, "");
        for (String path : List.of("", "/data", "/data/day=1/*.csv")) {
            assertRefused(() -> open("x", folder + path), format, "--table");
        }
    }

    /** The files have pages of 7 rows, and columns of float16 and of nested bytes that the model does not need. */
    @ParameterizedTest
    @ValueSource(strings = {"gzip", "zstd", "lz4"})
    void pagesOfEveryKindAreRead(String codec) {
        Path file = TABLES.resolve("pages-" + codec + ".parquet");
        assertLive(open(MODEL, file), 1, 2);
        assertEquals(-219 / 4.0, values(open("half", file))[1][19][0]);
    }

    @Test
    void manyFilesAreOpenedOnTheEngineAndShareTheirColumns() throws IOException {
        byte[] bytes = Files.readAllBytes(TABLES.resolve("pages-gzip.parquet"));
        for (int i = 0; i < 70; i++) {
            write(folder, "run=" + i + "/draws.parquet", bytes);
        }
        write(folder, "notes.txt", "These are draws\nand nothing else.\n");
        FileSet set = new FileSet(
                List.of(folder.toString()),
                new WantedVariables(Reading.variables(MODEL)),
                ReadOptions.defaults(),
                Reading.TRAVELLING,
                null);
        assertEquals(1, set.skipped().size());
        assertSame(set.files().get(0).selection(), set.files().get(69).selection());
        assertEquals(140, values(open(MODEL, folder)).length);
    }
}
