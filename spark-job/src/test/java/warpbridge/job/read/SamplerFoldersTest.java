package warpbridge.job.read;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static warpbridge.job.read.Reading.assertRefused;
import static warpbridge.job.read.Reading.open;
import static warpbridge.job.read.Reading.values;
import static warpbridge.job.read.Reading.write;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;

/** Output as samplers leave it, with all that lies beside the draws. */
class SamplerFoldersTest {
    private static final String CHAIN = "1 0.5 0.1 0.2\n2 0.7 0.3 0.4\n1 0.9 0.5 0.6\n";

    @TempDir
    Path folder;

    /** What make.py saved with ArviZ and bilby. */
    private Path form(String name) throws IOException {
        try (ZipInputStream zip = new ZipInputStream(Files.newInputStream(Reading.fixture("forms.zip")))) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                if (!entry.isDirectory() && entry.getName().startsWith(name)) {
                    write(folder, entry.getName(), zip.readAllBytes());
                }
            }
        }
        return folder.resolve(name);
    }

    @ParameterizedTest
    @ValueSource(strings = {"fit.json", "h5netcdf.nc", "netcdf4.nc", "stacked.nc", "v2.zarr", "v3.zarr"})
    void everyFormOfArvizGivesTheSameDrawsUnderNamesInAnyScript(String name) throws IOException {
        Path file = form(name);
        double[][][] expected = values(open("mu eta:2 Sigma:2:3", Reading.fixture("chains.npy")));
        for (String first : List.of("mu", "\u03BC", "\u5E73\u5747")) {
            assertArrayEquals(expected, values(open(first + " eta:2 Sigma:2:3", file)), first);
        }
        assertEquals(name.equals("stacked.nc") ? 0 : 4, open("mu", folder).divergences());
    }

    /** A group of up to eight members keeps their names in its header. */
    @Test
    void namesOfEqualLengthInASmallGroupStayApart() throws IOException {
        assertArrayEquals(new double[] {0.0625, -0.0625}, values(open("\u03BC \u03C4", form("few.nc")))[0][0]);
    }

    @Test
    void bloscIsUndoneAndADamagedChunkIsNamed() throws IOException {
        Path store = form("blosc.zarr");
        double[][][] values = values(open("lz4 zstd lz4hc zlib", store));
        for (int i = 0; i < 20_004; i++) {
            assertArrayEquals(Points.filled(4, i / 50), values[i / 10_002][i % 10_002]);
        }
        write(store, "lz4/0.0", Arrays.copyOf(Files.readAllBytes(store.resolve("lz4/0.0")), 100));
        assertRefused(() -> values(open("lz4", store)), "lz4/0.0", "cut short");
    }

    @Test
    void aBilbyResultIsReadOnceFromEitherForm() throws IOException {
        Path outdir = form("bilby");
        write(outdir, "fit.log", "mu = Uniform(minimum=0, maximum=300)\n");
        for (Path path : List.of(outdir, outdir.resolve("fit_result.json"))) {
            FileDraws draws = open("mu", path);
            assertEquals(Layout.Order.UNORDERED, draws.layout().order());
            assertEquals(60, draws.layout().draws());
            assertEquals(219.0625, values(draws)[0][59][0]);
        }
    }

    @Test
    void stansLogsAndInitialValuesAreNotDraws() {
        write(folder, "fit_1.csv", "# stan_version_major = 2\nlp__,t0,window\n-1,0.5,1.5\n-2,0.25,2.5\n");
        write(folder, "fit-diagnostic_1.csv", "lp__,t0,window,p_t0,p_window,g_t0,g_window\n-1,1,1,1,1,1,1\n");
        String log = "method = sample (Default)\n  t0 = 10 (Default)\n  window = 25 (Default)\n\nIteration: 1 / 2000\n";
        List.of("fit_0-stdout.txt", "console.txt", "slurm-12.out").forEach(name -> write(folder, name, log));
        write(folder, "inits.csv", "t0,window\n0.1,0.2\n");
        write(folder, "notes.txt", "t0 other\n1.5 2.5\n");
        FileDraws draws = open("t0 window", folder);
        assertArrayEquals(new long[] {2}, draws.layout().lengths());
        assertEquals(List.of(), draws.warnings());
    }

    @Test
    void jagsScriptsAndItsChainZeroAreNotDraws() {
        write(folder, "CODAindex.txt", "mu 1 2\n");
        write(folder, "CODAindex0.txt", "pD 1 2\n");
        IntStream.range(0, 3).forEach(chain -> write(folder, "CODAchain" + chain + ".txt", "1  0.5\n2  1.5\n"));
        write(folder, "start.txt", "\"mu\" <- 0\n");
        write(folder, "script.txt", "model in m.bug\nmonitor mu\nupdate 300\ncoda *\nexit\n");
        assertArrayEquals(new long[] {2, 2}, open("mu", folder).layout().lengths());
    }

    @Test
    void runsWithNamesOfTheirOwnAreNotPooled() {
        for (String root : List.of("model_1", "model_2")) {
            write(folder, root + ".txt", CHAIN);
            write(folder, root + ".paramnames", "a\nb\n");
        }
        assertRefused(() -> open("a b", folder), "more than one run", "model_2.txt");
    }

    @Test
    void cobayasEvaluateIsNotAChain() {
        write(folder, "scan.1.txt", "# weight minuslogpost a b\n" + CHAIN);
        write(folder, "scan.updated.yaml", "sampler:\n  evaluate:\n    N: 3\n");
        assertRefused(() -> open("a b", folder), "evaluate");
    }

    @Test
    void montePythonsAdaptiveRowsAreLeftOut() {
        String update = "# After 3 accepted steps: update proposal with max(R-1) = 0.5 and jumping factor = 2.4\n";
        write(folder, "log.param", "data.parameters['a'] = [0, None, None, 1, 1, 'cosmo']\n");
        write(folder, "mp.bestfit", "# a, b\n0.1 0.2\n");
        for (String root : List.of("2024-01-24_100_", "2024-01-25_900_")) {
            write(folder, root + ".paramnames", "a \t a\nb \t b\n");
            write(folder, root + "_1.txt", CHAIN + update + CHAIN + update + CHAIN);
        }
        assertArrayEquals(new long[] {3, 3}, open("a b", folder).layout().lengths());
    }

    /** An exact nested run with 400 live points: x is uniform on (0, 10) and L = exp(-x), so x has mean 1 - 10 / (e^10 - 1). */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "_dead-birth.txt %s %s|_phys_live-birth.txt %s %s",
                "dead-birth.txt %s %s -1 1|phys_live-birth.txt %s %s 1",
                "ev.dat %s -1 1|phys_live.points %s 1"
            })
    void deadPointsAreWeighted(String files) {
        Random random = new Random(1);
        TreeMap<Double, Double> live = new TreeMap<>();
        random.doubles(400).forEach(u -> live.put(10 * u, -1e30));
        List<Map.Entry<Double, Double>> dead = new ArrayList<>();
        while (dead.size() < 1200) {
            Map.Entry<Double, Double> worst = live.pollLastEntry();
            dead.add(worst);
            live.put(worst.getKey() * random.nextDouble(), -worst.getKey());
        }
        for (int part = 0; part < 2; part++) {
            String[] form = files.split("\\|")[part].split(" ", 2);
            write(
                    folder,
                    "run" + form[0],
                    (part == 0 ? dead.stream() : live.entrySet().stream())
                            .map(point ->
                                    point.getKey() + " " + form[1].formatted(-point.getKey(), point.getValue()) + "\n")
                            .collect(Collectors.joining()));
        }
        write(folder, "run.paramnames", "x\n");
        double[][] rows = values(open("x", folder))[0];
        double total = Arrays.stream(rows).mapToDouble(row -> row[1]).sum();
        assertEquals(1600, rows.length);
        // About a thousand effective points of standard deviation 1.
        assertEquals(
                0.9995,
                Arrays.stream(rows).mapToDouble(row -> row[0] * row[1] / total).sum(),
                0.13);
        write(folder, "run.txt", "0.5 1.0 0.5\n0.25 2.0 1.0\n");
        assertEquals(2, open("x", folder).layout().draws(), "the sampler's own weights come first");
    }

    @Test
    void aChunkThatZarrLeftOutWithNoFillValueIsZeros() throws IOException {
        Path store = form("blosc.zarr");
        Path array = store.resolve("lz4/.zarray");
        Files.writeString(
                array, Files.readString(array).replaceFirst("\"fill_value\": *[^,]+", "\"fill_value\": null"));
        Files.delete(store.resolve("lz4/0.0"));
        assertEquals(0, values(open("lz4", store))[0][100][0]);
    }

    @Test
    void aLongLogMayStandAboveTheHeader(@TempDir Path own) throws IOException {
        write(own, "draws.csv", "Warming up the sampler, at iteration 5\n".repeat(300) + "mu,lp\n0.5,1\n1.5,2\n");
        assertEquals(1.5, values(open("mu", own.resolve("draws.csv")))[0][1][0]);
    }
}
