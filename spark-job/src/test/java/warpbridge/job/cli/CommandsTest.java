package warpbridge.job.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.internal.json.Json;

class CommandsTest {
    private static final List<String> MODEL = List.of("--model", Normal.class.getName());

    @TempDir
    Path work;

    private Path draws;
    private int runs;

    @BeforeEach
    void writeDraws() throws IOException {
        draws = Files.write(work.resolve("it's draws.csv"), Normal.table(2000, 1));
    }

    @AfterEach
    void mendTheModel() {
        Normal.CALLS_LEFT.set(Long.MAX_VALUE);
    }

    private Path fresh() {
        return work.resolve("out-" + runs++);
    }

    private Run estimate(Object... options) {
        return estimateInto(fresh(), options);
    }

    private Run estimateInto(Path out, Object... options) {
        return Run.of(out, "estimate", "--draws", draws, MODEL, List.of(options));
    }

    private Path file(String name, String text) throws IOException {
        return Files.writeString(work.resolve(name), text);
    }

    @Test
    void writesEveryFieldOfTheStoredSample() throws IOException {
        Run run = estimate();
        run.assertNear(Normal.LOG_CONSTANT);
        try (InputStream in = getClass().getResourceAsStream("result-format-1.json")) {
            assertSameFields(Json.read(new String(in.readAllBytes(), StandardCharsets.UTF_8), "sample"), run.get(), "");
        }
        assertTrue(Files.readString(run.folder().resolve("report.html")).contains("<html"));
        assertTrue(run.out().startsWith("log c         1.83"), run.out());
    }

    private static void assertSameFields(Object sample, Object actual, String path) {
        if (sample instanceof Map<?, ?> fields) {
            fields.forEach((key, value) -> {
                assertTrue(((Map<?, ?>) actual).containsKey(key), path + "." + key);
                assertSameFields(value, ((Map<?, ?>) actual).get(key), path + "." + key);
            });
        } else if (sample instanceof List<?> items && !items.isEmpty()) {
            assertSameFields(items.get(0), ((List<?>) actual).get(0), path + "[0]");
        } else if (sample != null && actual != null) {
            assertEquals(sample.getClass(), actual.getClass(), path);
        }
    }

    @Test
    void onlyAnotherSeedChangesTheAnswer() throws IOException {
        double first = estimate().number("estimate");
        assertEquals(first, estimate().number("estimate"));
        assertNotEquals(first, estimate("--seed", 2).number("estimate"));
        assertEquals(
                first + 1e5,
                estimate("--data", file("d.json", "{\"shift\": 1e5}")).number("estimate"),
                1e-6);
    }

    @Test
    void credentialsStayOutOfTheResultAndTheReport() throws IOException {
        Run run = estimate(
                "--conf", "spark.hadoop.fs.s3a.secret.key=sesame", "--conf=spark.x=ftp://me:sesame@localhost/x");
        assertTrue(run.get("run", "command").toString().contains("secret.key=***"));
        for (String name : List.of("result.json", "report.html")) {
            assertFalse(Files.readString(run.folder().resolve(name)).contains("sesame"), name);
        }
    }

    @Test
    void optionsWinOverTheFileAndTheFileOverThePreset() throws IOException {
        Path settings = file(
                "job.conf",
                "\uFEFF# note\r\npreset = paper\r\ncomponents:\u00a0'3' # K\r\nthin 2 # half\r\nseed=5\r\nvia = direct\r\n");
        Run run = estimate("--config", settings, "--seed", 7, "--covariance", "full");
        run.assertNear(Normal.LOG_CONSTANT);
        assertEquals(
                List.of("warp-u", 3L, 1000L, 7L),
                Stream.of("method", "components", "draws", "seed").map(run::get).toList());
        assertEquals("full", run.get("choice", "covariance"));

        for (String shipped : List.of("job.conf", "paper.conf")) {
            estimate("--config", Path.of("..", "conf", shipped)).assertNear(Normal.LOG_CONSTANT);
        }
        estimate("--config", file("a.conf", "\ncomponnets = 3"))
                .assertRefused("a.conf, line 2", "Did you mean components?");
        estimate("--config", file("b.conf", "method = warp-9")).assertRefused("b.conf, line 1", "warp-u");
        estimate("--config", file("c.conf", "seed = 1\nseed = 2")).assertRefused("c.conf, line 2", "twice");
    }

    @Test
    void usesASavedMixtureAndAnIndependentFitSet() throws IOException {
        Path other = Files.write(work.resolve("other.csv"), Normal.table(2000, 2));
        Run fitted = estimate("--fit-on", other, "--components", 2);
        fitted.assertNear(Normal.LOG_CONSTANT);
        Path mixture = fitted.folder().resolve("mixture.json");
        Run again = estimateInto(fitted.folder(), "--mixture", mixture);
        again.assertNear(Normal.LOG_CONSTANT);
        assertEquals(2L, again.get("components"));
        assertTrue(Files.exists(mixture));
    }

    @ParameterizedTest
    @CsvSource({"separate, none", "direct, local[2]"})
    void ratioFindsAShift(String via, String master) throws IOException {
        Path other = Files.write(work.resolve("other.csv"), Normal.table(2000, 2));
        Run run = Run.of(
                fresh(),
                "ratio",
                "--draws",
                draws,
                MODEL,
                "--data",
                file("d.json", "{\"shift\": 3}"),
                "--other-draws",
                other,
                "--other-model",
                Normal.class.getName(),
                "--via",
                via,
                "--master",
                master);
        run.assertNear(3);
        assertEquals("log_ratio", run.get("quantity"));
    }

    /** Two unit normals, a distance apart, with log q1 raised by 2. */
    private Path values(double distance) throws IOException {
        Random random = new Random(3);
        List<String> lines = new ArrayList<>(List.of("source,log_q1,log_q2"));
        for (int i = 0; i < 4000; i++) {
            double x = random.nextGaussian() + i % 2 * distance;
            lines.add((1 + i % 2) + "," + (2 - x * x / 2) + "," + -(x - distance) * (x - distance) / 2);
        }
        return Files.write(work.resolve("values.csv"), lines);
    }

    @Test
    void bridgeExitsWithThreeWhenTheSamplesDoNotMeet() throws IOException {
        Run near = Run.of(fresh(), "bridge", "--values", values(1));
        near.assertNear(2);
        assertEquals(
                near.number("estimate"),
                Run.of(fresh(), "bridge", "--values", values(1), "--master", "local[2]")
                        .number("estimate"),
                1e-9);

        Run far = Run.of(fresh(), "bridge", "--values", values(40));
        assertEquals(Faults.UNRELIABLE, far.code());
        assertEquals("unreliable", far.get("verdict"));
        assertTrue(far.out().contains("do not use this number"), far.out());
    }

    @Test
    void sampleWritesDrawsThatEstimateReads() {
        Run run = Run.of(
                fresh(),
                "sample",
                MODEL,
                "--walkers",
                4,
                "--stages",
                4,
                "--region",
                "-9:9",
                "--energy-bins",
                "0.5:6:5");
        run.assertNear(Normal.LOG_CONSTANT);
        assertTrue(run.out().contains("Wang-Landau"), run.out());
        draws = run.folder().resolve("draws.csv");
        estimateInto(run.folder()).assertNear(Normal.LOG_CONSTANT);
        Run.of(fresh(), "sample", MODEL, "--region", "1,2").assertRefused("LO:HI");
    }

    @Test
    void sparkSortsRowsThatAreOutOfOrder() throws IOException {
        double ordered = estimate().number("estimate");
        List<String> lines = Normal.table(2000, 1);
        Collections.shuffle(lines.subList(1, lines.size()), new Random(4));
        Files.write(draws, lines);
        assertEquals(ordered, estimate("--master", "local[2]").number("estimate"), 1e-9);
    }

    @ParameterizedTest
    @ValueSource(strings = {"none", "local[2]"})
    void namesThePlaceOfEachFault(String master) throws IOException {
        Object[] engine = {"--master", master};
        estimate("--master", master, "--auxiliary-draws", 40_000, "--data", file("d.json", "{\"nan_above\": 3.9}"))
                .assertRefused("NaN", "x = ");
        estimate("--master", master, "--burn-in", 990).assertRefused("too few draws");
        Normal.CALLS_LEFT.set(3000);
        estimate(engine).assertRefused("out of calls", "Normal.java");
        mendTheModel();

        List<String> lines = Normal.table(2000, 1);
        lines.set(700, "1,699,oops,1");
        Files.write(draws, lines);
        estimate(engine).assertRefused("it's draws.csv, line 701", "oops");
        lines.set(700, "1,699,0,-2");
        Files.write(draws, lines);
        estimate(engine).assertRefused("it's draws.csv, line 701", "s ");
        lines.set(0, "chain,draw,x,sigma");
        Files.write(draws, lines);
        estimate(engine).assertRefused("no column for s");
        Files.delete(draws);
        estimate(engine).assertRefused("it's draws.csv", "no such file");
        Run.of(
                        fresh(),
                        "estimate",
                        "--draws",
                        draws,
                        "--model",
                        file("Broken.java", "class Broken {\n int x }"),
                        List.of(engine))
                .assertRefused("Broken.java", "2");
    }

    @Test
    void aFailedRunSetsTheEarlierResultAside() {
        Path out = fresh();
        for (List<Object> fault : List.<List<Object>>of(List.of("--data", "absent.json"), List.of("--sede", 2))) {
            estimateInto(out).assertNear(Normal.LOG_CONSTANT);
            estimateInto(out, fault.toArray()).assertRefused("earlier");
        }
        assertTrue(Files.exists(out.resolve("earlier/1/result.json"))
                && Files.exists(out.resolve("earlier/2/result.json")));
    }

    private Path interrupted(long calls) {
        Path out = fresh();
        Normal.CALLS_LEFT.set(calls);
        estimateInto(out).assertRefused("out of calls");
        mendTheModel();
        return out;
    }

    @Test
    void resumesOnlyFromItsOwnCheckpoints() throws IOException {
        Run whole = estimate();
        long most = (Long) whole.get("evaluations") - 1;
        Run resumed = estimateInto(interrupted(most));
        assertNotEquals(List.of(), resumed.get("run", "resumed"));
        assertTrue(Long.MAX_VALUE - Normal.CALLS_LEFT.get() < most);
        for (String field : List.of("estimate", "standard_error", "evaluations")) {
            assertEquals(whole.number(field), resumed.number(field), 1e-10, field);
        }

        assertEquals(List.of(), estimateInto(interrupted(most), "--seed", 2).get("run", "resumed"));
        assertEquals(List.of(), estimateInto(interrupted(most), "--burn-in", 1).get("run", "resumed"));
        assertEquals(
                List.of(),
                estimateInto(interrupted(most), "--data", file("d.json", "{\"shift\": 1}"))
                        .get("run", "resumed"));

        // Other draws in a file of the same name, size and modification time.
        Path out = interrupted(most);
        FileTime time = Files.getLastModifiedTime(draws);
        String text = Files.readString(draws);
        int digit = text.length() - 5;
        Files.writeString(
                draws, text.substring(0, digit) + (text.charAt(digit) == '1' ? '2' : '1') + text.substring(digit + 1));
        Files.setLastModifiedTime(draws, time);
        assertEquals(List.of(), estimateInto(out).get("run", "resumed"));
    }

    @Test
    void explainsBadUsage() {
        Run.of(null).assertRefused("Usage", "estimate");
        Run.of(null, "estimat").assertRefused("Did you mean estimate?");
        Run.of(fresh(), "estimate", "--drwas", draws, MODEL).assertRefused("Did you mean --draws?");
        estimate("--burnin", 5).assertRefused("Did you mean --burn-in?");
        estimate("--method", "warp-9").assertRefused("--method", "stochastic-warp-u");
        estimate("--components", 0).assertRefused("--components");
        estimate("--max-evaluations", 1.5).assertRefused("not a whole number");
        estimate("--base", "cauchy").assertRefused("t:NU");
        estimate("--master", "lokal").assertRefused("--master lokal");
    }

    @Test
    void everyCommandHasHelpWithAnExampleAndIsInTheManual() throws IOException {
        String manual = Files.readString(Path.of("..", "docs", "options.md"));
        String completion = Run.of(null, "completion").out();
        Main.commandLine("").getSubcommands().forEach((name, command) -> {
            if (!"help".equals(name)) {
                assertTrue(
                        Run.of(null, name, "--help").out().matches("(?s).*Example.*warpbridge " + name + ".*"), name);
                command.getCommandSpec().options().forEach(option -> {
                    assertTrue(manual.contains("`" + option.longestName()), option.longestName());
                    assertTrue(completion.contains(option.longestName()), option.longestName());
                });
            }
        });
        assertTrue(Run.of(null, "--version").out().matches("warpbridge \\d+\\.\\d+\\.\\d+\\s+"));
    }

    @ParameterizedTest
    @CsvSource({"28, Infinity, y holds an infinite value", ":8, ':\"8\"', without quotes"})
    void faultsOfTheDataAreNotBlamedOnTheDraws(String from, String to, String words, @TempDir Path own)
            throws IOException {
        String data =
                Files.readString(Run.EXAMPLES.resolve("schools/data.json")).replace(from, to);
        Run.of(
                        own.resolve("out"),
                        "estimate",
                        Run.example("schools", "Schools", "").subList(0, 4),
                        "--data",
                        Files.writeString(own.resolve("data.json"), data))
                .assertRefused(words);
    }
}
