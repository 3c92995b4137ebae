package warpbridge.internal.diagnose;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.Draws;
import warpbridge.WarpBridge;
import warpbridge.internal.bridge.BatchedLogRatios;
import warpbridge.internal.bridge.BridgeSample;
import warpbridge.internal.draws.ArrayDraws;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.engine.Context;
import warpbridge.internal.estimate.Known;
import warpbridge.internal.estimate.Ratio;
import warpbridge.internal.math.Variance;
import warpbridge.model.Data;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;
import warpbridge.run.Covariance;
import warpbridge.run.Method;
import warpbridge.run.Result;
import warpbridge.run.Settings;

/** Rows as users rearrange and weight them. The coverage study measures the same inputs at length. */
class WeightsAndOrderTest {
    private static final Settings SETTINGS = Settings.defaults().withMaxEvaluations(20_000);
    private static final List<String> NAMES = List.of("a", "b");

    private static double[][] chain(int draws, double correlation, long seed) {
        return Points.transposed(Known.SKEWED.chains(4 * draws, correlation, seed)[0]);
    }

    private static Result estimate(Draws draws) {
        return WarpBridge.estimate(draws, Known.SKEWED.model(), Data.empty(), SETTINGS);
    }

    private static void assertRightAndNamed(String code, Result result) {
        Known.assertNear(Known.TRUTH, result, 0.02);
        assertEquals(List.of(code), Known.codes(result), result.warnings()::toString);
    }

    private static double[][] sorted(double[][] rows, ToDoubleFunction<double[]> key) {
        return Arrays.stream(rows).sorted(Comparator.comparingDouble(key)).toArray(double[][]::new);
    }

    @Test
    void rescalingTheWeightsChangesNothing() {
        double[][] rows = chain(2000, 0.8, 1);
        Function<Double, Result> scaled = scale -> estimate(Draws.of(NAMES, rows)
                .withWeights(new Random(1)
                        .ints(rows.length, 1, 4)
                        .mapToDouble(count -> count * scale)
                        .toArray()));
        Result counts = scaled.apply(1.0);
        assertTrue(counts.details().get("notes").toString().contains("weighted"));
        for (double scale : new double[] {1 / 4000.0, 1e-170, 1e170}) {
            Result result = scaled.apply(scale);
            assertEquals(counts.estimate(), result.estimate(), 0.01 * counts.standardError());
            assertEquals(counts.standardError(), result.standardError(), 0.01 * counts.standardError());
        }
    }

    @Test
    void independentPointsHaveTheVarianceOfTheirOwnWeights() {
        // For draws of N(0.8, 1) weighted to N(0, 1), the weighted mean has n var = exp(0.64) (1 + 0.64).
        Random random = new Random(1);
        BatchedLogRatios sums = new BatchedLogRatios(1, 2000);
        for (int i = 0; i < 100_000; i++) {
            double x = 0.8 + random.nextGaussian();
            sums.cell(0, i % 2000).add(x, Math.exp(-0.8 * x));
        }
        Variance variance =
                new BridgeSample(sums, BridgeSample.Dependence.INDEPENDENT, 2000, null).variance(k -> x -> x);
        assertEquals(1, 100_000 * variance.value() / (Math.exp(0.64) * 1.64), 4 * Math.sqrt(2 / variance.degrees()));
    }

    @ParameterizedTest
    @ValueSource(ints = {3000, 70_000})
    void sortedRowsAreNamed(int draws) {
        double[][] rows = chain(draws, 0, 2);
        assertRightAndNamed(
                "sorted-rows", estimate(Draws.of(NAMES, sorted(rows, row -> Known.SKEWED.logDensity(row[0], row[1])))));
        assertRightAndNamed("sorted-rows", estimate(Draws.of(NAMES, sorted(rows, row -> -row[1]))));
    }

    @ParameterizedTest
    @ValueSource(ints = {5000, 70_000})
    void resampledRowsAreNamed(int draws) {
        double[][] rows = chain(draws / 3, 0, 3);
        assertRightAndNamed(
                "resampled-rows",
                estimate(Draws.of(
                        NAMES,
                        new Random(3)
                                .ints(draws, 0, rows.length)
                                .mapToObj(i -> rows[i])
                                .toArray(double[][]::new))));
    }

    @Test
    void copiesOfAChainAreFoundAtAnyLengthAndEndToEnd() {
        double[][] rows = chain(15_001, 0.9, 4);
        assertRightAndNamed("repeated-chain", estimate(Draws.of(NAMES, rows, rows, rows, rows)));
        assertRightAndNamed(
                "resampled-rows",
                estimate(Draws.of(
                        NAMES,
                        IntStream.range(0, 12_000).mapToObj(i -> rows[i % 3000]).toArray(double[][]::new))));
    }

    @Test
    void roundingIsNotResampling() {
        for (int dimension : new int[] {1, 2}) {
            Random random = new Random(5);
            double[][] x = new double[dimension][20_000];
            double grid = dimension == 1 ? 1e4 : 1e2;
            Arrays.stream(x).forEach(row -> Arrays.setAll(row, i -> Math.rint(grid * random.nextGaussian()) / grid));
            assertEquals(
                    Optional.empty(),
                    RepeatedRows.of(Points.of(x), new Timeline(ArrayDraws.of(x).layout())));
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4})
    void aShuffledSlowChainIsNamedAndNotBlamedOnTheDensity(long seed) {
        double[][] rows = chain(8000, 0.98, seed);
        Collections.shuffle(Arrays.asList(rows), new Random(seed));
        assertRightAndNamed("shuffled-rows", estimate(Draws.of(NAMES, rows)));
    }

    @Test
    void independentDrawsOfAnotherDensityAreStillWrong() {
        Draws draws = Draws.of(NAMES, chain(4000, 0, 6));
        for (LogDensity wrong : List.<LogDensity>of(
                p -> Known.SKEWED.logDensity(p.real("a"), p.real("b")) + Math.log(p.real("a")),
                p -> Known.SKEWED.logDensity(p.real("a"), p.real("b") + 0.3),
                p -> Known.SKEWED.logDensity(p.real("a"), p.real("b") + 1),
                p -> 0.6 * Known.SKEWED.logDensity(p.real("a"), p.real("b")))) {
            Result result = WarpBridge.estimate(draws, Model.of(Known.SKEWED.parameters(), wrong), Data.empty());
            assertTrue(Known.codes(result).contains("wrong-density"), result.warnings()::toString);
        }
    }

    @Test
    void aChainInOrderIsNeverTakenForShuffled() {
        Model shifted =
                Model.of(Known.SKEWED.parameters(), p -> Known.SKEWED.logDensity(p.real("a"), p.real("b") + 0.15));
        assertEquals(
                List.of("wrong-density"),
                Known.codes(
                        WarpBridge.estimate(Draws.of(NAMES, chain(3000, 0.6, 6)), shifted, Data.empty(), SETTINGS)));
    }

    @Test
    void aQuantityTakenForWeightsIsNamed() {
        double[][] rows = chain(3000, 0, 7);
        assertRightAndNamed(
                "not-weights",
                estimate(Draws.of(NAMES, rows)
                        .withWeights(
                                Arrays.stream(rows).mapToDouble(row -> row[0]).toArray())));
    }

    @ParameterizedTest
    @ValueSource(ints = {1000, 20_000})
    void aStuckChainIsNamedAndLeftOut(int length) {
        double[][] stuck = Arrays.stream(chain(length, 0.5, 8))
                .map(row -> new double[] {row[0], 15 + row[1] / 10})
                .toArray(double[][]::new);
        Result result =
                estimate(Draws.of(NAMES, chain(length, 0.5, 9), stuck, chain(length, 0.5, 10), chain(length, 0.5, 11)));
        assertRightAndNamed("stuck-chains", result);
        assertTrue(result.warnings().get(0).message().contains("(2, counting"));
    }

    @Test
    void theResultNamesTheMethodThatRan() {
        assertEquals(
                "mix",
                Known.NORMAL
                        .estimate(
                                Known.NORMAL.chains(2000, 0, 1),
                                Settings.defaults().withComponents(20).withAuxiliaryDraws(150))
                        .method());
    }

    @Test
    void theDirectRatiosErrorDoesNotDependOnWhichModelComesFirst() {
        Settings settings = Settings.paper()
                .withMethod(Method.WARP_2)
                .withCovariance(Covariance.FULL)
                .withDirect(true)
                .withRestarts(1);
        BiFunction<DrawSource, DrawSource, Double> error = (one, other) -> Ratio.estimate(
                        one, Known.NORMAL.target(), other, Known.NORMAL.target(), settings, Context.local())
                .result()
                .standardError();
        DrawSource few = Known.NORMAL.draws(200, 1);
        DrawSource many = Known.NORMAL.draws(4000, 2);
        assertEquals(1, error.apply(few, many) / error.apply(many, few), 0.03);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-30, 1e-11, 1e30})
    void aParametersUnitsChangeNoVerdict(double unit) {
        double[][] rows = Arrays.stream(chain(2000, 0.5, 12))
                .map(row -> new double[] {row[0] * unit, row[1] / unit})
                .toArray(double[][]::new);
        Model model = Model.of(
                Known.SKEWED.parameters(), p -> Known.SKEWED.logDensity(p.real("a") / unit, p.real("b") * unit));
        Result result = WarpBridge.estimate(Draws.of(NAMES, rows), model, Data.empty(), SETTINGS);
        Known.assertNear(Known.TRUTH, result, 0.005);
        assertEquals(List.of(), result.warnings());
    }
}
