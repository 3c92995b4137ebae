package warpbridge.internal.multistate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import warpbridge.WarpBridge;
import warpbridge.internal.multistate.TemperedNormal.Design;
import warpbridge.run.Result;
import warpbridge.run.Settings;
import warpbridge.run.Verdict;

/** The interval on correlated chains, against the closed form. It prints the rows of the table in docs/free-energies.md. */
class LadderCoverageTest {
    private static final int RUNS = 400;
    private static final int STATES = 8;
    private static final int STEPS = 2000;
    private static final double RHO = 0.9;

    /** scripts/test-long-states asks for them all. The listing of an exchange does not change its error. */
    static List<Design> designs() {
        return Boolean.getBoolean("everyDesign")
                ? List.of(Design.SEPARATE, Design.FOUR_CHAINS, Design.EXCHANGE_BY_REPLICA, Design.SIMULATED_TEMPERING)
                : List.of(Design.EXCHANGE_BY_REPLICA);
    }

    @ParameterizedTest
    @MethodSource("designs")
    void theIntervalCoversFrom92To98Percent(Design design) {
        List<Result> results = IntStream.range(0, RUNS)
                .mapToObj(seed -> WarpBridge.bridge(
                        new TemperedNormal(STATES, RHO, seed).draws(design, STEPS), Settings.defaults()))
                .toList();
        double covered = mean(results, result -> Math.abs(miss(result)) < 1.96 * result.standardError() ? 1 : 0);
        double ratio = Math.sqrt(mean(results, result -> Math.pow(result.standardError(), 2))
                / mean(results, result -> Math.pow(miss(result), 2)));
        double alarms = mean(results, result -> result.verdict() == Verdict.OK ? 0 : 1);
        System.out.printf(
                Locale.ROOT,
                ">> %s: covers %.1f%%, error / miss %.2f, not ok %.1f%%%n",
                design,
                100 * covered,
                ratio,
                100 * alarms);
        assertEquals(0.95, covered, 0.03 + 1e-9);
        assertTrue(alarms < 0.03, "false alarms: " + alarms);
    }

    private static double miss(Result result) {
        return result.estimate() - TemperedNormal.LOG_CONSTANT;
    }

    private static double mean(List<Result> results, ToDoubleFunction<Result> figure) {
        return results.stream().mapToDouble(figure).average().orElseThrow();
    }
}
