package warpbridge.internal.estimate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import warpbridge.WarpBridge;
import warpbridge.internal.draws.ArrayDraws;
import warpbridge.internal.engine.Context;
import warpbridge.internal.math.Tabulate;
import warpbridge.model.Data;
import warpbridge.run.Covariance;
import warpbridge.run.Method;
import warpbridge.run.Result;
import warpbridge.run.Settings;
import warpbridge.run.Verdict;

/** A quick guard on what the coverage study measures at length: that the errors are the size of the misses. */
class CoverageTest {
    private static final int RUNS = 10;

    /** The mean square of n honest z-scores is 1, with standard error sqrt(2 / n). Four of those are allowed. */
    private static void assertHonest(List<Result> results, double truth) {
        double square = results.stream()
                .mapToDouble(r -> Math.pow((r.estimate() - truth) / r.standardError(), 2))
                .average()
                .orElseThrow();
        assertEquals(1, square, 4 * Math.sqrt(2.0 / results.size()));
        long warned = results.stream().filter(r -> r.verdict() != Verdict.OK).count();
        assertTrue(
                warned <= results.size() / 20,
                () -> results.stream()
                        .flatMap(r -> r.warnings().stream())
                        .toList()
                        .toString());
    }

    @Test
    void theDefaultsErrorsHoldOnEveryKindOfTarget() {
        List<Result> results = new ArrayList<>();
        for (Known known : Known.values()) {
            for (int run = 0; run < 2 * RUNS; run++) {
                Settings settings = Settings.defaults().withSeed(run).withMaxEvaluations(12_000);
                results.add(known.estimate(known.chains(4000, run % 2 * 0.9, run), settings));
            }
        }
        assertHonest(results, Known.TRUTH);
    }

    @Test
    void theHalvesErrorCountsTheLinkBetweenThem() {
        Settings settings = Settings.paper()
                .withMethod(Method.WARP_2)
                .withCovariance(Covariance.FULL)
                .withFitDraws(200)
                .withRestarts(1);
        assertHonest(
                IntStream.range(0, 300)
                        .mapToObj(
                                run -> Known.NORMAL.estimate(Known.NORMAL.chains(400, 0, run), settings.withSeed(run)))
                        .toList(),
                Known.TRUTH);
    }

    @Test
    void theDirectRatiosErrorHolds() {
        Settings settings = Settings.defaults().withDirect(true).withMethod(Method.WARP_2);
        assertHonest(
                IntStream.range(0, 60)
                        .mapToObj(run -> Ratio.estimate(
                                        ArrayDraws.of(Known.SKEWED.chains(2000, 0.7, run)),
                                        Known.SKEWED.target(),
                                        Known.HEAVY.draws(1000, run),
                                        Known.HEAVY.target(),
                                        settings.withSeed(run),
                                        Context.local())
                                .result())
                        .toList(),
                0);
    }

    @Test
    void theValuesBridgesErrorAllowsForAutocorrelation() {
        // Between N(0, 1) and N(1, 1) the log ratio is 1/2 - x.
        assertHonest(
                IntStream.range(0, 300)
                        .mapToObj(run ->
                                WarpBridge.bridge(ratios(2 * run, 0.5), ratios(2 * run + 1, -0.5), Settings.defaults()))
                        .toList(),
                0);
    }

    private static double[][] ratios(int seed, double mean) {
        return Arrays.stream(Known.NORMAL.chains(4000, 0.9, seed))
                .map(chain -> Arrays.stream(chain[0]).map(x -> mean - x).toArray())
                .toArray(double[][]::new);
    }

    /** At least 90% of the intervals hold the truth, less three binomial errors, and no result is both ok and 4 errors off. */
    static void assertCovers(double truth, int usualRuns, IntFunction<Result> run) {
        int runs = Integer.getInteger("runs", usualRuns);
        int covered = 0;
        for (int seed = 0; seed < runs; seed++) {
            Result result = run.apply(seed);
            double score = Math.abs(result.estimate() - truth) / result.standardError();
            covered += score < 1.96 ? 1 : 0;
            assertFalse(score > 4 && result.verdict() == Verdict.OK, "seed " + seed + " is " + score + " errors off");
        }
        assertTrue(
                covered >= 0.9 * runs - (runs < 200 ? 3 * Math.sqrt(0.05 * 0.95 * runs) : 0), covered + " of " + runs);
    }

    @Test
    void theErrorsHoldOnAHierarchy() {
        Schools schools = Schools.simulated(40, 3);
        assertHonest(
                Tabulate.list(
                        20,
                        run -> WarpBridge.estimate(
                                schools.draws(1000, u -> u, 0, run),
                                schools.model(),
                                Data.empty(),
                                Settings.defaults().withSeed(run))),
                schools.logC());
    }
}
