package warpbridge.internal.hypotheses;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.Draws;
import warpbridge.WarpBridge;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.prior.WithPrior;
import warpbridge.internal.target.ModelTarget;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.Functions;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;
import warpbridge.run.BayesFactor;
import warpbridge.run.InputException;
import warpbridge.run.SensitivityPoint;
import warpbridge.run.Settings;
import warpbridge.run.Verdict;

/** Three means with standard normal priors, each seen once with a deviation of 1/2. Every answer is a closed form. */
class HypothesesTest {
    private static final double[] Y = {0.2, 1, 4};
    private static final double SD = Math.sqrt(0.2);
    private static final Draws DRAWS = WithPrior.draws(
            "b[1] b[2] b[3]", 1, random -> Tabulate.doubles(Y, y -> 0.8 * y + SD * random.nextGaussian()));
    private static final LogDensity LIKELIHOOD = p -> Densities.normal(Y, p.vector("b"), 0.5);
    private static final Model MEANS =
            new WithPrior("vector[3] b;", p -> Densities.stdNormal(p.vector("b")), LIKELIHOOD);

    private static double logEvidence(int k, double scale) {
        return Densities.normal(Y[k], 0, Math.hypot(0.5, scale));
    }

    private static double atZero(int k) {
        return logEvidence(k, 0) - logEvidence(k, 1);
    }

    private static List<BayesFactor> test(Draws draws, Model model, String... tests) {
        return WarpBridge.hypotheses(draws, model, Data.empty(), List.of(tests), Settings.defaults());
    }

    private static void assertFactor(double exact, BayesFactor found) {
        assertEquals(Verdict.OK, found.verdict(), found.toString());
        assertEquals(exact, found.logBayesFactor(), 4 * found.standardError() + 1e-6, found.toString());
        assertTrue(found.standardError() < 0.015, found.toString());
    }

    @Test
    void everyKindOfHypothesisHasItsClosedForm() {
        Map<String, Double> exact = Map.of(
                "b[1] = 0", atZero(0),
                "b[3] = 0", atZero(2),
                "b[1] = 0, b[2] = 0", atZero(0) + atZero(1),
                "b = 0", atZero(0) + atZero(1) + atZero(2),
                "2 * (b[2] - b[1]) = 0",
                        Densities.normal(0, 0.64, SD * Math.sqrt(2)) - Densities.normal(0, 0, Math.sqrt(2)),
                "b[1] > 0", Functions.logPhi(0.16 / SD) + Math.log(2),
                "b[3] < 0", Functions.logPhi(-3.2 / SD) + Math.log(2),
                "-0.1 < b[2] < 0.1", Math.log(between(0.8, SD) / between(0, 1)),
                // The third is above the second with a probability of 1 - 7e-5.
                "b[1] < b[2] < b[3]", Functions.logPhi(0.64 / SD / Math.sqrt(2)) + Math.log(6));
        test(DRAWS, MEANS, exact.keySet().stream().sorted().toArray(String[]::new))
                .forEach(found -> assertFactor(exact.get(found.hypothesis()), found));
    }

    private static double between(double mean, double sd) {
        return Math.exp(Functions.logPhi((0.1 - mean) / sd)) - Math.exp(Functions.logPhi((-0.1 - mean) / sd));
    }

    /** With u ~ N(0, s), each y is N(0, 1/4 + s^2), which leaves a quadrature over s and draws by rejection. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aScaleAtItsBoundIsTheModelWithoutThoseEffects(boolean centred) {
        double[] y = {0.3, -0.9, 1.1, 0.2};
        DoubleUnaryOperator given = s -> Densities.normal(y, 0, Math.hypot(0.5, s));
        double whole = Functions.logSumExp(
                        Tabulate.doubles(20_000, k -> given.applyAsDouble((k + 0.5) / 1000) - (k + 0.5) / 1000))
                - Math.log(1000);
        Draws draws = WithPrior.draws("s u[1] u[2] u[3] u[4]", 1, random -> {
            double s = DoubleStream.generate(random::nextExponential)
                    .filter(tried -> Math.log(random.nextDouble())
                            < given.applyAsDouble(tried)
                                    - given.applyAsDouble(Math.sqrt(StatUtils.sumSq(y) / 4 - 0.25)))
                    .findFirst()
                    .orElseThrow();
            double weight = s * s / (s * s + 0.25);
            return Tabulate.doubles(
                    5,
                    k -> k == 0
                            ? s
                            : (weight * y[k - 1] + Math.sqrt(weight / 4) * random.nextGaussian()) / (centred ? 1 : s));
        });
        Model model = new WithPrior(
                "real<lower=0> s; vector[4] u;",
                p -> Densities.normal(p.vector("u"), 0, centred ? p.real("s") : 1) - p.real("s"),
                p -> Densities.normal(y, Tabulate.doubles(p.vector("u"), u -> centred ? u : u * p.real("s")), 0.5));
        assertFactor(given.applyAsDouble(0) - whole, test(draws, model, "s = 0").get(0));
    }

    @Test
    void aFlatPriorIsRefusedAndThenReplaced() {
        Model flat = new WithPrior("real b;", p -> 0, p -> Densities.normal(Y[2], p.real("b"), 0.5));
        Draws draws = WithPrior.draws("b", 1, random -> new double[] {Y[2] + 0.5 * random.nextGaussian()});
        assertTrue(assertThrows(InputException.class, () -> test(draws, flat, "b = 0"))
                .getMessage()
                .contains("b ~ normal(0, 1)"));
        List<Double> scales = List.of(0.05, 1.0, 100.0);
        List<SensitivityPoint> points = WarpBridge.sensitivity(
                draws,
                flat,
                Data.empty(),
                List.of("b = 0"),
                Tabulate.list(scales, scale -> "b ~ normal(0, " + scale + ")"),
                Settings.defaults());
        for (SensitivityPoint point : points) {
            assertEquals(logEvidence(2, point.scale()), point.logMarginalLikelihood(), 4 * point.standardError());
            assertFactor(
                    logEvidence(2, 0) - logEvidence(2, point.scale()),
                    point.hypotheses().get(0));
        }
        // The likelihood is above its mean over the prior within this distance of y.
        double reach = 0.5 * Math.sqrt(2 * (Densities.normal(0, 0, 0.5) - logEvidence(2, 100)));
        SensitivityPoint.SupportInterval support = points.get(2).supportIntervals().stream()
                .filter(one -> one.level() == 1)
                .findFirst()
                .orElseThrow();
        assertEquals(Y[2] - reach, support.lower(), 0.05);
    }

    @Test
    void aPointOutOfReachIsUnreliableAndTheOthersAreGiven() {
        Model walled = new WithPrior(
                "vector[3] b;",
                MEANS.logPrior(Data.empty()).orElseThrow(),
                p -> p.vector("b")[2] < 0.5 ? Double.NEGATIVE_INFINITY : LIKELIHOOD.at(p));
        List<BayesFactor> found = test(DRAWS, walled, "b[3] = 0", "b[1] = 0");
        assertEquals(Verdict.UNRELIABLE, found.get(0).verdict());
        assertTrue(Double.isNaN(found.get(0).logBayesFactor()));
        assertFactor(atZero(0), found.get(1));
    }

    @Test
    void aNullThatChangesAnotherPriorSaysSo() {
        Model linked = new WithPrior(
                "real a; real b;",
                p -> Densities.stdNormal(p.real("a")) + Densities.normal(p.real("b"), p.real("a"), 1),
                p -> 0);
        Draws draws = WithPrior.draws("a b", 1, random -> {
            double a = random.nextGaussian();
            return new double[] {a, a + random.nextGaussian()};
        });
        BayesFactor found = test(draws, linked, "b = 0").get(0);
        assertFactor(0, found);
        assertTrue(found.notes().get(0).contains("changes the prior of a"), found.toString());
    }

    @Test
    void aSumOfMultiplesIsReadAsItIsWrittenAndAnyOtherTextIsRefusedOrRead() {
        ParameterNames names =
                new ParameterNames(ModelTarget.of(MEANS, Data.empty()).parameters(), Map.of());
        List<String> words = List.of(
                "b", "b[1]", "b[", "]", "(", ")", "*", "/", "-", "0", "1e400", "=", "<", ",", "`", "exp(", "\u00e9",
                " ");
        Random random = new Random(1);
        for (int run = 0; run < 2000; run++) {
            int first = 1 + random.nextInt(9);
            int second = 1 + random.nextInt(9);
            LinearForm form = names.parser(first + " * (b[ 1 ] - b[3] / " + second + ") > 0")
                    .hypothesis()
                    .get(0)
                    .form();
            assertEquals(first, form.terms().get(0), 1e-12);
            assertEquals(-(double) first / second, form.terms().get(2), 1e-12);
            String text = random.ints(1 + random.nextInt(7), 0, words.size())
                    .mapToObj(words::get)
                    .collect(Collectors.joining());
            try {
                assertFalse(names.parser(text).hypothesis().isEmpty(), text);
            } catch (InputException refusal) {
                assertTrue(refusal.getMessage().startsWith("\""), text);
            }
        }
    }
}
