package warpbridge.internal.estimate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import warpbridge.internal.draws.ArrayDraws;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Context;
import warpbridge.internal.json.Json;
import warpbridge.internal.output.Details;
import warpbridge.internal.output.TypedResult;
import warpbridge.internal.proposal.Conditional;
import warpbridge.internal.proposal.ConditionalWarp;
import warpbridge.internal.proposal.LinearPredictor;
import warpbridge.internal.proposal.MixtureFile;
import warpbridge.internal.proposal.ResidualDensity;
import warpbridge.internal.proposal.Standardisation;
import warpbridge.internal.proposal.Term;
import warpbridge.internal.target.ModelTarget;
import warpbridge.internal.target.Target;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.Gradient;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;
import warpbridge.run.Method;
import warpbridge.run.Result;
import warpbridge.run.Settings;

/** A normal of deviation 1.7 is bridged with a given standard normal, so l has a variance of 1.8 for each coordinate. */
class AnnealedBridgeTest {
    private static final double DEVIATION = 1.7;

    private record Wide(int dimension, boolean differentiable) implements Model {
        @Override
        public String parameters() {
            return "vector[" + dimension + "] x;";
        }

        @Override
        public LogDensity logDensity(Data data) {
            return p -> Known.TRUTH + Densities.normal(p.vector("x"), 0, DEVIATION);
        }

        @Override
        public Optional<Gradient> gradient(Data data) {
            Gradient gradient = p -> Map.of(
                    "x",
                    Arrays.stream(p.vector("x"))
                            .map(x -> -x / DEVIATION / DEVIATION)
                            .toArray());
            return differentiable ? Optional.of(gradient) : Optional.empty();
        }
    }

    private static TypedResult estimate(Wide model, Settings settings, long seed) {
        return estimate(model, model.dimension, settings, seed);
    }

    private static TypedResult estimate(Model model, int d, Settings settings, long seed) {
        Target target = ModelTarget.of(model, Data.empty());
        LinearPredictor one = new LinearPredictor(List.of(Term.ONE), new double[] {1});
        ConditionalWarp identity = new ConditionalWarp(
                new Standardisation(new double[d], Points.filled(d, 1), null, new int[0]),
                IntStream.range(0, d)
                        .mapToObj(j -> new Conditional(
                                j,
                                one,
                                LinearPredictor.ZERO,
                                LinearPredictor.ZERO,
                                LinearPredictor.ZERO,
                                ResidualDensity.Fixed.NORMAL))
                        .toList());
        Random random = new Random(seed);
        double[][] draws = Stream.generate(() -> IntStream.range(0, 2000)
                        .mapToDouble(i -> DEVIATION * random.nextGaussian())
                        .toArray())
                .limit(d)
                .toArray(double[][]::new);
        return Estimator.estimate(
                ArrayDraws.of(new double[][][] {draws}),
                target,
                settings.withSeed(seed)
                        .withMixture(Json.write(MixtureFile.tree(identity.proposal(), target.coordinates()))),
                Context.local());
    }

    @Test
    void pathsBridgeAGapThatThePlainBridgeCannot() {
        Wide model = new Wide(100, true);
        TypedResult annealed = estimate(model, Settings.defaults(), 1);
        Known.assertNear(Known.TRUTH, annealed.result(), 0.25);
        assertEquals("annealed-bridge", annealed.result().method());
        assertEquals(List.of(), annealed.result().warnings());
        assertTrue(annealed.result().evaluations() <= 25 * 2000
                && annealed.details().get(Details.GRADIENTS) > 20 * 2000);
        assertTrue(Known.codes(estimate(model, Settings.defaults().withMethod(Method.MIX), 1)
                        .result())
                .contains("no-overlap"));
    }

    @Test
    void theErrorsHoldWithAGradientAndWithout() {
        // Twenty squared scores add up to a chi-squared, whose 0.1% and 99.9% points are 5.9 and 45.3.
        double squares = IntStream.range(0, 20)
                .mapToObj(seed -> estimate(
                                new Wide(28, seed % 2 == 0), Settings.defaults().withMaxEvaluations(20_000), seed)
                        .result())
                .peek(result -> assertEquals("annealed-bridge", result.method()))
                .mapToDouble(result -> Math.pow((result.estimate() - Known.TRUTH) / result.standardError(), 2))
                .sum();
        assertTrue(squares > 5.9 && squares < 45.3, "sum of squared scores " + squares);
    }

    @Test
    void aTargetErrorIsReachedWithMorePaths() {
        Result result = estimate(
                        new Wide(20, true),
                        Settings.defaults().withTargetError(0.012).withMaxEvaluations(4_000_000),
                        2)
                .result();
        Known.assertNear(Known.TRUTH, result, 0.012);
        assertEquals(List.of(), result.warnings());
    }

    @Test
    void aGradientThatFailsIsNoDensityOfZero() {
        Wide sound = new Wide(28, true);
        Model failing = new Model() {
            @Override
            public String parameters() {
                return sound.parameters();
            }

            @Override
            public LogDensity logDensity(Data data) {
                return sound.logDensity(data);
            }

            @Override
            public Optional<Gradient> gradient(Data data) {
                return sound.gradient(data)
                        .map(right ->
                                p -> p.vector("x")[0] > 0 ? Map.of("x", Points.filled(28, Double.NaN)) : right.at(p));
            }
        };
        Result result = estimate(failing, 28, Settings.defaults(), 1).result();
        assertEquals("annealed-bridge", result.method());
        Known.assertNear(Known.TRUTH, result, 0.12);
    }
}
