package warpbridge.job.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExamplesTest {
    @TempDir
    Path out;

    /** The answers and their own errors come from quadrature, closed forms and long runs: see examples/README.md. The last column is the error at the full default cost; a run stops at 0.001. */
    @ParameterizedTest(name = "{0}{2}")
    @CsvSource({
        "schools, Schools, '', -31.31135, 0, 0.00087",
        "pima, Pima, '', -257.2326, 0.0002, 0.0001",
        "pima, Pima, -2, -259.8576, 0.0002, 0.00015",
        "turtles, Turtles, '', -156.720, 0.001, 0.0007",
        "groups, Groups, '', -589.11902, 0, 0.0013",
        "uscrime, UsCrime, '', -16.24769, 0, 0.0003",
        "galaxies, Galaxies, '', -226.790, 0.001, 0.0027",
        "skewt, SkewT, '', 7.25, 0, 0.0013"
    })
    void findsTheKnownAnswerOnSparkAndWithoutIt(
            String folder, String model, String variant, double truth, double doubt, double usualError) {
        List<Object> inputs = Run.example(folder, model, variant);
        Run plain = Run.of(out.resolve("plain"), "estimate", inputs);
        Run spark = Run.of(out.resolve("spark"), "estimate", inputs, "--master", "local[3]");

        double error = plain.number("standard_error");
        assertEquals(0, plain.code(), plain.out());
        assertEquals(truth, plain.number("estimate"), 4 * Math.hypot(error, doubt), plain.out());
        assertTrue(error <= Math.max(0.001, 1.5 * usualError), plain.out());
        assertEquals("threads", plain.get("run", "engine"));
        assertEquals("spark local[3]", spark.get("run", "engine"));
        assertEquals(plain.number("estimate"), spark.number("estimate"), 1e-8);
        assertEquals(error, spark.number("standard_error"), 1e-8);
        assertEquals(plain.get("evaluations"), spark.get("evaluations"));
    }
}
