package warpbridge.internal.estimate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.api.Test;
import warpbridge.Draws;
import warpbridge.WarpBridge;
import warpbridge.model.Data;
import warpbridge.run.Result;
import warpbridge.run.Settings;
import warpbridge.run.Verdict;

/** Chains that diverged. The constants are by quadrature: see {@link Schools}. */
class DivergentChainsTest {
    private static Result estimate(Draws draws, Schools schools, long seed) {
        return WarpBridge.estimate(
                draws, schools.model(), Data.empty(), Settings.defaults().withSeed(seed));
    }

    @Test
    void oneDivergenceNeitherHidesAWrongModelNorAlarmsOnARightOne() {
        Schools schools = Schools.simulated(60, 5);
        Draws draws = schools.draws(4000, u -> u, 1, 1);
        Result wrong = estimate(draws, schools.withNoiseTimes(1.5), 1);
        assertEquals(Verdict.UNRELIABLE, wrong.verdict());
        assertTrue(Known.codes(wrong).contains("wrong-density"));
        Result right = estimate(draws, schools, 1);
        Known.assertNear(schools.logC(), right, 0.002);
        assertEquals(List.of(), right.warnings());
    }

    @Test
    void chainsThatMissATenthOfANeckGetAWarningAndAnErrorThatCovers() {
        CoverageTest.assertCovers(Schools.TWELVE.logC(), 8, seed -> {
            Result result = estimate(Schools.TWELVE.draws(4000, u -> 0.1 + 0.9 * u, 44, seed), Schools.TWELVE, seed);
            assertEquals(List.of("divergences"), Known.codes(result));
            return result;
        });
    }

    @Test
    void aWrongModelIsUnreliableEvenIfItsChainsMissANeck() {
        Draws draws = Schools.TWELVE.draws(4000, u -> 0.1 + 0.9 * u, 44, 1);
        assertEquals(
                Verdict.UNRELIABLE,
                estimate(draws, Schools.TWELVE.withNoiseTimes(0.5), 1).verdict());
    }
}
