package warpbridge.internal.estimate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import warpbridge.internal.draws.ArrayDraws;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Context;
import warpbridge.internal.target.ModelTarget;
import warpbridge.internal.target.Target;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.Functions;
import warpbridge.model.Model;
import warpbridge.run.InputException;
import warpbridge.run.Result;
import warpbridge.run.Settings;
import warpbridge.run.Verdict;

/** Mixtures whose weights and constants are known by construction. */
class MissedModesTest {
    private static final Settings SEARCH = Settings.defaults().withSearchModes(true);

    /** The draws of the mode at -10, which has 70% of the mass. */
    private static double[][][] leftMode() {
        double[][] all = Known.MODES.chains(12_000, 0, 1)[0];
        return new double[][][] {Points.gather(all, Points.where(all[0].length, i -> all[0][i] < 0))};
    }

    private static Map<?, ?> search(Result result) {
        return (Map<?, ?>) result.details().get("mode_search");
    }

    @Test
    void aMissedModeIsWeighedAndAddedWithinTheCap() {
        LongAdder calls = new LongAdder();
        Model counted = Model.of(Known.MODES.parameters(), p -> {
            calls.increment();
            return Known.MODES.logDensity(p.real("a"), p.real("b"));
        });
        double[][][] draws = leftMode();
        Result result = Estimator.estimate(
                        ArrayDraws.of(draws),
                        ModelTarget.of(counted, Data.empty()),
                        SEARCH.withMaxEvaluations(200_000),
                        Context.local())
                .result();
        Known.assertNear(Known.TRUTH, result, 0.003);
        assertEquals(List.of("mode-missed"), Known.codes(result));
        assertEquals(true, search(result).get("added"));
        // Four standard errors of a share among 4,000 effective draws.
        assertEquals(0.3, (Double) search(result).get("missed_share"), 4 * Math.sqrt(0.21 / 4000));
        assertEquals(Known.TRUTH + Math.log(0.7), (Double) search(result).get("estimate_from_draws"), 0.01);
        Map<?, ?> mode = (Map<?, ?>) ((List<?>) search(result).get("missed")).get(0);
        assertEquals(10, (Double) ((Map<?, ?>) mode.get("peak")).get("a"), 0.05);
        assertEquals(draws[0][0].length, result.draws());
        assertTrue(calls.sum() <= result.evaluations() && result.evaluations() <= 200_000, calls + " calls, " + result);
    }

    @Test
    void drawsThatLackNothingKeepTheirEstimate() {
        for (Known known : Known.values()) {
            double[][][] chains = known.chains(1000, 0, 2);
            Result plain = known.estimate(chains, Settings.defaults());
            Result searched = known.estimate(chains, SEARCH);
            assertEquals(plain.estimate(), searched.estimate(), 1e-9);
            assertEquals(plain.standardError(), searched.standardError(), 1e-9);
            assertEquals(plain.warnings(), searched.warnings());
            assertEquals(known == Known.MODES ? 2 : 1, search(searched).get("modes"), known.name());
        }
    }

    @Test
    void aModeInTooManyDimensionsToSampleWidensTheError() {
        int d = 110;
        Model two = Model.of(
                "vector[" + d + "] x;",
                p -> Functions.logSumExp(
                        Math.log(0.4)
                                + Arrays.stream(p.vector("x"))
                                        .map(x -> Densities.stdNormal(x - 2))
                                        .sum(),
                        Math.log(0.6)
                                + Arrays.stream(p.vector("x"))
                                        .map(x -> Densities.stdNormal(x + 3))
                                        .sum()));
        Random random = new Random(3);
        double[][] draws = Stream.generate(() ->
                        random.doubles(1000).map(u -> 2 + random.nextGaussian()).toArray())
                .limit(d)
                .toArray(double[][]::new);
        Result result = Estimator.estimate(
                        ArrayDraws.of(draws),
                        ModelTarget.of(two, Data.empty()),
                        SEARCH.withComponents(1).withMaxEvaluations(400_000),
                        Context.local())
                .result();
        assertEquals(Verdict.WARNING, result.verdict());
        assertTrue(Known.codes(result).contains("mode-missed"));
        assertEquals(false, search(result).get("added"));
        // Laplace's approximation is exact here.
        assertEquals(0.6, (Double) search(result).get("missed_share"), 0.01);
        assertEquals(Math.log(0.4), result.estimate(), 0.05);
        assertEquals(-Math.log(0.4), result.standardError(), 0.05);
    }

    @Test
    void aFunnelsNeckIsNoMissedMode() {
        int d = 110;
        Model funnel = Model.of(
                "real v; vector[" + (d - 1) + "] x;",
                p -> Densities.stdNormal(p.real("v"))
                        + Arrays.stream(p.vector("x"))
                                .map(x -> Densities.stdNormal(x * Math.exp(-p.real("v") / 2)) - p.real("v") / 2)
                                .sum());
        Random random = new Random(4);
        double[] v = DoubleStream.generate(random::nextGaussian).limit(1000).toArray();
        double[][] draws = new double[d][];
        Arrays.setAll(
                draws,
                j -> j == 0
                        ? v
                        : Arrays.stream(v)
                                .map(scale -> Math.exp(scale / 2) * random.nextGaussian())
                                .toArray());
        Result result = Estimator.estimate(
                        ArrayDraws.of(draws),
                        ModelTarget.of(funnel, Data.empty()),
                        SEARCH.withComponents(1).withMaxEvaluations(600_000),
                        Context.local())
                .result();
        assertEquals(0.0, search(result).get("missed_share"), result::toString);
    }

    @Test
    void aRatioSearchesEachModelUnlessItIsDirect() {
        Target modes = Known.MODES.target();
        Target normal = Known.NORMAL.target();
        Settings capped = SEARCH.withMaxEvaluations(500_000);
        Result ratio = Ratio.estimate(
                        ArrayDraws.of(leftMode()), modes, Known.NORMAL.draws(2000, 1), normal, capped, Context.local())
                .result();
        Known.assertNear(0, ratio, 0.003);
        assertEquals(List.of("mode-missed"), Known.codes(ratio));
        assertThrows(
                InputException.class,
                () -> Ratio.estimate(
                        ArrayDraws.of(leftMode()),
                        modes,
                        Known.NORMAL.draws(2000, 1),
                        normal,
                        SEARCH.withDirect(true),
                        Context.local()));
    }

    @Test
    void aCapThatCannotPayForASearchIsRefused() {
        String message = assertThrows(
                        InputException.class, () -> Known.MODES.estimate(leftMode(), SEARCH.withMaxEvaluations(50_000)))
                .getMessage();
        assertTrue(message.contains("at least 200000"), message);
    }
}
