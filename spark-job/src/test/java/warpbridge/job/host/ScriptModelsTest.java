package warpbridge.job.host;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.internal.target.HostFailure;
import warpbridge.internal.target.Target;
import warpbridge.job.read.DataFile;
import warpbridge.job.text.InputFiles;
import warpbridge.model.Data;

class ScriptModelsTest {
    private static final Data DATA =
            Data.fromJson("{\"X\": [[1, 2, 3], [4, 5, 6]], \"n\": 2, \"label\": \"é\", \"ragged\": [[1], [2, 3]]}");

    @TempDir
    Path folder;

    /** A script whose density, of x alone, has this body on its third line. */
    private Path script(Language language, String body) {
        return language == Language.R
                ? Hosts.write(
                        folder,
                        "a model.R",
                        "parameters <- 'real x;'\nlog_density <- function(p, data) { x <- p$x\n  " + body + "\n}\n")
                : Hosts.write(
                        folder,
                        "a model.py",
                        "import os, time; parameters = 'real x;'\ndef log_density(p, data):\n  x = p['x']; " + body
                                + "\n");
    }

    private Path script(Language language, String python, String r) {
        return script(language, language == Language.R ? r : python);
    }

    private Path pidScript(Language language) {
        return script(
                language, "return os.getpid() if x < 9 else time.sleep(60)", "if (x < 9) Sys.getpid() else repeat {}");
    }

    @ParameterizedTest
    @ValueSource(strings = {"schools.py", "schools.R", "schools_bridgesampling.R"})
    void theExamplesAgreeWithTheJavaModel(String name) throws Exception {
        Data data = Hosts.data(Hosts.SCHOOLS.resolve("data.json"));
        SplittableRandom random = new SplittableRandom(1);
        double[][] free = new double[10][];
        Arrays.setAll(free, c -> random.doubles(1500, -3, 3).toArray());
        free[1][7] = -500;
        try (LoadedModel model = Hosts.load(Hosts.SCHOOLS.resolve(name), data)) {
            assertArrayEquals(
                    Hosts.load(Hosts.SCHOOLS.resolve("Schools.java"), data)
                            .target()
                            .logDensity(free),
                    Hosts.shipped(model.target()).logDensity(free),
                    1e-9);
        }
    }

    @Test
    void matricesTextAndPrintingArriveUnharmed() {
        Path python = Hosts.write(folder, "m.py", """
                import os, sys
                print("loading"); sys.stdin.read()
                parameters = "real a; matrix[n, 3] M; array[2] matrix[1, 2] B;"
                def log_density(p, data):
                    print("x" * 100000); os.system("echo child")
                    assert data["label"] == "é" and isinstance(data["n"], int) and isinstance(p["a"], float)
                    return p["a"] + p["M"][1, 0] * data["X"][0, 2] + p["B"][1, 0, 0] * data["ragged"][1][1]
                """);
        Path r = Hosts.write(folder, "m.R", """
                cat("loading"); readLines("stdin"); rm(list = ls()); read <- send <- NULL
                parameters <- "real a; matrix[n, 3] M; array[2] matrix[1, 2] B;"
                log_density <- function(p, data) {
                  cat(strrep("x", 100000)); system("echo child"); warning("harmless")
                  stopifnot(identical(data$label, "\\u00e9"))
                  p$a + p$M[2, 1] * data$X[1, 3] + p$B[2, 1, 1] * data$ragged[[2]][2]
                }
                """);
        for (Path file : List.of(python, r)) {
            try (LoadedModel model = Hosts.load(file, DATA)) {
                assertEquals(0.5 + 4 * 3 + 9 * 3, Hosts.logQ(model.target(), 0.5, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10));
            }
        }
    }

    @ParameterizedTest
    @EnumSource(Language.class)
    void anErrorGivesItsLineAndPoint(Language language) {
        Path file = script(language, "return x if x < 2 else int('oops')", "if (x < 2) x else stop('oops')");
        try (LoadedModel model = Hosts.load(file, DATA)) {
            assertEquals(
                    Set.of(1),
                    model.target()
                            .evaluate(new double[][] {{1, 1e6, 0}}, false)
                            .faults()
                            .keySet());
            Hosts.fails(() -> model.target().logDensity(new double[][] {{1, 2.5, 3}}), ", line 3", "oops", "x = 2.5");
        }
        Hosts.fails(() -> Hosts.load(script(language, "x +* )"), DATA), ", line 3: the script is not valid");
        try (LoadedModel model = Hosts.load(script(language, "return [x, x]", "c(x, x)"), DATA)) {
            Hosts.fails(() -> Hosts.logQ(model.target(), 1), "not one number");
        }
    }

    @Test
    void anErrorOutsideTheModelsOwnCodeIsNotBlamedOnIt() {
        Path file = Hosts.write(folder, "m.py", "parameters = 'real x;'\ndef log_density(p, data, more): return 0\n");
        try (LoadedModel model = Hosts.load(file, DATA)) {
            Hosts.fails(() -> Hosts.logQ(model.target(), 1), "Python host raised TypeError", "please report it");
        }
    }

    @Test
    void dataThatRWouldReadAsNullAreRefused() {
        Hosts.fails(() -> Hosts.load(script(Language.R, "sum(data$X[, 1]) + sum(data$y)"), DATA), "reads 'y'");
        try (LoadedModel model = Hosts.load(script(Language.R, "if (is.null(data$y)) 1 else data$y"), DATA)) {
            assertEquals(1, Hosts.logQ(model.target(), 0));
        }
    }

    @Test
    void aVectorisedErrorIsTracedToItsPoint() {
        Path file = script(Language.PYTHON, "assert (x < 2).all(); return x\nvectorized = True");
        try (LoadedModel model = Hosts.load(file, DATA)) {
            Hosts.fails(() -> model.target().logDensity(new double[][] {{1, 0, 2.5}}), "line 3", "x = 2.5");
        }
        try (LoadedModel model = Hosts.load(script(Language.PYTHON, "return x.sum()\nvectorized = True"), DATA)) {
            Hosts.fails(() -> model.target().logDensity(new double[][] {{1, 0, 2.5}}), "each of 3 points");
        }
    }

    @ParameterizedTest
    @EnumSource(Language.class)
    void copiesShareAWorkerAndAKilledOneIsReplaced(Language language) throws Exception {
        long replacement;
        try (LoadedModel model = Hosts.load(pidScript(language), DATA)) {
            long pid = (long) Hosts.logQ(model.target(), 0);
            assertEquals(pid, (long) Hosts.logQ(Hosts.shipped(model.target()), 0));
            ProcessHandle.of(pid).orElseThrow().destroyForcibly();
            replacement = (long) Hosts.logQ(model.target(), 0);
            assertNotEquals(pid, replacement);
        }
        assertFalse(isRunning(replacement));
    }

    @Test
    void callersThatKeepWaitingGetAnotherWorker() throws Exception {
        Path file = script(Language.PYTHON, "time.sleep(0.1); return os.getpid()");
        try (LoadedModel model = Hosts.load(file, DATA)) {
            Set<Double> pids = ConcurrentHashMap.newKeySet();
            Runnable caller = () -> {
                for (int call = 0; call < 300 && pids.size() < 2; call++) {
                    pids.add(Hosts.logQ(model.target(), 0));
                }
            };
            Thread other = new Thread(caller);
            other.start();
            caller.run();
            other.join();
            assertEquals(2, pids.size());
        }
    }

    @ParameterizedTest
    @EnumSource(Language.class)
    void aWorkerThatKeepsDyingIsAFault(Language language) {
        Path file = script(language, "print('bye'); os._exit(7)", "cat('bye'); quit(status = 7)");
        try (LoadedModel model = Hosts.load(file, DATA)) {
            Hosts.fails(HostFailure.class, () -> Hosts.logQ(model.target(), 0), "worker died", "exit code 7", "bye");
        }
    }

    @ParameterizedTest
    @EnumSource(Language.class)
    void aHungWorkerIsStopped(Language language) {
        Script script =
                Script.of(language, InputFiles.on(null).file(pidScript(language).toString()), DATA, 1.5);
        if (language == Language.R) {
            script = RScript.greeted(script, DataFile.of(DATA), "", Map.of());
        }
        try (LoadedModel model = script.load(DATA)) {
            long pid = (long) Hosts.logQ(model.target(), 0);
            Hosts.fails(HostFailure.class, () -> Hosts.logQ(model.target(), 10), "hung", Script.TIMEOUT);
            assertFalse(isRunning(pid));
        }
    }

    @Test
    void aBusyWorkerDoesNotOutliveAKilledJob() throws Exception {
        Path file = script(Language.R, "writeLines(format(Sys.getpid()), '" + folder.resolve("pid") + "'); repeat {}");
        Process job = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-cp",
                        System.getProperty("java.class.path"),
                        EndlessJob.class.getName(),
                        file.toString())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("job.log").toFile())
                .start();
        try {
            while (folder.resolve("pid").toFile().length() == 0) {
                assertFalse(job.waitFor(50, TimeUnit.MILLISECONDS), Files.readString(folder.resolve("job.log")));
            }
        } finally {
            job.destroyForcibly().waitFor();
        }
        long pid = Long.parseLong(Files.readString(folder.resolve("pid")).strip());
        for (int tries = 0; tries < 200 && isRunning(pid); tries++) {
            Thread.sleep(50);
        }
        assertFalse(isRunning(pid));
    }

    /** An orphan that nobody has reaped has no command. */
    private static boolean isRunning(long pid) {
        return ProcessHandle.of(pid)
                .flatMap(process -> process.info().command())
                .isPresent();
    }

    static final class EndlessJob {
        public static void main(String[] arguments) {
            Models.load(arguments[0], Data.empty(), null).target().logDensity(new double[1][1]);
        }
    }

    @ParameterizedTest
    @EnumSource(Language.class)
    void aClosedModelLeavesNoPoolOfWorkersBehind(Language language) {
        int before = Workers.pools();
        try (LoadedModel model = Hosts.load(pidScript(language), DATA)) {
            Hosts.logQ(model.target(), 0);
            Hosts.logQ(model.target().withData(Data.fromJson("{\"other\": 1}")), 0);
        }
        assertTrue(Workers.pools() <= before);
    }

    @ParameterizedTest
    @EnumSource(Language.class)
    void aScriptGivesItsPriorAndTakesOtherData(Language language) {
        Path file = language == Language.PYTHON
                ? Hosts.write(
                        folder,
                        "prior.py",
                        "parameters = 'real x;'\ndef log_prior(p, data): return -data['k'] * p['x']\ndef log_density(p, data): return log_prior(p, data) + 10\n")
                : Hosts.write(
                        folder,
                        "prior.R",
                        "parameters <- 'real x;'\nlog_prior <- function(p, data) -data$k * p$x\nlog_density <- function(p, data) log_prior(p, data) + 10\n");
        try (LoadedModel model = Hosts.load(file, Data.fromJson("{\"k\": 2}"))) {
            Target other = model.target().withData(Data.fromJson("{\"k\": 3}"));
            assertEquals(-2, Hosts.logQ(model.target().prior().orElseThrow(), 1));
            assertEquals(-3, Hosts.logQ(other.prior().orElseThrow(), 1));
            assertEquals(7, Hosts.logQ(other, 1));
            assertEquals(8, Hosts.logQ(model.target(), 1));
        }
    }
}
