package warpbridge.internal.multistate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.Draws;
import warpbridge.WarpBridge;
import warpbridge.internal.math.Tabulate;
import warpbridge.run.Result;
import warpbridge.run.Settings;
import warpbridge.run.Warning;

/** Harmonic wells whose widths fall from 1 to 0.1, so that log (c_first / c_last) is log 10, in the forms that real engines write. */
class EnergyTablesTest {
    private static final int STATES = 8;
    private static final double TRUTH = Math.log(10);

    private static double width(int state) {
        return Math.pow(0.1, state / (STATES - 1.0));
    }

    /** Each state has an AR(1) chain. {@code far} gives what is written in the place of a log density beyond the neighbours. */
    private static Result wells(int draws, double correlation, long seed, DoubleUnaryOperator far) {
        RandomGenerator random = new SplittableRandom(seed);
        double[][][] chains = new double[STATES][draws][STATES + 1];
        for (int own = 0; own < STATES; own++) {
            double z = random.nextGaussian();
            for (double[] row : chains[own]) {
                z = correlation * z + Math.sqrt(1 - correlation * correlation) * random.nextGaussian();
                row[0] = own + 1;
                for (int k = 0; k < STATES; k++) {
                    double relative = z * z / 2 - Math.pow(z * width(own) / width(k), 2) / 2;
                    row[k + 1] = Math.abs(k - own) > 1 ? far.applyAsDouble(relative) : relative;
                }
            }
        }
        return WarpBridge.bridge(
                Draws.of(Tabulate.list(STATES + 1, c -> c == 0 ? "source" : "log_q" + c), chains), Settings.defaults());
    }

    private static List<String> codes(Result result) {
        return Tabulate.list(result.warnings(), Warning::code);
    }

    @Test
    void wrongValuesInFarStatesAreUnreliable() {
        for (DoubleUnaryOperator wrong : List.<DoubleUnaryOperator>of(
                value -> 0, value -> Math.max(value, -3), value -> Double.NEGATIVE_INFINITY)) {
            assertTrue(codes(wells(20_000, 0, 1, wrong)).contains("neighbours-disagree"));
        }
    }

    @Test
    void neighboursAloneCoverOnCorrelatedDrawsAndWholeTablesRaiseNoAlarm() {
        int runs = 100;
        double[] scores = new double[runs];
        for (int run = 0; run < runs; run++) {
            Result result = wells(1500, 0.8, run, value -> Double.NaN);
            assertEquals("bar", result.method());
            scores[run] = (result.estimate() - TRUTH) / result.standardError();
            assertFalse(run < 30 && codes(wells(1500, 0.8, run, value -> value)).contains("neighbours-disagree"));
        }
        // The root mean square of 100 standard normals has a deviation of 0.07.
        assertEquals(1, Math.sqrt(StatUtils.sumSq(scores) / runs), 0.25);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e7, 1e20, 1e300})
    void aHugeEnergyIsAsGoodAsAnInfiniteOne(double huge) {
        for (int states : new int[] {2, 4}) {
            assertEquals(
                    walled(states, Double.POSITIVE_INFINITY).estimate(),
                    walled(states, huge).estimate(),
                    1e-7);
        }
        assertEquals(List.of(), walled(4, huge).warnings());
    }

    /** The first state is a whole well, and the others have a wall that takes two thirds of it. */
    private static Result walled(int states, double energy) {
        RandomGenerator random = new SplittableRandom(1);
        double[][] rows = Tabulate.rows(1000 * states, i -> {
            int own = i / 1000;
            double x = DoubleStream.generate(random::nextGaussian)
                    .filter(z -> own == 0 || z > 0.43)
                    .findFirst()
                    .orElseThrow();
            return Tabulate.doubles(states + 1, c -> c == 0 ? own + 1 : c > 1 && x <= 0.43 ? -energy : -x * x / 2 + c);
        });
        return WarpBridge.bridge(
                Draws.of(Tabulate.list(states + 1, c -> c == 0 ? "source" : "log_q" + c), rows), Settings.defaults());
    }

    /** The prior is N(0, 1) and the log likelihood -100 x^2 / 2, so log c is -log(101) / 2. The inner betas fall by a factor of three. */
    @ParameterizedTest
    @ValueSource(ints = {100, 600})
    void aLadderThatAdaptsAtEveryStepIsPooled(int steps) {
        int runs = 20;
        double[] scores = new double[runs];
        for (int run = 0; run < runs; run++) {
            RandomGenerator random = new SplittableRandom(run);
            double[][][] walkers = new double[10][][];
            Arrays.setAll(
                    walkers,
                    walker -> Tabulate.rows(6 * steps, i -> {
                        double beta = i % 6 == 0 ? 0 : Math.pow(0.01 * (1 + 200.0 / (100 + i / 6)), (5 - i % 6) / 4.0);
                        return new double[] {beta, -50 * Math.pow(random.nextGaussian(), 2) / (1 + 100 * beta)};
                    }));
            Result result =
                    WarpBridge.bridge(Draws.of(List.of("beta", "log_likelihood"), walkers), Settings.defaults());
            assertEquals(List.of(), result.warnings());
            assertEquals("log_constant", result.quantity());
            scores[run] = (result.estimate() + Math.log(101) / 2) / result.standardError();
        }
        assertEquals(0, StatUtils.mean(scores), 3.5 / Math.sqrt(runs));
        assertEquals(1, Math.sqrt(StatUtils.sumSq(scores) / runs), 0.5);
    }
}
