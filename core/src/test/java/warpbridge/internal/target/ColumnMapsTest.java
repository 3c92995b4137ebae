package warpbridge.internal.target;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.FreePoints;
import warpbridge.internal.target.declare.Space;
import warpbridge.model.ArrayFunctions;
import warpbridge.model.BlockLogDensity;
import warpbridge.model.Data;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;
import warpbridge.run.InputException;

/** Blocks of points, against the maps that take one point at a time. */
class ColumnMapsTest {
    private static final String PARAMETERS =
            "real a; vector<lower=1e6>[2] b; real<upper=-2> c; real<lower=-1, upper=3> d; real<lower=0> e;";

    private static final LogDensity POINT = p -> p.real("d") - Math.abs(p.values("b")[1] / p.real("c"));

    private static final BlockLogDensity BLOCK = points -> {
        double[] sum = points.real("d");
        double[] b = points.values("b")[1];
        double[] c = points.real("c");
        Arrays.setAll(sum, i -> sum[i] - Math.abs(b[i] / c[i]));
        return sum;
    };

    private static Target target(String parameters, LogDensity density) {
        return ModelTarget.of(Model.of(parameters, density), Data.empty());
    }

    /** Cauchy coordinates reach every kind of point: ordinary, remote, and rounded onto a bound. */
    private static double[][] points(int dimension, int count, Random random) {
        return Stream.generate(() -> random.doubles(count)
                        .map(u -> 2 * Math.tan(Math.PI * u))
                        .toArray())
                .limit(dimension)
                .toArray(double[][]::new);
    }

    private static void assertClose(double[] expected, double[] actual) {
        for (int i = 0; i < expected.length; i++) {
            assertEquals(
                    expected[i], actual[i], Double.isFinite(expected[i]) ? 1e-12 * (1 + Math.abs(expected[i])) : 0);
        }
    }

    @Test
    void bothKindsOfModelGiveTheDensityOfSinglePoints() {
        Random random = new Random(1);
        // A last parameter that is bounded by another turns the column maps off, and adds nothing at zero.
        String dependent = PARAMETERS + " real<lower=0 * d - 1> f;";
        for (int trial = 0; trial < 40; trial++) {
            double[][] free = points(6, 1 + random.nextInt(600), random);
            double[][] longer = Arrays.copyOf(free, 7);
            longer[6] = new double[free[0].length];
            double[] expected = target(dependent, POINT).logDensity(longer);
            assertClose(expected, target(PARAMETERS, POINT).logDensity(free));
            assertClose(expected, target(PARAMETERS, BLOCK).logDensity(free));
            assertClose(expected, target(dependent, BLOCK).logDensity(longer));
        }
    }

    @Test
    void drawsGoToTheFreeCoordinatesOfSinglePoints() {
        Space space = Space.of(PARAMETERS, Data.empty(), "model");
        double[][] free = points(6, 500, new Random(2));
        Stream.of(free).forEach(row -> Arrays.setAll(row, i -> Math.max(-40, Math.min(40, row[i]))));
        double[][] natural = space.toNatural(free);
        FreePoints expected = space.toFree(natural, i -> "");
        FreePoints actual = target(PARAMETERS, POINT).toFree(new Block(0, 0, natural, null, null, i -> ""));
        assertTrue(expected.moved() > 0);
        assertEquals(expected.moved(), actual.moved());
        for (int j = 0; j < free.length; j++) {
            assertClose(expected.points()[j], actual.points()[j]);
        }
    }

    @Test
    void aBlockThatFailsNamesThePointAtFault() {
        double[][] free = {{1, 2, 3, 1000}};
        BlockLogDensity failing = points ->
                Arrays.stream(points.real("x")).map(x -> 1 / (int) (x - 2)).toArray();
        assertRefused(target("real x;", failing), free, "ArithmeticException", "x = 2.0");
        assertRefused(target("real x;", (BlockLogDensity) points -> new double[1]), free, "1 values for 4 points");
        assertRefused(
                target("real x;", (BlockLogDensity) points -> new double[2 - points.size()]),
                free,
                "in a block of 4 points");
    }

    private static void assertRefused(Target target, double[][] free, String... words) {
        String message = assertThrows(InputException.class, () -> target.logDensity(free))
                .getMessage();
        Stream.of(words).forEach(word -> assertTrue(message.contains(word), message));
    }

    @Test
    void arrayFunctionsAgreeWithTheJdks() {
        double[] odd = {0, -1, Double.MIN_VALUE, 709.5, -740, 800, Double.NaN, Double.NEGATIVE_INFINITY, 1 / 0.0};
        assertArrayEquals(Arrays.stream(odd).map(Math::exp).toArray(), ArrayFunctions.exp(odd), 1e-15);
        assertArrayEquals(Arrays.stream(odd).map(Math::log).toArray(), ArrayFunctions.log(odd), 1e-14);
        double[] x = new Random(3).doubles(100_000, -700, 700).toArray();
        double[] powers = ArrayFunctions.exp(x);
        double[] logs = ArrayFunctions.log(powers);
        for (int i = 0; i < x.length; i++) {
            assertEquals(Math.exp(x[i]), powers[i], 4 * Math.ulp(powers[i]));
            assertEquals(Math.log(powers[i]), logs[i], 4 * Math.ulp(logs[i]));
        }
    }
}
