package warpbridge.job.read;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static warpbridge.job.read.Reading.assertRefused;
import static warpbridge.job.read.Reading.write;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.model.Data;

class DataFilesTest {
    /** In the forms that R's dump() and rstan's stan_rdump() write. */
    static final String DUMP = """
            # a comment
            N <-
            3L
            "y" <- c(a = -1.5, b = 2e-3, c = Inf, d = 0x1.8p+0)
            `down` <- 2:-1; none = integer(0)
            X <-
            structure(c(1, 2, 3, 4, 5, 6), dim = 2:3, dimnames = list(c("a", "b"), NULL))
            A <- structure(1:8, .Dim = c(2L, 2L, 2L))
            """;

    @TempDir
    Path folder;

    @Test
    void aDumpGivesArraysByRows() {
        Data data = DataFiles.read(
                write(folder, "data.R", DUMP.getBytes(StandardCharsets.UTF_16)).toString(), null);
        assertEquals(3, data.integer("N"));
        assertArrayEquals(new double[] {-1.5, 0.002, Double.POSITIVE_INFINITY, 1.5}, data.vector("y"));
        assertArrayEquals(new int[] {2, 1, 0, -1}, data.integers("down"));
        assertEquals(0, data.vector("none").length);
        assertArrayEquals(new double[][] {{1, 3, 5}, {2, 4, 6}}, data.matrix("X"));
        assertArrayEquals(new double[] {1, 5, 3, 7, 2, 6, 4, 8}, data.values("A"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{\"y\": [1, 2.5]}",
                "\uFEFF{\"y\":\r\n [1, 2.5]}",
                "```json\n{\"y\": [1, 2.5]}\n```",
                "list(y = c(1, 2.5))"
            })
    void theContentGivesTheFormat(String text) {
        assertArrayEquals(
                new double[] {1, 2.5},
                DataFiles.read(write(folder, "data", text).toString(), null).vector("y"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "N <- 1/y <- c(1, 2|line 2: the file is cut short", "N <- 1/N <- 2|N is given twice",
                        "y <- rnorm(3)|R code",
                "y <- 1:2000000000|limit", "X <- structure(1:5, .Dim = 2:3)|has 5 values",
                        "y,x/1,2|line 1: this is neither JSON nor",
                "list(X = structure(.Data = 1:6, .Dim = 2:3))|filled by rows", "[1]|not an object",
                        "{/\"y\": [1,|line 2"
            })
    void aFaultNamesItsLineAndCause(String text, String message) {
        assertRefused(() -> DataFiles.parse(text.replace('/', '\n'), "data.R"), "data.R", message);
    }

    @Test
    void deepNestingIsRefused() {
        assertRefused(() -> DataFiles.parse("y <- " + "c(".repeat(100_000), "data.R"), "nested");
        assertRefused(() -> DataFiles.parse("{\"y\": " + "[".repeat(100_000), "data.json"), "data.json");
    }
}
