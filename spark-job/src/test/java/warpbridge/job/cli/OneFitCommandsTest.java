package warpbridge.job.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Expected values are the closed forms of {@link Effect}. */
class OneFitCommandsTest {
    @TempDir
    Path work;

    private List<Object> inputs(double width, String data) throws IOException {
        Path folder = Files.createTempDirectory(work, "inputs");
        return List.of(
                "--model", Effect.class.getName(),
                "--draws", Files.write(folder.resolve("draws.csv"), Effect.table(width)),
                "--data", Files.writeString(folder.resolve("data.json"), data));
    }

    @AfterEach
    void mendTheModel() {
        Normal.CALLS_LEFT.set(Long.MAX_VALUE);
    }

    private static Map<?, ?> row(Object rows, int k) {
        return (Map<?, ?>) ((List<?>) rows).get(k);
    }

    private static void assertCovers(double exact, Map<?, ?> row, String field) {
        assertEquals(
                exact,
                ((Number) row.get(field)).doubleValue(),
                4 * ((Number) row.get("standard_error")).doubleValue(),
                row.toString());
    }

    @Test
    void aTestIsTheSameOnSparkAndAfterACrash() throws IOException {
        List<Object> command = List.of("--test", "b = 0", "--test", "a < b");
        List<Object> inputs = inputs(1, "{\"width\": 1}");
        Run whole = Run.of(work.resolve("whole"), "hypotheses", inputs, command);
        assertCovers(
                Effect.logEvidence(0) - Effect.logEvidence(1), row(whole.get("hypotheses"), 0), "log_bayes_factor");
        assertCovers(0, row(whole.get("hypotheses"), 1), "log_bayes_factor");
        assertTrue(Files.readString(whole.folder().resolve("report.html")).contains("a &lt; b"));

        Normal.CALLS_LEFT.set((long) whole.number("evaluations") - 100);
        assertNotEquals(
                0, Run.of(work.resolve("again"), "hypotheses", inputs, command).code());
        mendTheModel();
        Run again = Run.of(work.resolve("again"), "hypotheses", inputs, command, "--master", "local[2]");
        assertFalse(((List<?>) again.get("run", "resumed")).isEmpty());
        for (int k = 0; k < 2; k++) {
            assertEquals(
                    (Double) row(whole.get("hypotheses"), k).get("log_bayes_factor"),
                    (Double) row(again.get("hypotheses"), k).get("log_bayes_factor"),
                    1e-8);
        }
    }

    @Test
    void anotherPriorAndAnotherDatumGiveTheSameEvidence() throws IOException {
        List<Object> inputs = inputs(1, "{\"width\": 1}");
        for (List<String> change : List.of(
                List.of("--vary", "width=0.1,10"),
                List.of("--set-prior", "b ~ normal(0, 0.1)", "--set-prior", "b ~ normal(0, 10)"))) {
            Object points = Run.of(work.resolve(change.get(0)), "sensitivity", inputs, change)
                    .get("points");
            assertCovers(Effect.logEvidence(0.1), row(points, 0), "estimate");
            assertCovers(Effect.logEvidence(10), row(points, 1), "estimate");
        }
        Run.of(work.resolve("bad"), "sensitivity", inputs, "--vary", "widht=1")
                .assertRefused("widht", "nearest names are width");
        Run.of(work.resolve("bad"), "sensitivity", inputs, "--set-prior", "b ~ normal(0, -1)")
                .assertRefused("scale");
    }

    @Test
    void aComparisonUsesTheMarginalLikelihoodAndMindsImproperPriors() throws IOException {
        Run proper = Run.of(work.resolve("proper"), "estimate", inputs(1, "{\"width\": 1}"));
        Run lacking = Run.of(work.resolve("lacking"), "estimate", inputs(1, "{\"width\": 1, \"lacking\": 3}"));
        lacking.assertNear(Effect.logEvidence(1) - 3);
        assertEquals(
                Effect.logEvidence(1),
                lacking.number("log_marginal_likelihood"),
                4 * lacking.number("log_marginal_likelihood_error"));
        assertTrue(
                lacking.out().contains("3.0000 was added")
                        && lacking.get("verdict").equals("ok"),
                lacking.out());
        Run same = Run.of(work.resolve("same"), "compare", proper.folder(), lacking.folder());
        assertEquals(0, ((Number) row(same.get("models"), 1).get("log_bayes_factor")).doubleValue(), 1e-4);

        List<Object> flatInputs = inputs(Double.POSITIVE_INFINITY, "{}");
        Run flat = Run.of(work.resolve("flat"), "estimate", flatInputs);
        Run mixed = Run.of(work.resolve("mixed"), "compare", proper.folder(), flat.folder());
        assertEquals(Faults.UNRELIABLE, mixed.code());
        assertFalse(mixed.out().contains("The Bayes factor of"), mixed.out());
        Run.of(work.resolve("refused"), "hypotheses", flatInputs, "--test", "b = 0")
                .assertRefused("prior of b is improper", "--set-prior");
    }
}
