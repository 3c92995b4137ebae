package warpbridge.job.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Six equal modes. The known answer is from importance sampling, and is good to 0.001. */
class GalaxiesTest {
    private static final Path FOLDER = Run.EXAMPLES.resolve("galaxies");
    private static final List<Object> MODEL =
            List.of("--model", FOLDER.resolve("Galaxies.java"), "--data", FOLDER.resolve("data.json"));

    @TempDir
    Path work;

    private static void assertRight(Run run, String verdict) {
        assertEquals(verdict, run.get("verdict"), run.out());
        assertEquals(-226.790, run.number("estimate"), 4 * Math.hypot(run.number("standard_error"), 0.001), run.out());
        assertTrue(run.number("standard_error") < 0.01, run.out());
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 2})
    void stuckChainsGiveTheRightAnswerWithAWarning(int copies) throws IOException {
        Path draws = Files.createDirectory(work.resolve("draws"));
        Path stuck = FOLDER.resolve("stuck-draws");
        Files.copy(stuck.resolve("CODAindex.txt"), draws.resolve("CODAindex.txt"));
        for (int chain = 1; chain <= 6 + copies; chain++) {
            Files.copy(
                    stuck.resolve("CODAchain" + (chain > 6 ? 1 : chain) + ".txt"),
                    draws.resolve("CODAchain" + chain + ".txt"));
        }
        assertRight(Run.of(work.resolve("out"), "estimate", "--draws", draws, MODEL), "warning");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 4})
    void oneLabellingGivesTheMassOfAllSix(int chain) {
        Run run = Run.of(work, "estimate", "--draws", FOLDER.resolve("stuck-draws/CODAchain" + chain + ".txt"), MODEL);
        assertRight(run, "ok");
        assertTrue(run.out().contains("1 of its 6"), run.out());
    }

    @Test
    void aSearchDoesNotAddTheImagesThatWereCounted() throws IOException {
        Path draws = Files.createDirectory(work.resolve("draws"));
        for (String file : List.of("CODAindex.txt", "CODAchain1.txt")) {
            Files.copy(FOLDER.resolve("stuck-draws").resolve(file), draws.resolve(file));
        }
        Run run = Run.of(
                work.resolve("out"),
                "estimate",
                "--draws",
                draws,
                MODEL,
                "--search-modes",
                "--max-evaluations",
                400_000);
        assertEquals(-226.790, run.number("estimate"), 4 * Math.hypot(run.number("standard_error"), 0.001), run.out());
        assertEquals(0, run.number("mode_search", "missed_share"), run.out());
    }

    @Test
    void samplingFindsEveryModeFromTheModelAlone() throws IOException {
        assertRight(Run.of(work, "sample", MODEL), "ok");
        Map<String, Double> mass = new HashMap<>();
        List<String> rows = Files.readAllLines(work.resolve("draws.csv"));
        for (String row : rows.subList(1, rows.size())) {
            double[] cells = Arrays.stream(row.split(","))
                    .mapToDouble(Double::parseDouble)
                    .toArray();
            String order = (cells[3] < cells[4]) + " " + (cells[4] < cells[5]) + " " + (cells[3] < cells[5]);
            mass.merge(order, cells[2] / (rows.size() - 1), Double::sum);
        }
        assertEquals(6, mass.size());
        // Four standard errors of a share among 1,000 effective draws.
        mass.values().forEach(share -> assertEquals(1.0 / 6, share, 4 * Math.sqrt(5.0 / 36 / 1000)));
    }
}
