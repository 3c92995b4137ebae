package warpbridge.job.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckCommandTest {
    private static final List<Object> SCHOOLS = Run.example("schools", "Schools", "");

    @TempDir
    Path folder;

    private static double[] lastColumn(Run run) {
        return run.out()
                .lines()
                .filter(line -> line.contains(", line "))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
                .toArray();
    }

    private Run schoolsWith(int argument, String content) throws IOException {
        List<Object> arguments = new ArrayList<>(SCHOOLS);
        arguments.set(argument, Files.writeString(folder.resolve("input"), content));
        return Run.of(null, "check", arguments);
    }

    /** A table of eight schools' parameters, with this text for tau in a row. */
    private static String table(int rows, IntFunction<String> tau) {
        Random random = new Random(1);
        StringBuilder text = new StringBuilder("tau,mu,eta.1,eta.2,eta.3,eta.4,eta.5,eta.6,eta.7,eta.8\n");
        for (int row = 0; row < rows; row++) {
            text.append(tau.apply(row));
            random.doubles(9).forEach(value -> text.append(',').append(value));
            text.append('\n');
        }
        return text.toString();
    }

    @Test
    void showsWhatARunWouldReadAndWritesNothing() {
        Run run = Run.of(folder.resolve("out"), "check", SCHOOLS, "--max-evaluations", 9000);
        assertEquals(0, run.code(), run.err());
        for (String words : List.of(
                "4,000 in 4 chains of 1,000",
                "mu, tau, eta[8] (10 free coordinates)",
                "accept_stat__",
                "9,000 evaluations")) {
            assertTrue(run.out().contains(words), run.out());
        }
        assertFalse(Files.exists(folder.resolve("out")));
        double[] offsets = lastColumn(run);
        assertEquals(6, offsets.length);
        Arrays.stream(offsets).forEach(offset -> assertEquals(offsets[0], offset, 0.002));
    }

    @Test
    void logQIsThatOfRsSnPackage() {
        assertEquals(-20.34865, lastColumn(Run.of(null, "check", Run.example("skewt", "SkewT", "")))[0], 1e-4);
    }

    @Test
    void theOffsetVariesWithOtherData() throws IOException {
        Run run = schoolsWith(5, "{\"J\": 8, \"y\": [1, 2, 3, 4, 5, 6, 7, 8], \"sigma\": [3, 3, 3, 3, 3, 3, 3, 3]}");
        var offsets = Arrays.stream(lastColumn(run)).summaryStatistics();
        assertTrue(offsets.getMax() - offsets.getMin() > 1, run.out());
    }

    @Test
    void refusesWhatARunWouldRefuse() throws IOException {
        schoolsWith(1, table(600, row -> row == 333 ? "-2" : "1." + row)).assertRefused("line 335", "tau");
        schoolsWith(1, table(600, row -> "2")).assertRefused("tau", "constant");
        schoolsWith(1, table(8, row -> "1." + row)).assertRefused("too few");
    }
}
