package warpbridge.internal.estimate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.WarpBridge;
import warpbridge.model.Densities;
import warpbridge.run.Bridge;
import warpbridge.run.InputException;
import warpbridge.run.Result;
import warpbridge.run.Settings;
import warpbridge.run.Verdict;

/** Bridges between N(0, 1) and N(1, 1), where the variances have closed forms or one-dimensional integrals. */
class ValuesBridgeTest {
    private static final int N = 20_000;
    private static final Settings INDEPENDENT = Settings.defaults().withIndependent(true);

    private static double[][] normal(long seed, double mean, double sd, int count) {
        Random random = new Random(seed);
        return new double[][] {
            DoubleStream.generate(() -> mean + sd * random.nextGaussian())
                    .limit(count)
                    .toArray()
        };
    }

    @ParameterizedTest
    @EnumSource(Bridge.class)
    void eachBridgeHasTheVarianceOfMengAndWong(Bridge bridge) {
        double harmonic = IntStream.range(-1000, 1000)
                .mapToDouble(i -> 0.02
                        / (Math.exp(-Densities.stdNormal(i * 0.01)) + Math.exp(-Densities.stdNormal(i * 0.01 - 1))))
                .sum();
        double variance =
                switch (bridge) {
                    case IMPORTANCE -> Math.expm1(1) / N;
                    case GEOMETRIC -> 2 * Math.expm1(0.25) / N;
                    case OPTIMAL -> 2 * (1 / harmonic - 1) / N;
                };
        Result result = WarpBridge.bridge(normal(1, 3.5, 1, N), normal(2, 2.5, 1, N), INDEPENDENT.withBridge(bridge));
        assertEquals(3, result.estimate(), 4 * Math.sqrt(variance));
        // The importance terms have kurtosis 114, so their deviation is known to 4%.
        assertEquals(1, result.standardError() / Math.sqrt(variance), bridge == Bridge.IMPORTANCE ? 0.16 : 0.04);
        assertEquals(List.of(), result.warnings());
    }

    @ParameterizedTest
    @CsvSource({"0.003,0", "1,-1e7", "6,1e5"})
    void theBinnedSumsGiveTheExactFixedPointAtAnyScale(double sd, double level) {
        double[] first = normal(3, level + sd * sd / 2, sd, 300_000)[0];
        double[] second = normal(4, level - sd * sd / 2, sd, 200_000)[0];
        double estimate = WarpBridge.bridge(new double[][] {first}, new double[][] {second}, INDEPENDENT)
                .estimate();
        // One step of the paper's iteration, on every value, must leave the estimate where it is.
        double top = Arrays.stream(second)
                .map(l -> 1 / (0.6 + 0.4 * Math.exp(estimate - l)))
                .average()
                .orElseThrow();
        double bottom = Arrays.stream(first)
                .map(l -> 1 / (0.6 * Math.exp(l - estimate) + 0.4))
                .average()
                .orElseThrow();
        assertEquals(0, Math.log(top / bottom), 1e-9 + 2 * Math.ulp(level));
    }

    @ParameterizedTest
    @ValueSource(doubles = {12, 100, 1e6, Double.POSITIVE_INFINITY})
    void samplesThatDoNotMeetAreUnreliable(double gap) {
        Result result = WarpBridge.bridge(normal(5, gap, 1, 1000), normal(6, -gap, 1, 1000), Settings.defaults());
        assertEquals(Verdict.UNRELIABLE, result.verdict());
        assertTrue(Known.codes(result).contains("no-overlap"));
        assertTrue(result.standardError() > 1 && Double.isFinite(result.standardError() + result.estimate()));
    }

    @Test
    void aDensityThatIsZeroOnHalfOfTheOtherHasHalfItsConstant() {
        double[][] second = {
            Arrays.stream(normal(7, 0, 1, N)[0])
                    .map(x -> x > 0 ? 0 : Double.NEGATIVE_INFINITY)
                    .toArray()
        };
        Result result = WarpBridge.bridge(new double[1][N], second, Settings.defaults());
        Known.assertNear(-Math.log(2), result, 0.01);
        assertEquals(List.of(), result.warnings());
    }

    @Test
    void valuesFromOtherDensitiesAreUnreliable() {
        // The two means must differ by the variance.
        Result result = WarpBridge.bridge(normal(8, 1, 1, 2000), normal(9, -1, 1, 2000), Settings.defaults());
        assertEquals(List.of("wrong-density"), Known.codes(result));
    }

    @Test
    void importanceSamplingThatMissesItsTailIsUnreliable() {
        Result result = WarpBridge.bridge(
                normal(10, 12.5, 5, N), normal(11, -12.5, 5, N), INDEPENDENT.withBridge(Bridge.IMPORTANCE));
        assertEquals(Verdict.UNRELIABLE, result.verdict());
        assertTrue(Known.codes(result).contains("heavy-tails"), result.warnings()::toString);
    }

    @Test
    void notANumberIsRefusedWithItsPlace() {
        double[][] first = normal(12, 0, 1, 100);
        first[0][41] = Double.NaN;
        InputException fault =
                assertThrows(InputException.class, () -> WarpBridge.bridge(first, normal(13, 0, 1, 100), INDEPENDENT));
        assertTrue(fault.getMessage().startsWith("chain 1, draw 42"), fault.getMessage());
    }
}
