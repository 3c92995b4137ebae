package warpbridge.internal.proposal;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import org.junit.jupiter.api.Test;

class LogProductsTest {
    @Test
    void equalsTheSumOfLogarithmsFarBeyondTheRangeOfADouble() {
        double[] factors = {0.3, 1, 1e100, 1e-300, Double.MAX_VALUE};
        LogProducts products = new LogProducts(factors.length);
        for (int step = 0; step < 1000; step++) {
            for (int i = 0; i < factors.length; i++) {
                products.multiply(i, factors[i]);
            }
        }
        assertArrayEquals(Arrays.stream(factors).map(f -> 1000 * Math.log(f)).toArray(), products.logarithms(), 1e-7);
    }
}
