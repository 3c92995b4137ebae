package warpbridge.job.read;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static warpbridge.job.read.Reading.open;
import static warpbridge.job.read.Reading.write;

import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import warpbridge.internal.diagnose.Diagnosis;

/** In these files, every tenth row from the fourth on is divergent. */
class DivergencesTest {
    @TempDir
    Path folder;

    private static String rows(int count, String no, String yes) {
        return IntStream.range(0, count)
                .mapToObj(i -> (i % 10 == 3 ? yes : no) + "," + i + ".5\n")
                .collect(Collectors.joining());
    }

    @Test
    void warmUpAndBurnInDoNotCountButThinnedRowsDo() {
        Path file = write(
                folder,
                "fit.csv",
                "# stan_version_major = 2\n# save_warmup = 1\n# num_warmup = 100\n# num_samples = 200\ndivergent__,mu\n"
                        + rows(300, "0", "1"));
        for (long bytes : new long[] {0, 100}) {
            ReadOptions options = ReadOptions.defaults().withSplitBytes(bytes);
            assertEquals(20, open(options, "mu", file).divergences());
            assertEquals(20, open(options.withThin(2).withBurnIn(3), "mu", file).divergences());
            assertEquals(19, open(options.withBurnIn(4), "mu", file).divergences());
        }
    }

    @ParameterizedTest
    @CsvSource({"divergent__,0,1", "diverging,False,True", "divergent,FALSE,TRUE", "numerical_error,0.0,1.0"})
    void aPlainTableMarksThemAsItsWriterSpellsIt(String name, String no, String yes) {
        FileDraws draws = open("mu", write(folder, "draws.csv", name + ",mu\n" + rows(50, no, yes)));
        assertEquals(
                "divergences",
                Diagnosis.divergences(draws).orElseThrow().warning().code());
        assertEquals(5, draws.divergences());
    }

    @Test
    void theyOutlastASort() {
        assertEquals(
                1,
                open("mu", write(folder, "draws.csv", "draw,diverging,mu\n2,1,0.5\n1,0,1.5\n"))
                        .divergences());
    }

    @Test
    void aRunWithNoneIsNotWarnedOf() {
        assertEquals(
                Optional.empty(),
                Diagnosis.divergences(open("mu", write(folder, "draws.csv", "diverging,mu\n" + rows(50, "0", "0")))));
    }
}
