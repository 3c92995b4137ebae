package warpbridge.job.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.scheduler.SparkListenerExecutorRemoved;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands in a JVM whose Spark session belongs to someone else, as on a managed platform. */
class RunningSessionTest {
    private static final List<String> MODEL =
            List.of("--model", Normal.class.getName(), "--components", "1", "--max-evaluations", "5000");

    @TempDir
    static Path folder;

    private static SparkSession spark;
    private static Path draws;

    @BeforeAll
    static void start() throws IOException {
        org.apache.logging.log4j.core.config.Configurator.setRootLevel(org.apache.logging.log4j.Level.OFF);
        spark = SparkSession.builder()
                .master("local[2]")
                .config("spark.driver.host", "127.0.0.1")
                .config("spark.ui.enabled", false)
                .config("spark.sql.warehouse.dir", folder.resolve("warehouse").toString())
                .getOrCreate();
        draws = Files.write(folder.resolve("draws.csv"), Normal.table(1000, 1));
        spark.read()
                .option("header", true)
                .schema("chain int, draw int, x double, s double")
                .csv(draws.toString())
                .createOrReplaceTempView("samples");
    }

    @AfterAll
    static void stop() {
        spark.stop();
    }

    @Test
    void aTableGivesTheAnswerOfItsFileAndTheSessionRunsOn() {
        spark.sparkContext().setJobDescription("the host's");
        List<String> cuts = List.of("--burn-in", "20", "--thin", "2");
        Run file = Run.of(folder.resolve("file"), "estimate", "--draws", draws, MODEL, cuts);
        Run table = Run.of(folder.resolve("table"), "estimate", "--table", "samples", MODEL, cuts);
        table.assertNear(Normal.LOG_CONSTANT);
        assertEquals(480, table.number("draws"));
        assertEquals(file.number("estimate"), table.number("estimate"), 1e-9);
        assertEquals("spark local[2]", file.get("run", "engine"));
        assertEquals("the host's", spark.sparkContext().getLocalProperty("spark.job.description"));
        assertEquals(7, spark.range(7).count());
    }

    @Test
    void aRatioTakesATableOnEitherSide() {
        List<Object> other = List.of("--other-table", "samples", "--other-model", Normal.class.getName());
        Run.of(folder.resolve("ratio"), "ratio", "--draws", draws, MODEL, other).assertNear(0);
    }

    @Test
    void whatNamesNoTableIsRefused() {
        Path out = folder.resolve("refused");
        Run.of(out, "estimate", "--table", "absent", MODEL).assertRefused("--table absent", "cannot be found");
        Run.of(out, "estimate", "--table", "samples; DROP VIEW samples", MODEL).assertRefused("cannot open it");
        Run.of(out, "estimate", "--table", "samples", "--draws", draws, MODEL).assertRefused("either");
        Run.of(out, "estimate", MODEL).assertRefused("--draws", "missing");
        Run.of(out, "check", "--table", "samples", MODEL).assertRefused("only files");
    }

    @Test
    void aFailureIsThrownSinceTheProcessIsNotOurs() {
        RuntimeException fault = assertThrows(RuntimeException.class, () -> Main.main(new String[] {"estimat"}));
        assertTrue(fault.getMessage().matches("(?s)exit code 2: .*Did you mean estimate.*"), fault.getMessage());
    }

    @Test
    void aLostExecutorIsReportedAndAnIdleOneIsNot() {
        List<String> notices = new ArrayList<>();
        LostExecutors listener = new LostExecutors(notices::add);
        listener.onExecutorRemoved(new SparkListenerExecutorRemoved(0, "1", "Executor killed by driver."));
        listener.onExecutorRemoved(new SparkListenerExecutorRemoved(0, "2", "Command exited with code 137"));
        assertEquals(1, notices.size());
        assertTrue(notices.get(0).matches(".*executor 2 was lost.*137"), notices.get(0));
    }

    @ParameterizedTest
    @ValueSource(strings = {"chain, draw, ", ""})
    void aTableResumesOnlyWhileEveryValueIsTheSame(String keys) throws IOException {
        assertTrue(resumes(keys + "x", keys + "x"));
        assertFalse(resumes(keys + "x", keys + "IF(draw = 77, x + 1e-9, x) AS x"));
    }

    private static boolean resumes(String before, String after) throws IOException {
        Path out = Files.createTempDirectory(folder, "resumed");
        spark.sql("SELECT " + before + ", s FROM samples").createOrReplaceTempView("changing");
        Normal.CALLS_LEFT.set(3000);
        try {
            Run.of(out, "estimate", "--table", "changing", MODEL).assertRefused("out of calls");
        } finally {
            Normal.CALLS_LEFT.set(Long.MAX_VALUE);
        }
        spark.sql("SELECT " + after + ", s FROM samples").createOrReplaceTempView("changing");
        Run run = Run.of(out, "estimate", "--table", "changing", MODEL);
        run.assertNear(Normal.LOG_CONSTANT);
        return !((List<?>) run.get("run", "resumed")).isEmpty();
    }
}
