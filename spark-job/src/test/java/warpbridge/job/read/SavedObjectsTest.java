package warpbridge.job.read;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static warpbridge.job.read.Reading.assertRefused;
import static warpbridge.job.read.Reading.open;
import static warpbridge.job.read.Reading.values;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.model.Data;

/** Files that R itself writes for the test. */
class SavedObjectsTest {
    @TempDir
    static Path folder;

    @BeforeAll
    static void save() throws Exception {
        Path script = Reading.write(folder, "save.R", """
                one <- cbind(mu = c(0.1, 0.2), "b[1]" = 1:2, "b[2]" = 3:4); two <- one + 10
                chains <- coda::mcmc.list(coda::mcmc(one), coda::mcmc(two))
                cube <- aperm(simplify2array(list(one, two)), c(1, 3, 2))
                saveRDS(chains, "coda.rds"); saveRDS(list(one, two[, 3:1]), "list.rds", compress = "bzip2")
                saveRDS(cube, "array.rds", ascii = TRUE, compress = FALSE)
                saveRDS(structure(list(BUGSoutput = list(sims.array = cube)), class = "rjags"), "jags.rds")
                saveRDS(data.frame(chain = c("a", "a", "b", "b"), note = "x", rbind(one, two), check.names = FALSE), "frame")
                y <- 1:5; f <- function() 1; save(y, chains, f, file = "work.RData", compress = "xz")
                save(one, two, file = "two.RData"); saveRDS(f, "function.rds")
                saveRDS(list(mu = one[, 1], b = unname(one[, 2:3])), "extract.rds")
                saveRDS(list(N = 2L, x = pi / 3, X = matrix(1:6, 2), A = array(1:8, c(2, 2, 2)), none = numeric(), f = f,
                  odd = c(NA, -Inf), g = factor(c("b", "a")), "a\\"b" = "\\u00e9\\n\\\\", one = array(7, 1)), "data.rds")
                """);
        Process r = new ProcessBuilder("Rscript", script.toString())
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(r.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertEquals(0, r.waitFor(), output);
    }

    @ParameterizedTest
    @ValueSource(strings = {"coda.rds", "list.rds", "array.rds", "jags.rds", "frame", "work.RData"})
    void chainsStayApart(String name) {
        assertArrayEquals(
                new double[][][] {{{0.1, 1, 3}, {0.2, 2, 4}}, {{10.1, 11, 13}, {10.2, 12, 14}}},
                values(open("mu b:2", folder.resolve(name))));
    }

    @Test
    void aListOfArraysIsOneChain() {
        assertArrayEquals(
                new double[][][] {{{0.1, 1, 3}, {0.2, 2, 4}}}, values(open("mu b:2", folder.resolve("extract.rds"))));
    }

    @Test
    void whatIsNotOneSetOfDrawsIsRefusedByName() throws Exception {
        assertRefused(() -> open("mu", folder.resolve("two.RData")), "more than one object", "one, two");
        assertRefused(() -> open("mu", folder.resolve("function.rds")), "function.rds", "class function");
        assertRefused(() -> open("tau", folder.resolve("coda.rds")), "no column for tau", "mu");
        byte[] whole = Files.readAllBytes(folder.resolve("array.rds"));
        Path cut = Reading.write(folder, "cut.rds", Arrays.copyOf(whole, whole.length / 2));
        assertRefused(() -> open("mu", cut), "cut.rds", "R cannot read the file");
    }

    @Test
    void dataComeInStansLayoutWithEveryDigit() {
        Data data = DataFiles.read(folder.resolve("data.rds").toString(), null);
        assertTrue(data.isInteger("N"));
        assertEquals(Math.PI / 3, data.real("x"));
        assertArrayEquals(new double[][] {{1, 3, 5}, {2, 4, 6}}, data.matrix("X"));
        assertArrayEquals(new double[] {1, 5, 3, 7, 2, 6, 4, 8}, data.values("A"));
        assertArrayEquals(new int[] {0}, data.shape("none"));
        assertArrayEquals(new int[] {1}, data.shape("one"));
        assertArrayEquals(new double[] {Double.NaN, Double.NEGATIVE_INFINITY}, data.vector("odd"));
        assertArrayEquals(new int[] {2, 1}, data.integers("g"));
        assertEquals("é\n\\", data.tree("a\"b"));
    }
}
