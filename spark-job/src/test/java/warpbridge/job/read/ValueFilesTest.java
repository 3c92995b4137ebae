package warpbridge.job.read;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static warpbridge.job.read.Reading.assertRefused;
import static warpbridge.job.read.Reading.values;
import static warpbridge.job.read.Reading.write;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import warpbridge.internal.multistate.Averaging;

class ValueFilesTest {
    @TempDir
    Path folder;

    private ValueFiles read(String rows) {
        Path file = write(folder, "values.csv", "chain,source,log_q1,log_q2\n" + rows.replace('/', '\n'));
        return ValueFiles.open(
                List.of(file.toString()),
                Averaging.NONE,
                ReadOptions.defaults().withSplitBytes(9),
                Reading.TRAVELLING,
                null);
    }

    @Test
    void eachSourceHasItsOwnChains() {
        try (ValueFiles files = read("1,1,-1.5,-2/1,2,-inf,0/2,1,3,-Inf/1,1,100000.25,100000/1,2,1,4/")) {
            assertArrayEquals(
                    new double[][][] {{{0.5}, {0.25}}, {{Double.POSITIVE_INFINITY}}},
                    values(files.sources().get(0)));
            assertArrayEquals(
                    new double[][][] {{{Double.NEGATIVE_INFINITY}, {-3}}},
                    values(files.sources().get(1)));
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "1,0,1,1|line 3: source is 0",
                "1,2,nan,1|line 3: log_q1 is NaN",
                "1,2,1,-inf|line 3: log_q2 is -inf",
                "1,2,inf,1|line 3: log_q1 is Infinity",
                "1,1,1,1|source 2: there are no rows"
            })
    void impossibleRowsAreRefused(String row, String message) {
        assertRefused(() -> read("1,1,0.5,0.5/" + row + "/"), message);
    }
}
