package warpbridge.internal.diagnose;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import warpbridge.Draws;
import warpbridge.WarpBridge;
import warpbridge.internal.draws.ArrayDraws;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Context;
import warpbridge.internal.estimate.Estimator;
import warpbridge.internal.estimate.Known;
import warpbridge.internal.names.SettingNames;
import warpbridge.internal.target.ModelTarget;
import warpbridge.model.Data;
import warpbridge.model.Model;
import warpbridge.run.Bridge;
import warpbridge.run.InputException;
import warpbridge.run.Method;
import warpbridge.run.Result;
import warpbridge.run.Settings;
import warpbridge.run.Split;

/** The warnings that take a made-up input to raise, and the terms in which a Java caller reads them. */
class WarningsTest {
    private static final Settings INDEPENDENT = Settings.defaults().withIndependent(true);

    /** Log ratios of two normals this many deviations apart: N(+-d^2 / 2, d^2), whose constants are equal. */
    private static Result bridge(double distance, int count, Settings settings) {
        Random random = new Random(1);
        double[][][] values = DoubleStream.of(1, -1)
                .mapToObj(sign -> new double[][] {
                    DoubleStream.generate(() -> distance * (sign * distance / 2 + random.nextGaussian()))
                            .limit(count)
                            .toArray()
                })
                .toArray(double[][][]::new);
        return WarpBridge.bridge(values[0], values[1], settings);
    }

    private static void assertWarns(String code, Result result) {
        assertTrue(Known.codes(result).contains(code), result.warnings()::toString);
    }

    @Test
    void overlapThatShrinksIsWarnedOfInTurn() {
        assertEquals(List.of(), bridge(2, 2000, INDEPENDENT).warnings());
        assertWarns("little-overlap", bridge(5.2, 2000, INDEPENDENT));
        assertWarns("large-error", bridge(5.3, 2000, INDEPENDENT.withBridge(Bridge.IMPORTANCE)));
    }

    @Test
    void aBridgeFunctionThatMissesItsTailIsUnreliable() {
        // Half of the first density's mass lies where the second has almost none.
        double[][] first = {
            new Random(1).doubles(2000).map(u -> u < 0.5 ? 50 : u / 100).toArray()
        };
        double[][] second = {new Random(2).doubles(2000, 0.005, 0.01).toArray()};
        assertWarns("bridges-disagree", WarpBridge.bridge(first, second, INDEPENDENT.withBridge(Bridge.IMPORTANCE)));
    }

    @Test
    void samplesThatLieWorldsApartDoNotConverge() {
        double[][] first = {new Random(1).doubles(100, 1000, 1001).toArray()};
        double[][] second = {new Random(2).doubles(100, -1001, -1000).toArray()};
        assertWarns("not-converged", WarpBridge.bridge(first, second, INDEPENDENT.withBridge(Bridge.IMPORTANCE)));
    }

    @Test
    void aDensityThatDriftsAwayIsSuspectBeforeItIsWrong() {
        double[][][] chains = Known.NORMAL.chains(2000, 0, 3);
        List<String> seen = IntStream.range(0, 12)
                .mapToObj(step -> {
                    Model shifted = Model.of(
                            Known.NORMAL.parameters(),
                            p -> Known.NORMAL.logDensity(p.real("a") + 0.02 * step, p.real("b") + 0.02 * step));
                    return Known.codes(Estimator.estimate(
                                    ArrayDraws.of(chains),
                                    ModelTarget.of(shifted, Data.empty()),
                                    INDEPENDENT.withComponents(1),
                                    Context.local())
                            .result());
                })
                .flatMap(List::stream)
                .filter(code -> code.endsWith("-density"))
                .distinct()
                .toList();
        assertEquals(List.of("suspect-density", "wrong-density"), seen);
    }

    @Test
    void foldsThatSawOtherModesDisagreeAndWidenTheError() {
        double[][] all = Known.MODES.chains(16_000, 0, 3)[0];
        int[] left = Points.where(all[0].length, i -> all[0][i] < 0);
        int[] right = Points.where(all[0].length, i -> all[0][i] > 0);
        // The first three quarters of the chain stay in one mode, and the rest visit both.
        int[] rows = IntStream.range(0, 2000)
                .map(i -> i > 1500 && i % 3 == 0 ? right[i / 3] : left[i])
                .toArray();
        Result result =
                Known.MODES.estimate(new double[][][] {Points.gather(all, rows)}, INDEPENDENT.withComponents(1));
        assertWarns("folds-disagree", result);
        assertTrue(result.standardError() > 0.1, result::toString);
    }

    @Test
    void aValueOnItsBoundIsReported() {
        double[][][] chains = Known.SKEWED.chains(1000, 0, 2);
        chains[1][0][7] = 0;
        assertWarns("rounded-onto-bound", Known.SKEWED.estimate(chains, Settings.defaults()));
    }

    @Test
    void theSamplersDoubtsAreGraded() {
        assertEquals(Optional.empty(), SamplerChecks.ofWalkers(0.3, 0.1));
        assertEquals(
                "walkers-disagree",
                SamplerChecks.ofWalkers(0.5, 0.1).orElseThrow().warning().code());
        assertEquals(List.of(), SamplerChecks.ofSearch(0.01, 1));
        assertEquals(
                "modes-may-be-missing",
                SamplerChecks.ofSearch(0.05, 0).get(0).warning().code());
        assertEquals(
                "modes-missing", SamplerChecks.ofSearch(0.2, 0).get(0).warning().code());
        assertEquals(
                "modes-may-be-hidden",
                SamplerChecks.ofSearch(0, 9).get(0).warning().code());
    }

    @Test
    void aJavaCallerReadsOfSettingsAndNotOfFlags() {
        Draws draws = Draws.of(List.of("a", "b"), Points.transposed(Known.NORMAL.chains(2000, 0, 1)[0]));
        Settings conflicting = Settings.defaults().withMethod(Method.WARP_2).withComponents(3);
        assertEquals(
                "Settings.withComponents: warp-2 has one component. Leave Settings.withComponents out, or use Method.WARP_U.",
                assertThrows(
                                InputException.class,
                                () -> WarpBridge.estimate(draws, Known.NORMAL.model(), Data.empty(), conflicting))
                        .getMessage());
        String bias = WarpBridge.estimate(
                        draws,
                        Known.NORMAL.model(),
                        Data.empty(),
                        Settings.defaults().withSplit(Split.NONE))
                .warnings()
                .toString();
        assertTrue(bias.contains("Split.NONE"), bias);
        assertFalse(assertThrows(InputException.class, () -> conflicting.withRestarts(0))
                .getMessage()
                .contains("--"));
        assertEquals("a/--draws.csv", SettingNames.inJava("a/--draws.csv"));
    }
}
