package warpbridge.job.read;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static warpbridge.job.read.Reading.assertRefused;
import static warpbridge.job.read.Reading.fixture;
import static warpbridge.job.read.Reading.open;
import static warpbridge.job.read.Reading.values;
import static warpbridge.job.read.Reading.write;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.internal.draws.Layout;

/** The expected values follow the formula in make.py, which wrote the files with the formats' own libraries. */
class FormatsTest {
    static final String MODEL = "mu eta:2 Sigma:2:3";

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "arviz.nc, ArviZ netCDF, CHAINS, UNCONSTRAINED",
        "arviz-transposed.nc, ArviZ netCDF, CHAINS, NOTHING",
        "emcee.h5, emcee HDF5, ENSEMBLE, NATURAL",
        "chains.npy, NumPy .npy, CHAINS, NOTHING",
        "chains.npy.gz, NumPy .npy, CHAINS, NOTHING",
        "fortran-big-endian.npy, NumPy .npy, CHAINS, NOTHING",
        "steps-walkers.npy, NumPy .npy, ENSEMBLE, NOTHING",
        "structured.npy, NumPy .npy, CHAINS, NOTHING",
        "named.npz, NumPy .npz, CHAINS, UNCONSTRAINED",
        "flat.npz, NumPy .npz, CHAINS, NOTHING",
        "flat.parquet, Parquet, CHAINS, NOTHING",
        "lists-shuffled.parquet, Parquet, CHAINS, NOTHING",
        "getdist, GetDist, CHAINS, NATURAL"
    })
    void everyFormatGivesTheSameDrawsAtAnySplit(
            String file, String format, Layout.Order order, Layout.Recorded recorded) {
        for (long split : new long[] {0, 70, 500}) {
            FileDraws draws = open(
                    ReadOptions.defaults().withSplitBytes(split).withBurnIn(3).withThin(2), MODEL, fixture(file));
            assertEquals(format, draws.format());
            assertEquals(order, draws.layout().order());
            assertEquals(recorded, draws.layout().recorded());
            assertArrayEquals(new long[] {9, 9, 9}, draws.layout().lengths());
            assertEquals(
                    file.equals("steps-walkers.npy") ? 1 : 0, draws.warnings().size());
            double[][][] values = values(draws);
            for (int chain = 0; chain < 3; chain++) {
                for (int kept = 0; kept < 9; kept++) {
                    int draw = 3 + 2 * kept;
                    double base = 100 * chain + draw;
                    DoubleStream.Builder expected = DoubleStream.builder();
                    IntStream.rangeClosed(1, 9).forEach(column -> expected.add(base + column / 16.0));
                    if (file.equals("getdist")) {
                        expected.add(1 + draw % 3);
                    }
                    if (recorded != Layout.Recorded.NOTHING) {
                        expected.add(-base - 1 / 16.0);
                    }
                    assertArrayEquals(expected.build().toArray(), values[chain][kept]);
                }
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"arviz.nc", "emcee.h5", "named.npz", "chains.npy", "chains.npy.gz", "flat.parquet"})
    void theContentGivesTheFormatAndACutIsNoticed(String file) throws IOException {
        byte[] bytes = Files.readAllBytes(fixture(file));
        assertEquals(60, open(MODEL, write(folder, "draws.csv", bytes)).layout().draws());
        Path cut = write(folder, "cut", Arrays.copyOf(bytes, bytes.length * 3 / 4));
        assertRefused(() -> values(open(MODEL, cut)), cut.toString(), "cut short");
    }

    @Test
    void cobayaGivesRepeatCountsAndTheLogPosterior() {
        FileDraws draws = open("b a", fixture("cobaya"));
        assertEquals(Layout.Order.CHAINS, draws.layout().order());
        assertArrayEquals(new double[] {0.74551073, 0.31450296, 3, -6.1080927}, values(draws)[0][0]);
        assertEquals(20, open("a b", fixture("cobaya") + "/*").layout().draws());
    }

    @Test
    void twoRunsInOneFolderAreNotMixed() throws IOException {
        byte[] chain = Files.readAllBytes(fixture("cobaya/run.1.txt"));
        write(folder, "run.1.txt", chain);
        write(folder, "run.2.txt", chain);
        assertEquals(2, open("a b", folder).layout().chains());
        write(folder, "run.post.bao.1.txt", chain);
        assertRefused(() -> open("a b", folder), "more than one run");
        assertEquals(2, open("a b", folder + "/run.?.txt").layout().chains());
    }

    @Test
    void lookalikesAreRefusedByName() throws IOException {
        assertRefused(() -> open("a b", fixture("cobaya-tempered")), "tempered", "temperature 2");
        Path alone = write(folder, "run.1.txt", Files.readAllBytes(fixture("cobaya-tempered/run.1.txt")));
        assertRefused(() -> open("a b", alone), "tempered");
        assertRefused(() -> open("mu", fixture("arviz-prior.nc")), "posterior", "only: prior");
    }

    @Test
    void aNestedSamplersLikelihoodIsNotTakenForThePosterior() {
        write(folder, "nest.paramnames", "a   \\alpha\nderived*  d\n");
        write(folder, "nest.txt", " 0.1E-02  9.0  0.5  7\n 0.9D+00  8.0  1.5  7\n");
        FileDraws draws = open("a", folder);
        assertEquals(Layout.Recorded.NOTHING, draws.layout().recorded());
        assertArrayEquals(new double[][][] {{{0.5, 0.001}, {1.5, 0.9}}}, values(draws));
    }

    @Test
    void arraysMustFitTheModel() {
        assertRefused(() -> open("mu eta:2", fixture("emcee.h5")), "no names and 9 values", "declares 3");
        assertRefused(() -> open("mu eta:3", fixture("arviz.nc")), "no column for eta[3]");
        assertRefused(() -> open("Sigma:3:2", fixture("named.npz")), "does not fit", "3 x 2");
        assertRefused(() -> open("tau", fixture("arviz.nc")), "no column for tau", "derived");
        assertRefused(() -> open("mu pickled", fixture("named.npz")), "pickled objects are never loaded");
    }

    @Test
    void parquetFaultsNameTheirRow() {
        Path file = fixture("faulty.parquet");
        assertRefused(() -> values(open("mu", file)), "row 3", "mu is null");
        assertRefused(() -> values(open("eta:2", file)), "row 2", "shape [2]");
        assertRefused(() -> values(open("tau", file)), "tau holds text");
    }
}
