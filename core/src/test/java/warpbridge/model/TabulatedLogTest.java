package warpbridge.model;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Random;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class TabulatedLogTest {
    @Test
    void agreesWithTheJdkAtEverySize() {
        Random random = new Random(1);
        for (double reach : new double[] {1e-9, 0.01, 2, 709}) {
            random.doubles(50_000, -reach, reach)
                    .map(Math::exp)
                    .forEach(x -> assertEquals(
                            StrictMath.log(x), TabulatedLog.of(x), 1e-15 * Math.max(1, Math.abs(Math.log(x)))));
        }
        DoubleStream.of(1, 0, -1, Double.MIN_VALUE, Double.POSITIVE_INFINITY, Double.NaN)
                .forEach(x -> assertEquals(Math.log(x), TabulatedLog.of(x)));
    }
}
