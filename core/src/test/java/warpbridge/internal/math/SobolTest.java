package warpbridge.internal.math;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SobolTest {
    @Test
    void theFirstTwoCoordinatesFormANetUnderAnyScrambling() {
        // A (0, 8, 2)-net has one point in every dyadic box of area 2^-8.
        for (long key = 0; key < 20; key++) {
            double[][] points = Sobol.points(key, 2, 0, 256);
            for (int bits = 0; bits <= 8; bits++) {
                int across = 1 << bits;
                assertEquals(
                        256,
                        IntStream.range(0, 256)
                                .map(i -> (int) (points[0][i] * across) * 256 + (int) (points[1][i] * 256 / across))
                                .distinct()
                                .count());
            }
        }
    }

    @Test
    void aPointDependsOnItsPlaceAloneAndIsUniformOverKeys() {
        double[][] whole = Sobol.points(5, 1003, 0, 100);
        double[][] part = Sobol.points(5, 1003, 37, 20);
        for (int j = 0; j < whole.length; j++) {
            assertArrayEquals(Arrays.copyOfRange(whole[j], 37, 57), part[j]);
        }
        // The product of two independent uniforms has mean 1/4 and variance 7/144.
        double mean = IntStream.range(0, 20_000)
                .mapToObj(key -> Sobol.points(key, 3, 6, 1))
                .mapToDouble(u -> u[0][0] * u[2][0])
                .average()
                .orElseThrow();
        assertEquals(0.25, mean, 4 * Math.sqrt(7.0 / 144 / 20_000));
    }

    @Test
    void keysAreSplitMix64() {
        SplittableRandom peer = new SplittableRandom(42);
        for (int place = 0; place < 5; place++) {
            assertEquals(peer.nextLong(), RandomKeys.at(42, place));
        }
    }
}
