package warpbridge.job.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import warpbridge.internal.json.Json;
import warpbridge.job.report.Node;

class CompareCommandTest {
    @TempDir
    Path folder;

    private Path first;
    private Path second;

    @BeforeEach
    void writeEstimates() throws IOException {
        first = estimate("one/fit [1]", -10, "ok");
        second = estimate("two/fit [1]", -10 + Math.log(3), "ok");
    }

    private Path estimate(String name, double estimate, String verdict) throws IOException {
        Path place = Files.createDirectories(folder.resolve(name));
        Files.writeString(
                place.resolve("result.json"),
                Json.write(Map.of(
                        "format",
                        1,
                        "quantity",
                        "log_constant",
                        "estimate",
                        estimate,
                        "standard_error",
                        0.01,
                        "verdict",
                        verdict)));
        return place;
    }

    @Test
    void writesTheStoredFormatATableAndAReport() throws IOException {
        Run run = Run.of(
                folder.resolve("out"),
                "compare",
                first + "/",
                second.resolve("result.json"),
                "--name",
                "a",
                "--name",
                "b");
        assertEquals(1L, run.get("format"));
        Map<?, ?> model = (Map<?, ?>) ((List<?>) run.get("models")).get(1);
        assertEquals(
                List.of(
                        "name",
                        "directory",
                        "estimate",
                        "standard_error",
                        "log_marginal_likelihood",
                        "log_marginal_likelihood_error",
                        "log_bayes_factor",
                        "log_bayes_factor_error",
                        "prior",
                        "probability",
                        "probability_error",
                        "probability_interval",
                        "rank",
                        "verdict"),
                List.copyOf(model.keySet()));
        assertEquals(Math.log(3), (Double) model.get("log_bayes_factor"), 1e-12);
        assertEquals(0.75, (Double) model.get("probability"), 1e-12);
        assertTrue(run.out().contains("The Bayes factor of b over a is 3.00 (95% interval 2.92 to 3.08)"), run.out());
        assertTrue(Files.readString(folder.resolve("out/report.html")).contains("0.7500 ± 0.0027"));
    }

    @Test
    void namesEqualFoldersByTheirPathsAndPrintsJson() {
        Run run = Run.of(null, "compare", first, second, "--json", "--prior", "0.9,0.1");
        Node model = new Node(Json.read(run.out(), "output")).list("models").get(0);
        assertEquals(first.toString(), model.text("name"));
        assertEquals(0.75, model.number("probability"), 1e-12);
    }

    @Test
    void anUnreliableInputGivesAResultAndExitCodeThree() throws IOException {
        Run run = Run.of(folder.resolve("out"), "compare", first, estimate("bad", -3, "unreliable"));
        assertEquals(Faults.UNRELIABLE, run.code());
        assertEquals("unreliable", run.get("verdict"));
    }

    @Test
    void refusesWhatCannotBeCompared() throws IOException {
        Path out = folder.resolve("out");
        Run.of(out, "compare", first).assertRefused("two or more");
        Run.of(out, "compare", first, folder.resolve("absent")).assertRefused("absent", "no such folder");
        Run.of(out, "compare", first, folder).assertRefused("no run has finished here");
        Run.of(out, "compare", first, second, "--name", "a").assertRefused("1 name for 2 folders");
        Run.of(out, "compare", first, second, "--prior", "1").assertRefused("1 value for 2 models");
        Files.writeString(second.resolve("result.json"), "{\"format\": 1, \"esti");
        Run.of(out, "compare", first, second).assertRefused("result.json, line 1");
    }

    @Test
    void neverWritesOverAnEstimate() throws IOException {
        Path link = Files.createSymbolicLink(folder.resolve("link"), first);
        Run.of(null, "compare", first, second, "--out", link).assertRefused("holds one of the estimates");
        assertEquals(0, Run.of(null, "compare", first, second).code());
    }
}
