package warpbridge.internal.bridge;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LogRatioHistogramInBulkTest {
    @ParameterizedTest
    @ValueSource(ints = {0, 100, 256, 257, 5000})
    void addsWhatSingleCallsAdd(int n) {
        double[] values = new SplittableRandom(n).doubles(n + 3, -300, 300).toArray();
        LogRatioHistogram singly = new LogRatioHistogram();
        for (int i = 2; i < n + 2; i++) {
            singly.add(values[i] - 7, 1);
        }
        LogRatioHistogram bulk = new LogRatioHistogram();
        bulk.addAll(values, 2, n + 2, 7);
        assertEquals(n, bulk.count());
        assertEquals(singly.squares(), bulk.squares());
        assertArrayEquals(singly.nodes().values(), bulk.nodes().values());
        assertArrayEquals(singly.nodes().weights(), bulk.nodes().weights());
    }
}
