package warpbridge.job.read;

import static org.junit.jupiter.api.Assertions.assertTrue;
import static warpbridge.job.read.Reading.fixture;
import static warpbridge.job.read.Reading.values;
import static warpbridge.job.read.Reading.variables;
import static warpbridge.job.read.Reading.write;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.run.InputException;

/** Seeded mutation: whatever the bytes, a reader gives draws or an InputException. -Dfuzz.rounds runs it longer. */
@Timeout(value = 600, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class FuzzTest {
    private static final int ROUNDS = Integer.getInteger("fuzz.rounds", 300);
    private static final List<String> TOKENS = List.of(
            "\"",
            ",",
            ";",
            "\t",
            " ",
            "\n",
            "\r",
            "#",
            "[",
            "]",
            "(",
            ")",
            ".",
            "-",
            "e",
            "0",
            ":",
            "=",
            "'",
            "\0",
            "nan",
            "99999999999",
            "1e999",
            "chain",
            "draw",
            "weight",
            "c(",
            "NULL");

    @TempDir
    Path folder;

    private static byte[] mutate(byte[] sample, Random random, boolean text) {
        StringBuilder bytes = new StringBuilder(new String(sample, StandardCharsets.ISO_8859_1));
        for (int edits = 1 + random.nextInt(4); edits > 0 && bytes.length() > 0; edits--) {
            // A binary file keeps its structure near its ends.
            int reach =
                    text || random.nextBoolean() ? bytes.length() : Math.min(bytes.length(), 200 << random.nextInt(6));
            int at = random.nextBoolean() ? random.nextInt(reach) : bytes.length() - 1 - random.nextInt(reach);
            int end = Math.min(bytes.length(), at + 1 + random.nextInt(12));
            switch (random.nextInt(text || random.nextInt(8) == 0 ? 6 : 2)) {
                case 0 -> bytes.setCharAt(at, (char) random.nextInt(256));
                case 1 -> bytes.setCharAt(at, (char) ('0' + random.nextInt(10)));
                case 2 -> bytes.delete(at, random.nextInt(5) == 0 ? bytes.length() : end);
                case 3 -> bytes.insert(random.nextInt(bytes.length()), bytes.substring(at, end));
                default -> bytes.insert(at, TOKENS.get(random.nextInt(TOKENS.size())));
            }
        }
        return bytes.toString().getBytes(StandardCharsets.ISO_8859_1);
    }

    private void fuzz(String name, byte[] sample, int rounds, Consumer<Path> reader) {
        reader.accept(write(folder, name, sample));
        int refused = 0;
        for (int seed = 0; seed < rounds; seed++) {
            Path file = write(folder, name, mutate(sample, new Random(seed * 7919L), rounds >= ROUNDS));
            try {
                reader.accept(file);
            } catch (InputException e) {
                refused++;
            } catch (RuntimeException e) {
                throw new AssertionError(name + ", seed " + seed, e);
            }
        }
        write(folder, name, sample);
        assertTrue(refused > 0, "no mutation of " + name + " was noticed");
    }

    private void fuzzText(String name, String sample, String model) {
        fuzz(name, sample.getBytes(StandardCharsets.UTF_8), ROUNDS, file -> read(folder, model, 40));
    }

    private static void read(Path path, String model, long split) {
        values(DrawFiles.open(
                List.of(path.toString()),
                variables(model),
                ReadOptions.defaults().withSplitBytes(split),
                new LocalEngine(),
                null));
    }

    @Test
    void tables() throws IOException {
        fuzzText("a.csv", StanTest.WHOLE, "mu");
        fuzzText(
                "a.csv",
                "Title\n\"\";chain;draw;weight;b[0];b[1]\n\"1\";1;2;0,5;1,5;2\n\"2\";1;1;1;-1e3;2\n\"3\";2;1;2;0;2,25\n",
                "b:2");
        fuzzText("a.csv", "S[1,1],S[1,2],lp__\n1,1.5,2.5,3\n2,0.5,0.25,4\n", "S:1:2");
        fuzzText("a.csv", Files.readString(fixture("cobaya/run.1.txt")).substring(0, 3 * 129), "a b");
    }

    @Test
    void coda() {
        write(folder, "CODAindex.txt", CodaTest.INDEX);
        fuzzText("CODAchain1.txt", CodaTest.CHAIN, "b:2");
        fuzzText("CODAindex.txt", CodaTest.INDEX, "b:2");
    }

    @Test
    void getDist() {
        write(folder, "run.paramnames", "a A\nb* B\n");
        fuzzText("run_1.txt", "1 2.5 0.5 1.5\n2 3.5 0.25 1.25\n", "a");
        fuzzText("run.paramnames", "a A\nb* B\n", "a");
    }

    @Test
    void data() {
        fuzz(
                "data.R",
                DataFilesTest.DUMP.getBytes(StandardCharsets.UTF_8),
                3 * ROUNDS,
                file -> DataFiles.read(file.toString(), null));
        fuzz(
                "data.json",
                "{\"N\": 2, \"X\": [[1, 2.5], [3, -4e2]]}".getBytes(StandardCharsets.UTF_8),
                ROUNDS,
                file -> DataFiles.read(file.toString(), null));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "chains.npy",
                "chains.npy.gz",
                "structured.npy",
                "named.npz",
                "flat.npz",
                "lists-shuffled.parquet",
                "arviz.nc",
                "arviz-transposed.nc",
                "emcee.h5"
            })
    void binaryFiles(String name) throws IOException {
        fuzz(name, Files.readAllBytes(fixture(name)), ROUNDS / 5, file -> read(file, FormatsTest.MODEL, 0));
    }
}
