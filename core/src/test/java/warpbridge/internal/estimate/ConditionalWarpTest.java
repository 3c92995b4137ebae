package warpbridge.internal.estimate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.internal.draws.ArrayDraws;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Context;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.json.Json;
import warpbridge.internal.output.Details;
import warpbridge.internal.output.TypedResult;
import warpbridge.internal.proposal.MixtureFile;
import warpbridge.internal.proposal.Transport;
import warpbridge.internal.target.ModelTarget;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.Functions;
import warpbridge.model.Gradient;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;
import warpbridge.run.InputException;
import warpbridge.run.Result;
import warpbridge.run.Settings;

/** Models in which no mixture overlaps the draws. Every constant is known by construction. */
class ConditionalWarpTest {
    private static final double ALL = Double.NEGATIVE_INFINITY;
    private static final Settings DEFAULTS = Settings.defaults();

    private static TypedResult estimate(Funnel model, int draws, Settings settings) {
        return Estimator.estimate(model.draws(draws, ALL, 1), model.target(), settings, Context.local());
    }

    @Test
    void moreCoordinatesThanDrawsAreBridgedWithinTheDefaultCost() {
        TypedResult result = estimate(new Funnel(300, 1), 500, DEFAULTS);
        Known.assertNear(Known.TRUTH, result.result(), 0.02);
        assertEquals(List.of(), result.result().warnings());
        assertTrue(result.result().evaluations() <= 25 * 500 && result.details().get(Details.GRADIENTS) > 100);
        assertEquals(
                Set.of("mu", "tau"),
                Set.copyOf(
                        result.details().get(Details.CHOICE).conditionalWarp().hubs()));
    }

    @Test
    void differencesStandInForAMissingOrAWrongGradient() {
        TypedResult plain = estimate(new Funnel(40, Double.NaN), 1000, DEFAULTS);

        Known.assertNear(Known.TRUTH, plain.result(), 0.01);
        assertEquals(0, plain.details().get(Details.GRADIENTS));
        assertTrue(plain.result().evaluations() <= 25 * 1000 + 500 * 82);
        Result wrong = estimate(new Funnel(40, 1.05), 1000, DEFAULTS).result();
        Known.assertNear(Known.TRUTH, wrong, 0.01);
        assertEquals(List.of("wrong-gradient"), Known.codes(wrong));
        assertTrue(wrong.warnings().get(0).message().contains("for mu"));
    }

    @ParameterizedTest
    @ValueSource(ints = {2000, 9000, 30_000})
    void theCapHolds(int cap) {
        assertTrue(estimate(new Funnel(20, Double.NaN), 1000, DEFAULTS.withMaxEvaluations(cap))
                        .result()
                        .evaluations()
                <= cap);
    }

    private static Result divergent(double cut) {
        Funnel model = new Funnel(4, 1);
        DrawSource draws = model.draws(2000, cut, 2);
        DrawSource flagged = new DrawSource() {
            @Override
            public Layout layout() {
                return draws.layout();
            }

            @Override
            public Partitioned<Block> blocks(Wanted wanted) {
                return draws.blocks(wanted);
            }

            @Override
            public long divergences() {
                return 7;
            }
        };
        return Estimator.estimate(flagged, model.target(), DEFAULTS, Context.local())
                .result();
    }

    @Test
    void aNeckThatNoDrawEnteredIsCountedAndNamed() {
        // Phi(-1) = 16% of the mass is missing.
        Result cut = divergent(-1);
        Known.assertNear(Known.TRUTH, cut, 0.004);
        assertEquals(List.of("divergences"), Known.codes(cut));
        assertTrue(
                cut.warnings().get(0).message().matches(".* 1[5-7]% of the mass lies at values of tau .*"),
                cut.warnings()::toString);
        assertEquals(List.of(), divergent(ALL).warnings());
    }

    @Test
    void aSavedWarpIsOneToOneAndServesNewDraws() {
        Funnel model = new Funnel(20, 1);
        String saved = Json.write(estimate(model, 1000, DEFAULTS).details().get(Details.MIXTURE));
        assertOneToOne(
                MixtureFile.read(Json.read(saved, "saved"), model.target().coordinates())
                        .transport());
        Known.assertNear(
                Known.TRUTH,
                Estimator.estimate(
                                model.draws(500, ALL, 3), model.target(), DEFAULTS.withMixture(saved), Context.local())
                        .result(),
                0.01);
        String broken = saved.replaceFirst("(\"coordinate\"\\s*:\\s*)\\d+(?=,\\s*\"precision)", "$1 99");
        String message = assertThrows(InputException.class, () -> estimate(model, 100, DEFAULTS.withMixture(broken)))
                .getMessage();
        assertTrue(message.contains("from 0 to 41"), message);
    }

    private static void assertOneToOne(Transport transport) {
        Random random = new Random(4);
        double[][] z = Stream.generate(() -> random.doubles(200, -3, 3).toArray())
                .limit(transport.size())
                .toArray(double[][]::new);
        Transport.Mapped there = transport.inverse(z);
        Transport.Mapped back = transport.forward(there.points());
        for (int i = 0; i < 200; i++) {
            assertEquals(there.logJacobian()[i], back.logJacobian()[i], 1e-4);
            for (int j = 0; j < z.length; j++) {
                assertEquals(z[j][i], back.points()[j][i], 1e-5);
            }
        }
    }

    private static TypedResult estimate(int dimension, LogDensity density, Function<Random, double[]> draw) {
        Random random = new Random(5);
        double[][] rows = Stream.generate(() -> draw.apply(random)).limit(2000).toArray(double[][]::new);
        return Estimator.estimate(
                ArrayDraws.of(new double[][][] {Points.transposed(rows)}),
                ModelTarget.of(Model.of("vector[" + dimension + "] x;", density), Data.empty()),
                DEFAULTS,
                Context.local());
    }

    @Test
    void conditionalsWithTwoMovingModesAreTabulated() {
        // Given the first coordinate, each of the others has modes at -2 and 2, with odds that depend on it.
        TypedResult result = estimate(
                34,
                p -> {
                    double[] x = p.vector("x");
                    return Densities.stdNormal(x[0])
                            + Arrays.stream(x, 1, 34)
                                    .map(v -> Functions.logSumExp(
                                            Densities.normal(v, -2, 0.8) - Functions.log1pExp(x[0]),
                                            Densities.normal(v, 2, 0.8) - Functions.log1pExp(-x[0])))
                                    .sum();
                },
                random -> {
                    double first = random.nextGaussian();
                    return IntStream.range(0, 34)
                            .mapToDouble(j -> j == 0
                                    ? first
                                    : (random.nextDouble() < Functions.inverseLogit(first) ? 2 : -2)
                                            + 0.8 * random.nextGaussian())
                            .toArray();
                });
        Known.assertNear(0, result.result(), 0.01);
        assertEquals(33, result.details().get(Details.CHOICE).conditionalWarp().tabulated());
        assertOneToOne(MixtureFile.read(
                        Json.read(Json.write(result.details().get(Details.MIXTURE)), "saved"),
                        IntStream.rangeClosed(1, 34)
                                .mapToObj(j -> "x[" + j + "]")
                                .toList())
                .transport());
    }

    /** A reflection, which is its own inverse, and mixes every coordinate with every other. */
    private static double[] mixed(double[] x) {
        double[] v =
                IntStream.range(0, x.length).mapToDouble(j -> 1 + Math.sin(j)).toArray();
        double along = 2 * Functions.dot(v, x) / Functions.dot(v, v);
        return IntStream.range(0, x.length)
                .mapToDouble(j -> x[j] - along * v[j])
                .toArray();
    }

    @Test
    void ridgesAlongHiddenAxesAreStraightened() {
        TypedResult result = estimate(
                8,
                p -> {
                    double[] y = mixed(p.vector("x"));
                    return IntStream.range(0, 4)
                            .mapToDouble(b -> Densities.stdNormal(y[2 * b])
                                    + Densities.normal(y[2 * b + 1], Math.sin(1.5 * y[2 * b]), 0.1))
                            .sum();
                },
                random -> {
                    double[] y =
                            DoubleStream.generate(random::nextGaussian).limit(8).toArray();
                    IntStream.range(0, 4).forEach(b -> y[2 * b + 1] = Math.sin(1.5 * y[2 * b]) + 0.1 * y[2 * b + 1]);
                    return mixed(y);
                });
        Known.assertNear(0, result.result(), 0.005);
        assertTrue(result.details().get(Details.CHOICE).conditionalWarp().rotated());
    }

    @Test
    void aLargeDenseGraphIsFittedAlongItsPrincipalAxes() {
        TypedResult result = estimate(
                150,
                p -> {
                    double[] y = mixed(p.vector("x"));
                    return IntStream.range(0, 150)
                            .mapToDouble(j -> Densities.normal(y[j], 0, 0.02 * (j + 1)))
                            .sum();
                },
                random -> mixed(IntStream.range(0, 150)
                        .mapToDouble(j -> 0.02 * (j + 1) * random.nextGaussian())
                        .toArray()));
        Known.assertNear(0, result.result(), 0.005);
        assertTrue(result.details().get(Details.CHOICE).conditionalWarp().rotated());
    }

    @Test
    void aSavedWarpGetsAsManyAuxiliaryDrawsAsAFreshOne() {
        Funnel model = new Funnel(40, 1);
        TypedResult fresh = estimate(model, 2000, DEFAULTS);
        Result saved = Estimator.estimate(
                        model.draws(2000, ALL, 2),
                        model.target(),
                        DEFAULTS.withMixture(Json.write(fresh.details().get(Details.MIXTURE))),
                        Context.local())
                .result();
        Known.assertNear(Known.TRUTH, saved, 2 * fresh.result().standardError());
        assertEquals(1, (double) saved.evaluations() / fresh.result().evaluations(), 0.4);
    }

    /** The funnel, with a gradient that {@code change} alters where tau is in its top twentieth. */
    private record Altered(Funnel funnel, Change change) implements Model {
        interface Change extends Serializable {
            void apply(Map<String, double[]> gradient);
        }

        @Override
        public String parameters() {
            return funnel.parameters();
        }

        @Override
        public LogDensity logDensity(Data data) {
            return funnel.logDensity(data);
        }

        @Override
        public Optional<Gradient> gradient(Data data) {
            return funnel.gradient(data).map(right -> p -> {
                boolean far = Math.log(p.real("tau")) > 1.645;
                Map<String, double[]> gradient = right.at(p);
                if (far) {
                    change.apply(gradient);
                }
                return gradient;
            });
        }
    }

    private static Result altered(Altered.Change change) {
        Funnel funnel = new Funnel(20, 1);
        return Estimator.estimate(
                        funnel.draws(1000, ALL, 1),
                        ModelTarget.of(new Altered(funnel, change), Data.empty()),
                        DEFAULTS,
                        Context.local())
                .result();
    }

    @Test
    void aGradientThatIsWrongInPartOfTheSpaceIsNamed() {
        Result result = altered(gradient -> gradient.get("tau")[0] *= -1);
        Known.assertNear(Known.TRUTH, result, 0.01);
        assertEquals(List.of("wrong-gradient"), Known.codes(result));
        assertTrue(result.warnings().get(0).message().contains("for tau"));
    }

    @Test
    void aGradientThatFailsLeavesTheMassWhereItFails() {
        Known.assertNear(
                Known.TRUTH,
                altered(gradient -> {
                    throw new ArithmeticException("no gradient here");
                }),
                0.02);
    }

    @Test
    void aNeighbourStartsFromTheGraphOfAnEarlierFit() {
        Funnel model = new Funnel(300, 1);
        RunState first = new RunState(Context.local(), DEFAULTS);
        Estimation.Solved cold = Estimator.solve(
                Problem.of("a", model.draws(500, ALL, 1), model.target(), DEFAULTS, true, first),
                Optional.empty(),
                first);
        RunState second = new RunState(Context.local(), DEFAULTS);
        Problem next = Problem.of("b", model.draws(500, ALL, 2), model.target(), DEFAULTS, true, second);
        TypedResult warm = Estimator.solve(next.startingFrom(cold.fit()), Optional.empty(), second)
                .result();
        Known.assertNear(Known.TRUTH, warm.result(), 0.02);
        assertTrue(
                warm.details().get(Details.GRADIENTS) < cold.result().details().get(Details.GRADIENTS));
    }
}
