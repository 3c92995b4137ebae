package warpbridge.internal.warp;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.proposal.BaseDensity;
import warpbridge.internal.proposal.Component;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Proposal;
import warpbridge.internal.proposal.Scale;
import warpbridge.internal.target.ModelTarget;
import warpbridge.internal.target.Target;
import warpbridge.model.Data;
import warpbridge.model.Model;

/** Theorem 1 of the paper, by quadrature, over random targets and mixtures. */
class TheoremTest {
    private static final double STEP = 0.01;
    private static final double[][] GRID = {
        IntStream.rangeClosed(-5000, 5000).mapToDouble(i -> i * STEP).toArray()
    };
    /** Each is p2 f(p1 / p2) for a convex f: the L1, Hellinger and harmonic divergences. */
    private static final List<DoubleBinaryOperator> DIVERGENCES = List.of(
            (p, g) -> Math.abs(p - g),
            (p, g) -> Math.pow(Math.sqrt(p) - Math.sqrt(g), 2) / 2,
            (p, g) -> p + g == 0 ? 0 : Math.pow(p - g, 2) / (p + g) / 2);

    private static Mixture random(Random random, double degrees) {
        return new Mixture(
                new BaseDensity(1, degrees),
                Stream.generate(() -> new Component(
                                random.nextDouble(0.1, 1),
                                new double[] {random.nextDouble(-5, 5)},
                                Scale.diagonal(new double[] {random.nextDouble(0.5, 2)})))
                        .limit(1 + random.nextInt(4))
                        .toList());
    }

    @Test
    void aWarpKeepsTheIntegralAndNoDivergenceGrows() {
        Random random = new Random(1);
        for (int round = 0; round < 30; round++) {
            Mixture truth = random(random, Double.POSITIVE_INFINITY);
            Mixture fitted = random(random, round % 2 == 0 ? Double.POSITIVE_INFINITY : 8);
            Target target = ModelTarget.of(
                    Model.of("real x;", p -> truth.logDensity(new double[][] {{p.real("x")}})[0]), Data.empty());
            if (round % 3 == 0) {
                fitted = new Mixture(fitted.base(), List.of(fitted.component(0)));
            }
            LogRatioEvaluator evaluator = new LogRatioEvaluator(Proposal.of(fitted), target);
            Warp warp = round % 3 == 0 ? new AffineWarp(evaluator, true) : new WarpU(evaluator);
            double[] base = fitted.base().logDensity(GRID);
            double[] warped =
                    warp.atBase(GRID, new int[base.length], new ModelCalls()).ratios();
            LowerTriangular.addScaled(base, 1, warped);
            assertEquals(1, integral((p, g) -> p, warped, base), 1e-6);
            for (DoubleBinaryOperator divergence : DIVERGENCES) {
                // The L1 integrand has corners, which the grid resolves to about STEP^2.
                assertTrue(integral(divergence, warped, base)
                        <= integral(divergence, target.logDensity(GRID), fitted.logDensity(GRID)) + 1e-4);
            }
        }
    }

    private static double integral(DoubleBinaryOperator f, double[] first, double[] second) {
        return STEP
                * IntStream.range(0, first.length)
                        .mapToDouble(i -> f.applyAsDouble(Math.exp(first[i]), Math.exp(second[i])))
                        .sum();
    }
}
