package warpbridge.job.host;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import warpbridge.internal.draws.Points;
import warpbridge.internal.estimate.BridgedPrior;
import warpbridge.internal.json.Json;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.prior.Prior;
import warpbridge.internal.target.Target;
import warpbridge.job.cli.Main;
import warpbridge.job.read.DataFile;
import warpbridge.job.stan.StanProgram;
import warpbridge.job.text.InputFiles;
import warpbridge.model.Data;

/** A real Stan program, compiled by the job, on draws from CmdStan's own sampler. */
class StanProgramsTest {
    private static final Path PROGRAM = RealStan.PROGRAMS.resolve("seeded.stan");
    private static final Data DATA = Data.fromJson("{\"N\": 2, \"y\": [1, 2.5]}");
    /** Above the largest int, as half of CmdStan's own seeds are. */
    private static final long SEED = 3_000_000_019L;

    @TempDir
    static Path folder;

    private static byte[] library;
    private static Path data;
    private static Path sampler;
    private static Path chain;
    private static Target target;

    @BeforeAll
    static void compileAndSample() throws Exception {
        CompletableFuture<byte[]> compiled = CompletableFuture.supplyAsync(() -> library(PROGRAM));
        data = Hosts.write(folder, "data.json", DATA.toJson());
        sampler = RealStan.sampler("seeded", folder);
        RealStan.sample(sampler, data, SEED, 2, folder.resolve("draws"));
        chain = RealStan.sample(sampler, data, SEED, 1, folder.resolve("draws"));
        library = compiled.join();
        target = Hosts.shipped(load(PROGRAM, chain));
    }

    private static byte[] library(Path program) {
        InputFiles files = InputFiles.on(null);
        return new StanCompiler(CmdStan.find(System.getenv(), "test"), Cache.usual(), "test")
                .library(StanProgram.read(files.file(program.toString()), files));
    }

    private static Target load(Path model, Path... draws) {
        List<String> paths = List.of(draws).stream().map(Path::toString).toList();
        return Models.load(model.toString(), DataFile.of(DATA), paths, null).target();
    }

    private static Path edited(String name, String from, String to) throws IOException {
        return Hosts.write(folder, name, Files.readString(chain).replaceAll(from, to));
    }

    /** The closed form is the bivariate normal density of y, times the ordering's 1 / 3!. */
    @Test
    void theCommandKeepsEveryConstantAndTheSamplersSeed() throws Exception {
        double u = 1 - RealStan.first(chain, "drawn");
        double v = u + 1.5;
        double truth = -Math.log(2 * Math.PI * Math.sqrt(3)) - (u * u + v * v - u * v) / 3 - Math.log(6);
        Path out = folder.resolve("out");
        Hosts.run(
                folder,
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "estimate",
                "--model=" + PROGRAM,
                "--data=" + data,
                "--draws=" + chain.getParent(),
                "--out=" + out);
        Map<?, ?> result = (Map<?, ?>) Json.read(Files.readString(out.resolve("result.json")), "result");
        double error = ((Number) result.get("standard_error")).doubleValue();
        assertEquals(truth, ((Number) result.get("estimate")).doubleValue(), 4 * error);
        assertTrue(error < 0.02, "standard error " + error);
        assertEquals(-Math.log(6), ((Number) result.get("log_prior_mass")).doubleValue(), 0.003);
        assertEquals("ok", result.get("verdict"));
        assertTrue(result.get("notes").toString().contains("was added to log c"));
    }

    @Test
    void thePriorHasTheNamesOfTheProgram() {
        Points near = Points.of(
                Tabulate.rows(5, j -> new SplittableRandom(j).doubles(20).toArray()));
        assertEquals(
                target.coordinates(),
                Prior.of(target, near, new BridgedPrior(1, 0.01))
                        .orElseThrow()
                        .target()
                        .coordinates());
    }

    @Test
    void aSeedThatIsMissingOrMixedOrFromAnotherStanIsRefused() throws Exception {
        Path bare = edited("bare.csv", "(?m)^#.*\\n", "");
        Hosts.fails(() -> load(PROGRAM, bare), "random numbers in transformed data", "# seed = N");
        Path other = RealStan.sample(sampler, data, 7, 3, folder.resolve("other"));
        Hosts.fails(() -> load(PROGRAM, chain, other), "chain_3.csv", "different posteriors");
        Path older = edited("older.csv", "stan_version_minor = \\d+", "stan_version_minor = 21");
        Hosts.fails(() -> load(PROGRAM, older), "Stan 2.21", "CMDSTAN");
        Path restored = Hosts.write(folder, "restored.csv", "# seed = " + SEED + "\n" + Files.readString(bare));
        assertEquals(Hosts.logQ(target, 0, 1, -1, 0, 1), Hosts.logQ(load(PROGRAM, restored), 0, 1, -1, 0, 1));
    }

    @Test
    void aLibraryTakesItsSeedInTheSameWay() throws IOException {
        Path file = Files.write(folder.resolve("seeded_model.so"), library);
        assertEquals(Hosts.logQ(target, 0, 1, -1, 0, 1), Hosts.logQ(load(file, chain), 0, 1, -1, 0, 1));
        Hosts.fails(() -> load(file), "no draws give their seed");
    }

    @Test
    void gradientsAreRightAndTheSameOnEveryThread() {
        RealStan.assertGradientMatchesDifferences(target, new double[][] {{0.3}, {-0.2}, {-1}, {0.1}, {-0.5}});
        SplittableRandom random = new SplittableRandom(1);
        double[][] points = IntStream.range(0, 5)
                .mapToObj(j -> random.doubles(2000, -2, 2).toArray())
                .toArray(double[][]::new);
        double[][] alone = target.evaluate(points, true).gradient();
        IntStream.range(0, 8)
                .mapToObj(i -> CompletableFuture.supplyAsync(
                        () -> target.evaluate(points, true).gradient(), task -> new Thread(task).start()))
                .toList()
                .forEach(together -> assertArrayEquals(alone, together.join()));
    }

    @Test
    void aRejectionIsADensityOfZeroAndAMistakeNamesItsLine() {
        assertEquals(Double.NEGATIVE_INFINITY, Hosts.logQ(target, 101, 1, -1, 0, 1));
        Hosts.fails(() -> Hosts.logQ(target, -101, 1, -1, 0, 1), "out of range", "seeded.stan', line 19");
        Hosts.fails(() -> Hosts.load(PROGRAM, Data.empty()), "does not accept the data", "variable name=N");
        Path wrong = Hosts.write(
                folder, "wrong.stan", "/* two\nlines */\nparameters { real a; }\nmodel { a ~ norml(0, 1); }");
        Hosts.fails(() -> load(wrong), "does not accept the program", "wrong.stan', line 4", "norml");
    }

    @Test
    void theLibraryNeedsNeitherTbbNorTheCppLibrary() {
        String bytes = new String(library, StandardCharsets.ISO_8859_1);
        assertTrue(bytes.contains("libc.so"));
        assertFalse(bytes.contains("libtbb") || bytes.contains("libstdc++.so"));
    }

    @Test
    void aCopyWithOtherCommentsAndQuantitiesFindsTheSameLibrary() throws IOException {
        Files.copy(PROGRAM.resolveSibling("partial.stanfunctions"), folder.resolve("partial.stanfunctions"));
        String text =
                Files.readString(PROGRAM).replace("Every prior", "Each prior").replace("real drawn", "nonsense");
        assertArrayEquals(library, library(Hosts.write(folder, "copy.stan", text)));
    }
}
