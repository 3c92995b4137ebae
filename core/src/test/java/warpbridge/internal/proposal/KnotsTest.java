package warpbridge.internal.proposal;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KnotsTest {
    @ParameterizedTest
    @ValueSource(ints = {0, 1, 30, 512, 100_000})
    void findsWhatBinarySearchFinds(int searches) {
        SplittableRandom random = new SplittableRandom(searches);
        for (int size = 2; size < 80; size++) {
            double[] at = random.doubles(size, -1.5, 1.5)
                    .map(u -> Math.pow(Math.tan(u), 3))
                    .sorted()
                    .toArray();
            Knots knots = new Knots(at, searches);
            for (double knot : at) {
                for (double value : new double[] {knot, Math.nextDown(knot), knot + random.nextDouble()}) {
                    int found = Arrays.binarySearch(at, value);
                    int expected = found >= 0 ? found : -found - 2;
                    assertEquals(expected >= 0 && expected < size - 1, knots.span(value));
                    if (knots.span(value)) {
                        assertEquals(expected, knots.interval(value));
                    }
                }
            }
        }
    }
}
