package warpbridge.job.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import warpbridge.model.Data;

/** 25 heavy-tailed modes in ten dimensions, whose constant is 7.25 by construction. */
class SkewTModesTest {
    private static final double TRUTH = 7.25;
    private static final Path FOLDER = Run.EXAMPLES.resolve("skewt");
    private static final List<Object> MODEL =
            List.of("--model", FOLDER.resolve("SkewT.java"), "--data", FOLDER.resolve("data.json"));

    @TempDir
    Path work;

    @Test
    void samplingFindsEveryMode() {
        Run run = Run.of(work, "sample", MODEL);
        run.assertNear(TRUTH);
        assertEquals("ok", run.get("verdict"), run.out());
        assertEquals(25, run.number("wang_landau", "modes"));
        assertTrue(run.number("standard_error") < 0.005 && run.number("evaluations") < 1e7, run.out());
    }

    @Test
    void aSearchAddsTheHalfThatTheDrawsLack() throws IOException {
        double[][] centres =
                Data.fromJson(Files.readString(FOLDER.resolve("data.json"))).matrix("xi", 25, 10);
        List<String> rows = Files.readAllLines(FOLDER.resolve("draws/draws.csv"));
        List<String> kept = new ArrayList<>(rows.subList(0, 1));
        for (String row : rows.subList(1, rows.size())) {
            double[] x = Arrays.stream(row.split(","))
                    .skip(1)
                    .mapToDouble(Double::parseDouble)
                    .toArray();
            int nearest = IntStream.range(0, 25)
                    .boxed()
                    .min(Comparator.comparingDouble(k -> MathArrays.distance(x, centres[k])))
                    .orElseThrow();
            if (nearest % 2 == 0) {
                kept.add(row);
            }
        }
        Path draws = Files.write(work.resolve("half.csv"), kept);
        Run run = Run.of(work.resolve("out"), "estimate", "--draws", draws, MODEL, "--search-modes");
        run.assertNear(TRUTH);
        assertTrue(run.number("standard_error") < 0.005, run.out());
        assertTrue(run.out().contains("[mode-missed]: The draws lack 12 modes"), run.out());
        // The rows that were left out measure the same share. Each figure rests on at least 5,000 effective draws.
        assertEquals(
                1 - (kept.size() - 1.0) / (rows.size() - 1),
                run.number("mode_search", "missed_share"),
                4 * Math.sqrt(2 * 0.25 / 5000));
        assertTrue(Files.readString(run.folder().resolve("report.html")).contains("found 25 modes"));
    }

    @Test
    void narrowModesAreNotTakenForTheClumpsOfAShuffledChain() {
        for (int seed = 1; seed <= 4; seed++) {
            Run run = Run.of(
                    work.resolve("out" + seed),
                    "estimate",
                    "--draws",
                    FOLDER.resolve("draws"),
                    MODEL,
                    List.of(
                            "--preset",
                            "paper",
                            "--restarts",
                            2,
                            "--method",
                            "mix",
                            "--components",
                            25,
                            "--thin",
                            4,
                            "--seed",
                            seed));
            run.assertNear(TRUTH);
            assertFalse(run.out().contains("shuffled-rows"), run.out());
        }
    }
}
