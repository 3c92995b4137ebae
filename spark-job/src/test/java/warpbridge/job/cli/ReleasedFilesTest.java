package warpbridge.job.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import warpbridge.internal.json.Json;
import warpbridge.job.report.Node;

/** Each folder under {@code released} was written by the commit that it is named after. The constants are those of the examples' README. */
class ReleasedFilesTest {
    private static final Path RELEASED = Path.of("src/test/resources/released");

    @TempDir
    Path work;

    @ParameterizedTest
    @CsvSource({"4bcd871, schools, Schools, -31.31135", "f2acdbb, turtles, Turtles, -156.720"})
    void aSavedMixtureIsStillUsed(String commit, String example, String model, double truth) {
        Path mixture = RELEASED.resolve(commit).resolve(example).resolve("mixture.json");
        Run run = Run.of(
                work, "estimate", Run.example(example, model, ""), "--mixture", mixture, "--max-evaluations", 12_000);
        assertEquals(truth, run.number("estimate"), 0.02);
        assertEquals("ok", run.get("verdict"));
    }

    @Test
    void savedResultsAreStillCompared() {
        Run run = Run.of(work, "compare", RELEASED.resolve("4bcd871/schools"), RELEASED.resolve("f2acdbb/turtles"));
        assertEquals(
                -156.7200 + 31.3060, new Node(run.get()).list("models").get(1).number("log_bayes_factor"), 1e-4);
        Run.of(null, "compare", RELEASED.resolve("f2acdbb/states"), RELEASED.resolve("f2acdbb/turtles"))
                .assertRefused("this is a ratio");
    }

    @Test
    void aResultOfManyStatesKeepsEveryField() throws IOException {
        Path values = RELEASED.resolve("f2acdbb/states/values.csv");
        Node then = new Node(Json.read(Files.readString(values.resolveSibling("result.json")), "result.json"));
        Node now = new Node(Run.of(work, "bridge", "--values", values).get());
        assertTrue(now.entries().keySet().containsAll(then.entries().keySet()));
        assertEquals(
                then.list("states").get(2).entries().keySet(),
                now.list("states").get(2).entries().keySet());
        assertEquals(then.number("estimate"), now.number("estimate"), 1e-9);
    }
}
