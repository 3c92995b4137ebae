package warpbridge.internal.estimate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.Draws;
import warpbridge.WarpBridge;
import warpbridge.internal.diagnose.DensityPrecision;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.engine.PointTasks;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.target.ModelTarget;
import warpbridge.internal.target.Target;
import warpbridge.internal.target.Targets;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.Model;
import warpbridge.run.Method;
import warpbridge.run.Result;
import warpbridge.run.Settings;
import warpbridge.run.Verdict;

/** Densities with walls, faults, noise or rounding. Every constant is a closed form, and every draw is exact. */
class AwkwardDensitiesTest {
    private static final double LOG_10_FACTORIAL = Math.log(3_628_800);
    private static final Settings DEFAULTS = Settings.defaults();

    static Draws draws(int count, int dimension, long seed, BiConsumer<Random, double[]> fill) {
        Random random = new Random(RandomKeys.of(seed, "draws"));
        double[][][] chains = new double[4][count / 4][dimension];
        Stream.of(chains).flatMap(Stream::of).forEach(row -> fill.accept(random, row));
        return Draws.of(Tabulate.list(dimension, j -> "x[" + (j + 1) + "]"), chains);
    }

    static Draws normal(int dimension, long seed) {
        return draws(4000, dimension, seed, (random, x) -> Arrays.setAll(x, j -> random.nextGaussian()));
    }

    private static Result estimate(Draws draws, ToDoubleFunction<double[]> density, Settings settings) {
        Model model = Model.of("vector[" + draws.names().size() + "] x;", p -> density.applyAsDouble(p.vector("x")));
        return WarpBridge.estimate(draws, model, Data.empty(), settings);
    }

    private static double squares(double[] x) {
        return Arrays.stream(x).map(value -> value * value).sum();
    }

    private static Draws ball(int dimension) {
        return draws(4000, dimension, 1, (random, x) -> {
            Arrays.setAll(x, j -> random.nextGaussian());
            double scale = Math.pow(random.nextDouble(), 1.0 / dimension) / Math.sqrt(squares(x));
            Arrays.setAll(x, j -> x[j] * scale);
        });
    }

    private static void assertNoWorseThanWarp2(double truth, Draws draws, ToDoubleFunction<double[]> density) {
        Result plain = estimate(draws, density, DEFAULTS.withMethod(Method.WARP_2));
        Result result = estimate(draws, density, DEFAULTS);
        Known.assertNear(truth, result, 2 * plain.standardError());
        assertEquals(List.of(), result.warnings());
        assertEquals(List.of(), plain.warnings());
    }

    @Test
    void anOrderThatIsNotDeclaredDoesNotBreakTheFit() {
        Draws sorted = draws(4000, 10, 1, (random, x) -> {
            Arrays.setAll(x, j -> random.nextGaussian());
            Arrays.sort(x);
        });
        assertNoWorseThanWarp2(
                -LOG_10_FACTORIAL,
                sorted,
                x -> IntStream.range(1, 10).allMatch(j -> x[j] > x[j - 1])
                        ? Densities.normal(x, 0, 1)
                        : Double.NEGATIVE_INFINITY);
    }

    @Test
    void aFlatBallGivesItsVolumeWithNoAlarm() {
        ToDoubleFunction<double[]> flat = x -> squares(x) < 1 ? 0 : Double.NEGATIVE_INFINITY;
        assertNoWorseThanWarp2(10 * Math.log(Math.PI) - LOG_10_FACTORIAL, ball(20), flat);
        assertNoWorseThanWarp2(Math.log(Math.PI), ball(2), flat);
    }

    private static ToDoubleFunction<double[]> failingBeyond(double limit) {
        return x -> {
            if (Math.abs(x[0]) > limit) {
                throw new ArithmeticException("not positive definite");
            }
            return Densities.logistic(x[0], 0, 1) + Densities.stdNormal(x[1]);
        };
    }

    private static Draws logistic() {
        return draws(4000, 2, 1, (random, x) -> {
            x[0] = Math.log(1 / random.nextDouble() - 1);
            x[1] = random.nextGaussian();
        });
    }

    @Test
    void aFaultWhereThereIsNoMassGivesANote() {
        Result result = estimate(logistic(), failingBeyond(25), DEFAULTS.withBaseDegrees(2));
        Known.assertNear(0, result, 0.005);
        assertEquals(Verdict.OK, result.verdict());
        assertTrue(result.details().get("notes").toString().contains("not positive definite"));
    }

    @Test
    void aFaultNearTheDrawsEndsTheRun() {
        Draws draws = logistic();
        double edge = IntStream.range(0, 4)
                .mapToObj(draws::chain)
                .flatMap(Stream::of)
                .mapToDouble(x -> Math.abs(x[0]))
                .max()
                .orElseThrow();
        Targets.fails(
                "not positive definite",
                () -> estimate(draws, failingBeyond(edge), DEFAULTS.withAuxiliaryDraws(90_000)));
    }

    @Test
    void aSumInSinglePrecisionIsNamedAndCovered() {
        Result result = estimate(
                normal(40, 1),
                x -> {
                    float sum = -1e6f;
                    for (double value : x) {
                        sum += (float) Densities.stdNormal(value);
                    }
                    return sum;
                },
                DEFAULTS.withMaxEvaluations(12_000));
        assertEquals(List.of("rounded-density"), Known.codes(result));
        assertEquals(-1e6, result.estimate(), 2 * result.standardError());
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.1, 0.5})
    void noiseIsNamedAndCovered(double deviation) {
        Random noise = new Random(1);
        Result result = estimate(
                normal(5, 2),
                x -> Densities.normal(x, 0, 1) + deviation * (noise.nextGaussian() - deviation / 2),
                DEFAULTS.withMaxEvaluations(8000));
        assertEquals(List.of("noisy-density"), Known.codes(result));
        assertEquals(0, result.estimate(), 3 * result.standardError());
    }

    @ParameterizedTest
    @CsvSource({"1e30, 1", "1e10, 1e-5", "1e15, 10"})
    void veryWideBoundsLoseNoDigits(String bound, double deviation) {
        Result result = WarpBridge.estimate(
                draws(4000, 5, 1, (random, x) -> Arrays.setAll(x, j -> deviation * random.nextGaussian())),
                Model.of(
                        "vector<lower=-" + bound + ", upper=" + bound + ">[5] x;",
                        p -> Densities.normal(p.vector("x"), 0, deviation)),
                Data.empty(),
                DEFAULTS.withMaxEvaluations(12_000));
        Known.assertNear(0, result, 0.002);
        assertEquals(List.of(), result.warnings());
    }

    @Test
    void shortChainsAreNeverFarOffInSilence() {
        Model gammas = Model.of(
                "vector<lower=0>[5] x;",
                p -> Arrays.stream(p.vector("x")).map(x -> 2 * Math.log(x) - x).sum());
        CoverageTest.assertCovers(
                5 * Math.log(2),
                40,
                seed -> WarpBridge.estimate(
                        draws(
                                200,
                                5,
                                seed,
                                (random, x) -> Arrays.setAll(
                                        x,
                                        j -> random.nextExponential()
                                                + random.nextExponential()
                                                + random.nextExponential())),
                        gammas,
                        Data.empty(),
                        DEFAULTS.withSeed(seed)));
    }

    /** The fourth differences of a quartic are all equal, and may fall on a step of rounding by chance. */
    @Test
    void aQuarticIsNotTakenForRounded() {
        Target quartic = ModelTarget.of(
                Model.of(
                        "vector[2] x;",
                        p -> -Math.pow(p.vector("x")[0], 2) / 2
                                - 2 * Math.pow(p.vector("x")[1] - Math.pow(p.vector("x")[0], 2), 2)),
                Data.empty());
        for (int seed = 0; seed < 300; seed++) {
            Random random = new Random(seed);
            double[] first = Tabulate.doubles(100, i -> random.nextGaussian());
            double[][] x = {first, Tabulate.doubles(first, value -> value * value + random.nextGaussian() / 2)};
            Points draws = Points.of(x).with(x, quartic.logDensity(x));
            assertEquals(
                    List.of(),
                    DensityPrecision.start(quartic, draws, new PointTasks(new LocalEngine()), 10_000)
                            .apply(draws)
                            .findings());
        }
    }
}
