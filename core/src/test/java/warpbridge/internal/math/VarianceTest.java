package warpbridge.internal.math;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.distribution.TDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VarianceTest {
    @ParameterizedTest
    @ValueSource(doubles = {5, 15, 100})
    void theErrorIsWidenedToStudentsInterval(double degrees) {
        double expected = new TDistribution(degrees).inverseCumulativeProbability(0.975);
        Variance unit = new Variance(1, degrees);
        assertEquals(expected, 1.959964 * unit.standardError(), 0.004);
        assertEquals(0.05, unit.probability(expected), 1e-8);
    }

    @Test
    void anAutoregressiveSeriesHasTheTimeOfItsClosedForm() {
        Random random = new Random(1);
        double[] times = DoubleStream.generate(() -> Variance.autocorrelationTime(
                        DoubleStream.iterate(random.nextGaussian() / 0.6, x -> 0.8 * x + random.nextGaussian())
                                .limit(4000)
                                .toArray()))
                .limit(50)
                .toArray();
        // One estimate is good to about a fifth.
        assertEquals((1 + 0.8) / (1 - 0.8), Arrays.stream(times).average().orElseThrow(), 4 * 1.8 / Math.sqrt(50));
    }
}
