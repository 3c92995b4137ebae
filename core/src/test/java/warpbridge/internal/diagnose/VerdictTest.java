package warpbridge.internal.diagnose;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.internal.draws.ArrayDraws;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Context;
import warpbridge.internal.estimate.Estimator;
import warpbridge.internal.estimate.Known;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.target.ModelTarget;
import warpbridge.internal.target.Target;
import warpbridge.internal.target.Targets;
import warpbridge.internal.verdict.WarningCode;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;
import warpbridge.model.Point;
import warpbridge.run.InputException;
import warpbridge.run.Method;
import warpbridge.run.Result;
import warpbridge.run.Settings;
import warpbridge.run.Verdict;

/** Each fault in the draws is made on purpose, and must be named. Healthy runs are in CoverageTest. */
class VerdictTest {
    private static final Settings DEFAULTS = Settings.defaults();

    private static Result estimate(double[][][] chains, String parameters, LogDensity density) {
        return Estimator.estimate(
                        ArrayDraws.of(chains),
                        ModelTarget.of(Model.of(parameters, density), Data.empty()),
                        DEFAULTS,
                        Context.local())
                .result();
    }

    private static double skewed(Point p) {
        return Known.SKEWED.logDensity(p.real("a"), p.real("b"));
    }

    private static void assertWarns(String code, Result result) {
        assertTrue(Known.codes(result).contains(code), result.warnings()::toString);
    }

    @Test
    void drawsOfAnotherDensityAreUnreliable() {
        Map<String, LogDensity> faults = Map.of(
                "a Jacobian counted twice", p -> skewed(p) + Math.log(p.real("a")),
                "a prior too many", p -> skewed(p) + Densities.normal(p.real("b"), 0, 2),
                "other data", p -> Known.SKEWED.logDensity(p.real("a"), p.real("b") + 0.2),
                "a tempered sample", p -> 1.4 * skewed(p),
                "a sample that is too narrow", p -> 0.7 * skewed(p));
        faults.forEach((name, density) -> {
            Result result = estimate(Known.SKEWED.chains(4000, 0.3, 1), Known.SKEWED.parameters(), density);
            assertEquals(Verdict.UNRELIABLE, result.verdict(), name);
            assertWarns("wrong-density", result);
        });
    }

    @Test
    void theSamplersOwnDensityShowsWhatTheDrawsCannot() {
        Target target = Known.SKEWED.target();
        double[][] natural = Known.SKEWED.chains(400, 0, 2)[0];
        double[][] free = {Arrays.stream(natural[0]).map(Math::log).toArray(), natural[1]};
        double[] lp =
                Arrays.stream(target.logDensity(free)).map(value -> value - 17).toArray();
        Function<LogDensity, Optional<String>> code = density -> {
            Target model = ModelTarget.of(Model.of(Known.SKEWED.parameters(), density), Data.empty());
            return RecordedDensity.check(
                            Points.of(free).with(free, model.logDensity(free)),
                            lp,
                            Layout.Recorded.UNCONSTRAINED,
                            model)
                    .map(found -> found.warning().code());
        };
        assertEquals(Optional.empty(), code.apply(VerdictTest::skewed));
        assertEquals(Optional.of("jacobian-twice"), code.apply(p -> skewed(p) + Math.log(p.real("a"))));
        assertEquals(Optional.of("lp-mismatch"), code.apply(p -> skewed(p) + 0.1 * p.real("b")));
    }

    /** Chains that each stay in one mode of {@link Known#MODES}: one in the heavy mode, and the rest in the light one. */
    private static double[][][] stuck() {
        double[][][] chains = Known.MODES.chains(16_000, 0, 3);
        for (int c = 0; c < chains.length; c++) {
            double[][] chain = chains[c];
            boolean heavy = c == 0;
            chains[c] = Points.gather(
                    chain, Arrays.copyOf(Points.where(chain[0].length, i -> chain[0][i] < 0 == heavy), 1000));
        }
        return chains;
    }

    @Test
    void stuckChainsGiveTheRightAnswerWithAWarning() {
        double[][][] chains = stuck();
        Result result = Known.MODES.estimate(chains, DEFAULTS);
        Known.assertNear(Known.TRUTH, result, 0.002);
        assertEquals(Verdict.WARNING, result.verdict());
        assertWarns("chains-disagree", result);

        Result copied = Known.MODES.estimate(new double[][][] {chains[0], chains[1], chains[1], chains[1]}, DEFAULTS);
        Known.assertNear(Known.TRUTH, copied, 0.002);
        assertEquals(Verdict.WARNING, copied.verdict());
        assertWarns("repeated-chain", copied);
    }

    @Test
    void aMethodThatWrongModeWeightsMisleadSaysSo() {
        assertEquals(
                Verdict.UNRELIABLE,
                Known.MODES
                        .estimate(stuck(), Settings.paper().withMethod(Method.MIX))
                        .verdict());
    }

    @Test
    void aModeFoundOnlyAtTheEndIsNotOk() {
        double[][][] chains = stuck();
        double[][] late = {chains[0][0].clone(), chains[0][1]};
        System.arraycopy(chains[1][0], 0, late[0], 850, 150);
        assertNotEquals(
                Verdict.OK,
                Known.MODES.estimate(new double[][][] {late}, DEFAULTS).verdict());
    }

    @Test
    void wellMixedDrawsWithWrongModeWeightsGiveTheRightAnswerWithAWarning() {
        double[][] all = Known.MODES.chains(24_000, 0, 10)[0];
        double[][] uneven = Points.gather(all, Points.where(all[0].length, i -> all[0][i] > 0 || i % 3 == 0));
        Result result = Known.MODES.estimate(new double[][][] {uneven}, DEFAULTS);
        Known.assertNear(Known.TRUTH, result, 0.002);
        assertEquals(List.of("mode-weights"), Known.codes(result));
    }

    @ParameterizedTest
    @ValueSource(ints = {4000, 200_000})
    void aBurnInIsNoticed(int draws) {
        double[][][] chains = Known.NORMAL.chains(draws, 0.5, 4);
        for (double[][] chain : chains) {
            for (int i = 0; i < chain[0].length; i++) {
                chain[0][i] += 8 * Math.exp(-i * 400.0 / draws);
            }
        }
        Result result = Known.NORMAL.estimate(chains, DEFAULTS.withComponents(1));
        assertWarns(draws < 100_000 ? "burn-in" : "early-draws-differ", result);
    }

    @Test
    void fewEffectiveDrawsAreNoticed() {
        assertWarns("few-effective-draws", Known.NORMAL.estimate(Known.NORMAL.chains(80, 0, 5), DEFAULTS));
        assertNotEquals(
                Verdict.OK,
                Known.NORMAL
                        .estimate(Known.NORMAL.chains(4000, 0.995, 5), DEFAULTS)
                        .verdict());
    }

    @Test
    void aWarpThatDoesNotReachTheDrawsIsUnreliable() {
        String far = "{\"format\": 1, \"components\": [{\"weight\": 1, \"centre\": [40, 0], \"sd\": [1, 1]}]}";
        assertWarns("no-overlap", Known.NORMAL.estimate(Known.NORMAL.chains(1000, 0, 6), DEFAULTS.withMixture(far)));
    }

    @ParameterizedTest
    @CsvSource({
        "constant,is constant",
        "whole,is discrete",
        "levels,is discrete",
        "sum,is a function",
        "exp,is a function",
        "product,is a function"
    })
    void aParameterWithoutADensityIsRefusedByName(String kind, String cause) {
        double[][][] chains = Known.NORMAL.chains(1000, 0, 7);
        Random random = new Random(8);
        for (int c = 0; c < chains.length; c++) {
            double[] a = chains[c][0];
            double[] b = chains[c][1];
            double[] third = IntStream.range(0, a.length)
                    .mapToDouble(i -> switch (kind) {
                        case "constant" -> 2.5;
                        case "whole" -> Math.rint(20 * random.nextGaussian());
                        case "levels" -> 0.1 * random.nextInt(4);
                        case "sum" -> 1 - a[i] - 2 * b[i];
                        case "exp" -> Math.exp(b[i]);
                        default -> a[i] + a[i] * b[i];
                    })
                    .toArray();
            // As Stan writes them, to six digits.
            chains[c] = Stream.of(a, b, third)
                    .map(row -> Arrays.stream(row)
                            .map(x -> Double.parseDouble(String.format(Locale.ROOT, "%.5e", x)))
                            .toArray())
                    .toArray(double[][]::new);
        }
        InputException fault =
                assertThrows(InputException.class, () -> estimate(chains, "real a; real b; real third;", p -> 0));
        assertTrue(fault.getMessage().startsWith("parameter third: it " + cause), fault.getMessage());
    }

    @Test
    void aStrongCorrelationIsNotAFunction() {
        double[][][] chains = Known.NORMAL.chains(2000, 0, 9);
        for (double[][] chain : chains) {
            Arrays.setAll(chain[1], i -> 1e4 + chain[0][i] + 2e-4 * (chain[1][i] - chain[0][i]));
        }
        Result result = estimate(
                chains,
                "real a; real b;",
                p -> Densities.stdNormal(p.real("a")) + Densities.normal(p.real("b"), 1e4 + p.real("a"), 1e-4));
        Known.assertNear(0, result, 0.001);
        assertEquals(List.of(), result.warnings());
    }

    @Test
    void theManualExplainsEveryWarning() throws IOException {
        String manual = Files.readString(Path.of("../docs/verdict.md"));
        assertEquals(
                List.of(),
                Arrays.stream(WarningCode.values())
                        .map(WarningCode::label)
                        .filter(code -> !manual.contains("`" + code + "`"))
                        .toList());
    }

    @Test
    void aFileOfFourDigitsIsNoMismatch() {
        Target target = Targets.of("vector[2] x;", p -> Densities.normal(p.vector("x"), 300, 1) - 4000);
        Random random = new Random(1);
        double[][] exact = Tabulate.rows(2, j -> Tabulate.doubles(400, i -> 300 + random.nextGaussian()));
        UnaryOperator<double[]> saved = values ->
                Tabulate.doubles(values, value -> Double.parseDouble(String.format(Locale.ROOT, "%.4g", value)));
        double[][] x = Stream.of(exact).map(saved).toArray(double[][]::new);
        assertEquals(
                Optional.empty(),
                RecordedDensity.check(
                        Points.of(x).with(x, target.logDensity(x)),
                        saved.apply(target.logDensity(exact)),
                        Layout.Recorded.UNCONSTRAINED,
                        target));
    }
}
