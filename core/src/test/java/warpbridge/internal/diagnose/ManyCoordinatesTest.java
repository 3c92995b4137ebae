package warpbridge.internal.diagnose;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.proposal.MixtureFile;
import warpbridge.internal.target.ModelTarget;
import warpbridge.internal.target.Target;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.Model;
import warpbridge.run.InputException;

/** The checks, where there are more coordinates than draws. */
class ManyCoordinatesTest {
    private static final int DIMENSION = Integer.getInteger("dimension", 1200);
    private static final int DRAWS = Integer.getInteger("draws", 800);
    private static final Target TARGET = ModelTarget.of(
            Model.of("vector[" + DIMENSION + "] x;", p -> Densities.stdNormal(p.vector("x"))), Data.empty());

    private static double[][] series(int length, double correlation, long seed) {
        Random random = new Random(seed);
        double[][] x = new double[DIMENSION][length];
        for (double[] own : x) {
            Arrays.setAll(
                    own,
                    i -> i == 0
                            ? random.nextGaussian()
                            : correlation * own[i - 1]
                                    + Math.sqrt(1 - correlation * correlation) * random.nextGaussian());
        }
        return x;
    }

    private static Points evaluated(double[][] x) {
        return Points.of(x).with(x, TARGET.logDensity(x));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.6})
    void healthyDrawsPassAndAShiftedCoordinateDoesNot(double correlation) {
        double[][] x = series(DRAWS, correlation, 1);
        Timeline timeline = new Timeline(new Layout(
                LongStream.generate(() -> DRAWS / 4).limit(4).toArray(),
                Layout.Order.CHAINS,
                false,
                Layout.Recorded.NOTHING));
        Points draws = evaluated(x);
        Degeneracy.refuse(draws, TARGET);
        assertFalse(RowOrder.of(draws, timeline, TARGET.coordinates()).isSorted());
        assertEquals(
                List.of(),
                ChainChecks.of(draws, timeline, TARGET.coordinates(), false).findings());
        Object exact = Map.of(
                "format",
                1L,
                "components",
                List.of(Map.of(
                        "weight",
                        1L,
                        "centre",
                        Collections.nCopies(DIMENSION, 0.0),
                        "sd",
                        Collections.nCopies(DIMENSION, 1.0))));
        Points auxiliary = evaluated(series(1000, 0, 2));
        Supplier<Mismatch> test = () -> new MomentCheck(
                        MixtureFile.read(exact, TARGET.coordinates()), 0, timeline, 0, TARGET.coordinates(), 1)
                .run(evaluated(x), false, auxiliary, index -> 0)
                .mismatch();
        assertTrue(test.get().probability() > 0.01);
        Arrays.setAll(x[700], i -> x[700][i] + 1);
        Mismatch shifted = test.get();
        assertEquals("the mean of x[701]", shifted.subject());
        assertTrue(shifted.probability() < 1e-6);
    }

    @ParameterizedTest
    @ValueSource(strings = {"near", "far", "sum"})
    void aFunctionOfTheOthersIsStillRefused(String kind) {
        double[][] x = series(400, 0, 3);
        Arrays.setAll(x[DIMENSION - 1], i -> switch (kind) {
            case "near" -> x[DIMENSION - 2][i] - 2 * x[DIMENSION - 9][i];
            case "far" -> Math.exp(-x[3][i]);
            default ->
                -Arrays.stream(x, 0, DIMENSION - 1).mapToDouble(own -> own[i]).sum();
        });
        String message = assertThrows(InputException.class, () -> Degeneracy.refuse(Points.of(x), TARGET))
                .getMessage();
        assertTrue(message.startsWith("parameter x[" + DIMENSION + "]: it is a function"), message);
    }
}
