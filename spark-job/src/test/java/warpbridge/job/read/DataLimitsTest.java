package warpbridge.job.read;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static warpbridge.job.read.Reading.assertRefused;
import static warpbridge.job.read.Reading.write;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import warpbridge.model.Data;
import warpbridge.run.InputException;

/** Data just inside the limits of docs/draws.md are read, and data past them are refused by name. */
class DataLimitsTest {
    @TempDir
    Path folder;

    /** Reads files in a JVM with a small heap, and prints each one's number of values or its refusal. */
    static final class Reader {
        private Reader() {}

        public static void main(String[] paths) {
            for (String path : paths) {
                try {
                    System.out.println(DataFiles.read(path, null).values("x").length);
                } catch (InputException e) {
                    System.out.println(e.getMessage());
                }
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"'[',']'", "'{\"k\":','}'"})
    void nestingIsReadUpToItsLimit(String open, String close) {
        Data data = DataFiles.parse("{\"x\":" + open.repeat(990) + "1" + close.repeat(990) + "}", "deep.json")
                .values();
        assertEquals(data.toJson(), Data.fromJson(data.toJson()).toJson());
        assertRefused(
                () -> DataFiles.parse("{\"x\":" + open.repeat(1001) + "1" + close.repeat(1001) + "}", "deep.json"),
                "deep.json",
                "1000");
    }

    @Test
    void aSmallHeapReadsWhatItsLimitsAllowAndRefusesMore() throws IOException, InterruptedException {
        Process reader = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx128m",
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Reader.class.getName(),
                        ones(3_700_000),
                        ones(4_500_000),
                        ones(6_000_000))
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        List<String> lines = new String(reader.getInputStream().readAllBytes(), StandardCharsets.UTF_8)
                .lines()
                .toList();
        assertEquals(0, reader.waitFor(), lines::toString);
        assertEquals("3700000", lines.get(0));
        assertTrue(
                lines.get(1).contains("4500000.json") && lines.get(1).contains("more values than the limit"),
                lines::toString);
        assertTrue(lines.get(2).contains("6000000.json") && lines.get(2).contains("limit"), lines::toString);
    }

    private String ones(int count) {
        return write(folder, count + ".json", "{\"x\":[" + "1,".repeat(count - 1) + "1]}")
                .toString();
    }
}
