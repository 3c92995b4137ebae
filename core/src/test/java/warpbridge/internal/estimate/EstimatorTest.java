package warpbridge.internal.estimate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.internal.draws.ArrayDraws;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.engine.Checkpoints;
import warpbridge.internal.engine.Context;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.engine.Part;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.engine.StageKey;
import warpbridge.internal.json.Json;
import warpbridge.internal.target.ModelTarget;
import warpbridge.internal.target.Target;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.Model;
import warpbridge.run.Bridge;
import warpbridge.run.InputException;
import warpbridge.run.Method;
import warpbridge.run.Progress;
import warpbridge.run.Result;
import warpbridge.run.Settings;
import warpbridge.run.Split;
import warpbridge.run.Verdict;

/** Every way to estimate, against constants that are known by construction. */
class EstimatorTest {
    private static final Settings DEFAULTS = Settings.defaults();
    private static final double[][][] CHAINS = Known.SKEWED.chains(2000, 0.3, 1);
    private static final Target TARGET = Known.SKEWED.target();

    private static Result estimate(Settings settings) {
        return Known.SKEWED.estimate(CHAINS, settings);
    }

    @ParameterizedTest
    @EnumSource(Method.class)
    void everyMethodFindsTheConstantWithEveryBridgeAndBase(Method method) {
        Settings settings = DEFAULTS.withMethod(method).withAuxiliaryDraws(4000);
        for (Bridge bridge : Bridge.values()) {
            Known.assertNear(Known.TRUTH, estimate(settings.withBridge(bridge).withBaseDegrees(4)), 0.04);
        }
        Result normal = estimate(settings.withBaseDegrees(Double.POSITIVE_INFINITY));
        Known.assertNear(Known.TRUTH, normal, 0.04);
        assertEquals(method == Method.AUTO ? "stochastic-warp-u" : method.label(), normal.method());
    }

    @Test
    void thePapersRecipeSpendsKEvaluationsOnEveryDrawAndAsManyAuxiliaryDraws() {
        Result result = estimate(Settings.paper().withComponents(5));
        Known.assertNear(Known.TRUTH, result, 0.01);
        assertEquals(5 * (2000 + 2000), result.evaluations());
        assertEquals(20, estimate(Settings.paper()).components());
        assertEquals(
                2000 + 2000, estimate(Settings.paper().withMethod(Method.MIX)).evaluations());
    }

    @Test
    void fittingOnAllTheDrawsWarnsAndAnIndependentSetDoesNot() {
        assertEquals(List.of("adaptive-bias"), Known.codes(estimate(DEFAULTS.withSplit(Split.NONE))));
        Result result = Estimator.estimate(
                        ArrayDraws.of(CHAINS), Known.SKEWED.draws(1000, 2), TARGET, DEFAULTS, Context.local())
                .result();
        Known.assertNear(Known.TRUTH, result, 0.002);
        assertEquals(List.of(), result.warnings());
    }

    @Test
    void aSavedMixtureIsUsedAsItIs() {
        Object saved = estimate(DEFAULTS).details().get("mixture");
        Result again = Known.SKEWED.estimate(Known.SKEWED.chains(2000, 0, 3), DEFAULTS.withMixture(Json.write(saved)));
        Known.assertNear(Known.TRUTH, again, 0.002);
        assertEquals(saved, again.details().get("mixture"));
    }

    @Test
    void aConstantAddedToTheDensityIsAddedToTheAnswer() {
        Target raised = ModelTarget.of(
                Model.of(Known.SKEWED.parameters(), p -> 1e5 + Known.SKEWED.logDensity(p.real("a"), p.real("b"))),
                Data.empty());
        Result result = Estimator.estimate(ArrayDraws.of(CHAINS), raised, DEFAULTS, Context.local())
                .result();
        assertEquals(estimate(DEFAULTS).estimate() + 1e5, result.estimate(), 1e-7);
    }

    @ParameterizedTest
    @CsvSource({"AUTO,400", "AUTO,1500", "AUTO,6000", "WARP_U,3000", "WARP_U,20000", "WARP_3,1000", "MIX,4001"})
    void theCapHoldsAndTheCountIsTrue(Method method, long cap) {
        LongAdder calls = new LongAdder();
        Target counted = ModelTarget.of(
                Model.of(Known.SKEWED.parameters(), p -> {
                    calls.increment();
                    return Known.SKEWED.logDensity(p.real("a"), p.real("b"));
                }),
                Data.empty());
        Result result = Estimator.estimate(
                        ArrayDraws.of(CHAINS),
                        counted,
                        DEFAULTS.withMethod(method).withMaxEvaluations(cap),
                        Context.local())
                .result();
        Known.assertNear(Known.TRUTH, result, 0.05);
        assertEquals(calls.sum(), result.evaluations());
        assertTrue(
                result.evaluations() <= cap && result.evaluations() > 0.9 * cap,
                () -> result.evaluations() + " evaluations");
    }

    @Test
    void effortFollowsTheErrorThatIsWanted() {
        Result usual = estimate(DEFAULTS);
        assertTrue(usual.standardError() <= 0.001 && usual.evaluations() < 30_000);
        assertTrue(estimate(DEFAULTS.withTargetError(0.02)).evaluations() < 4200);
        // Warp-II cannot reach 0.001, and so spends all of the 25 evaluations a draw.
        assertEquals(50_000, estimate(DEFAULTS.withMethod(Method.WARP_2)).evaluations(), 100);
        assertEquals(50_000, Estimator.plannedEvaluations(ArrayDraws.of(CHAINS).layout(), DEFAULTS));
    }

    @Test
    void aTargetErrorIsMetOrExplained() {
        Settings few = DEFAULTS.withAuxiliaryDraws(2000);
        double target = estimate(few).standardError() / 3;
        Result met = estimate(few.withTargetError(target));
        Known.assertNear(Known.TRUTH, met, target);
        assertEquals(List.of(), met.warnings());
        Result capped = estimate(few.withTargetError(1e-7).withMaxEvaluations(20_000));
        assertEquals(List.of("target-needs-evaluations"), Known.codes(capped));
        assertTrue(capped.evaluations() <= 20_000);
        Result rough = estimate(
                few.withMethod(Method.WARP_1).withBridge(Bridge.GEOMETRIC).withTargetError(1e-4));
        assertTrue(Known.codes(rough).contains("target-needs-draws"), rough.warnings()::toString);
    }

    @Test
    void importanceWeightsAreHonouredInAnyOrder() {
        // Sorted draws of a wider normal, weighted to the target, as nested sampling leaves them.
        Random random = new Random(4);
        double[] a = DoubleStream.generate(() -> 2 * random.nextGaussian())
                .limit(4000)
                .sorted()
                .toArray();
        double[] b = Arrays.stream(a).map(x -> x + 0.5 * random.nextGaussian()).toArray();
        double[] weights = Arrays.stream(a)
                .map(x -> Math.exp(Densities.stdNormal(x) - Densities.normal(x, 0, 2)))
                .toArray();
        DrawSource draws = new ArrayDraws(
                new double[][][] {{a, b}}, new double[][] {weights}, Layout.Order.UNORDERED, new LocalEngine());
        Result result = Estimator.estimate(
                        draws, Known.NORMAL.target(), DEFAULTS.withMethod(Method.WARP_1), Context.local())
                .result();
        Known.assertNear(Known.TRUTH, result, 0.02);
        assertEquals(List.of(), result.warnings());
    }

    @Test
    void manyShortChainsWork() {
        double[][] all = Known.SKEWED.chains(16_000, 0, 5)[0];
        double[][][] chains = IntStream.range(0, 1000)
                .mapToObj(c -> new double[][] {
                    Arrays.copyOfRange(all[0], 4 * c, 4 * c + 4), Arrays.copyOfRange(all[1], 4 * c, 4 * c + 4)
                })
                .toArray(double[][][]::new);
        Result result = Known.SKEWED.estimate(chains, DEFAULTS);
        Known.assertNear(Known.TRUTH, result, 0.002);
        assertEquals(Verdict.OK, result.verdict());
    }

    @ParameterizedTest
    @ValueSource(ints = {2000, 100_000})
    void howTheDrawsAreCutIntoBlocksChangesNothing(int count) {
        double[][][] chains = Known.MODES.chains(count, 0.5, 6);
        Settings settings = DEFAULTS.withAuxiliaryDraws(20_000);
        Result whole = Known.MODES.estimate(chains, settings);
        Result cut = Estimator.estimate(recut(chains), Known.MODES.target(), settings, Context.local())
                .result();
        Known.assertNear(Known.TRUTH, whole, 0.003);
        assertEquals(List.of(), whole.warnings());
        assertEquals(whole.estimate(), cut.estimate(), 1e-11);
        assertEquals(whole.standardError(), cut.standardError(), 1e-10);
        assertEquals(whole.evaluations(), cut.evaluations());
    }

    /** The same draws in shuffled blocks of random sizes. */
    private static DrawSource recut(double[][][] chains) {
        Random random = new Random(7);
        List<Part<Block>> parts = new ArrayList<>();
        for (int chain = 0; chain < chains.length; chain++) {
            int from = 0;
            while (from < chains[chain][0].length) {
                int to = Math.min(chains[chain][0].length, from + 1 + random.nextInt(700));
                double[][] columns = {
                    Arrays.copyOfRange(chains[chain][0], from, to), Arrays.copyOfRange(chains[chain][1], from, to)
                };
                parts.add(Part.of(new Block(chain, from, columns, null, null, i -> "draw")));
                from = to;
            }
        }
        Collections.shuffle(parts, random);
        return new DrawSource() {
            @Override
            public Layout layout() {
                return ArrayDraws.of(chains).layout();
            }

            @Override
            public Partitioned<Block> blocks(Wanted wanted) {
                return new LocalEngine().distribute(parts);
            }
        };
    }

    @Test
    void aLargeInputCanBeFittedOnAllItsDrawsOrCapped() {
        double[][][] chains = Known.SKEWED.chains(80_000, 0, 8);
        Known.assertNear(
                Known.TRUTH,
                Known.SKEWED.estimate(
                        chains,
                        DEFAULTS.withFitDraws(Settings.ALL_DRAWS)
                                .withComponents(2)
                                .withAuxiliaryDraws(20_000)),
                0.002);
        Result capped = Known.SKEWED.estimate(
                chains, DEFAULTS.withMaxEvaluations(10_000).withComponents(2));
        Known.assertNear(Known.TRUTH, capped, 0.01);
        assertTrue(capped.evaluations() <= 10_000);
    }

    @Test
    void aRunResumesFromAnyOfItsCheckpoints() {
        Map<String, byte[]> saved = new LinkedHashMap<>();
        Result whole = Estimator.estimate(ArrayDraws.of(CHAINS), TARGET, DEFAULTS, keeping(saved))
                .result();
        List<String> names = List.copyOf(saved.keySet());
        assertTrue(names.size() >= 6);
        for (int kept = names.size(); kept > 0; kept--) {
            saved.keySet().retainAll(names.subList(0, kept));
            Result resumed = Estimator.estimate(ArrayDraws.of(CHAINS), TARGET, DEFAULTS, keeping(saved))
                    .result();
            assertEquals(whole.estimate(), resumed.estimate());
            assertEquals(whole.standardError(), resumed.standardError());
            assertEquals(whole.evaluations(), resumed.evaluations());
        }
    }

    @Test
    void partsOfALongBridgeResumeWhicheverFinishedFirst() {
        int count = 4_000_000;
        DrawSource draws = Known.NORMAL.draws(count, 3);
        Settings settings = DEFAULTS.withComponents(1).withAuxiliaryDraws(100_000);
        Map<String, byte[]> saved = new ConcurrentHashMap<>();
        Result whole = Estimator.estimate(draws, Known.NORMAL.target(), settings, keeping(saved))
                .result();
        Known.assertNear(Known.TRUTH, whole, 1e-4);
        assertEquals(
                2, saved.keySet().stream().filter(name -> name.contains("-to-")).count(), saved.keySet()::toString);

        assertTrue(saved.keySet().removeIf(name -> name.contains("-0-to-")));
        Result resumed = Estimator.estimate(draws, Known.NORMAL.target(), settings, keeping(saved))
                .result();
        assertEquals(whole.estimate(), resumed.estimate());
        assertEquals(whole.standardError(), resumed.standardError());
        assertEquals(whole.evaluations(), resumed.evaluations());
    }

    private static Context keeping(Map<String, byte[]> saved) {
        return new Context(new LocalEngine(), Progress.SILENT, new Checkpoints() {
            @Override
            public <T> Optional<T> load(StageKey stage, Function<byte[], Optional<T>> read) {
                return Optional.ofNullable(saved.get(stage.name())).flatMap(read);
            }

            @Override
            public void save(StageKey stage, Supplier<byte[]> content) {
                String name = stage.name();
                assertFalse(saved.containsKey(name), name + " was done twice");
                saved.put(name, content.get());
            }
        });
    }

    @Test
    void zeroDensityIsLegalAtAnAuxiliaryDrawButNotAtADraw() {
        Target half = ModelTarget.of(
                Model.of(
                        "real a; real b;",
                        p -> p.real("a") < 0
                                ? Double.NEGATIVE_INFINITY
                                : Known.NORMAL.logDensity(p.real("a"), p.real("b"))),
                Data.empty());
        double[][][] chains = Known.NORMAL.chains(2000, 0, 9);
        InputException fault = assertThrows(
                InputException.class,
                () -> Estimator.estimate(ArrayDraws.of(chains), half, DEFAULTS, Context.local())
                        .result());
        assertTrue(fault.getMessage().matches("chain 1, draw \\d+: the model's density is zero.*"), fault.getMessage());
        for (double[][] chain : chains) {
            Arrays.setAll(chain[1], i -> chain[1][i] * Math.signum(chain[0][i]));
            Arrays.setAll(chain[0], i -> Math.abs(chain[0][i]));
        }
        Known.assertNear(
                Known.TRUTH - Math.log(2),
                Estimator.estimate(ArrayDraws.of(chains), half, DEFAULTS, Context.local())
                        .result(),
                0.003);
    }

    @Test
    void tooFewDrawsAreRefused() {
        InputException fault = assertThrows(
                InputException.class, () -> Known.NORMAL.estimate(Known.NORMAL.chains(40, 0, 1), DEFAULTS));
        assertTrue(fault.getMessage().contains("too few draws: 40"), fault.getMessage());
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aRatioIsTheDifferenceOfTheConstants(boolean direct) {
        Target lowered = ModelTarget.of(
                Model.of("real a; real b;", p -> Known.MODES.logDensity(p.real("a"), p.real("b")) - 700), Data.empty());
        Result result = Ratio.estimate(
                        ArrayDraws.of(CHAINS),
                        TARGET,
                        Known.MODES.draws(2000, 1),
                        lowered,
                        DEFAULTS.withDirect(direct).withMaxEvaluations(30_000),
                        Context.local())
                .result();
        Known.assertNear(700, result, 0.01);
        assertEquals("log_ratio", result.quantity());
        assertEquals(List.of(), result.warnings());
        assertTrue(result.evaluations() <= 30_000);
    }

    @Test
    void theDirectRatioNeedsEqualDimensions() {
        Target one = ModelTarget.of(Model.of("real a;", p -> 0), Data.empty());
        InputException fault = assertThrows(
                InputException.class,
                () -> Ratio.estimate(
                                ArrayDraws.of(CHAINS),
                                TARGET,
                                ArrayDraws.of(CHAINS),
                                one,
                                DEFAULTS.withDirect(true),
                                Context.local())
                        .result());
        assertTrue(fault.getMessage().contains("needs equal dimensions"), fault.getMessage());
    }
}
