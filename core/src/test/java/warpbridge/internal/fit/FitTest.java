package warpbridge.internal.fit;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.engine.Part;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.estimate.Known;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.proposal.BaseDensity;
import warpbridge.internal.proposal.Component;
import warpbridge.internal.proposal.Mixture;
import warpbridge.run.Covariance;

class FitTest {
    private static Points draws(Known known, int count, long seed) {
        double[][] x = known.chains(4 * count, 0, seed)[0];
        return Points.of(x).with(x, known.target().logDensity(x));
    }

    @Test
    void thePapersStepIsChenAndTansClosedForm() {
        Points points = draws(Known.NORMAL, 400, 1);
        Mixture fitted = PaperFitter.restartedEm(points, BaseDensity.normal(2), 1, false, 2, 1);
        double[] x = points.x()[1];
        double range = WeightedQuantiles.of(x).spread();
        double a = 1 / Math.sqrt(400);
        assertEquals(StatUtils.mean(x), fitted.component(0).centre()[1], 1e-12);
        assertEquals(
                (399 * StatUtils.variance(x) + 2 * a * range * range) / (400 + 2 * a),
                Math.pow(fitted.component(0).scale().spread(1), 2),
                1e-12);
    }

    @Test
    void statisticsMergeAcrossAnyPartition() {
        Points points = draws(Known.MODES, 1000, 2);
        Random random = new Random(3);
        for (int round = 0; round < 8; round++) {
            Mixture start = PaperFitter.restartedEm(
                    points.thinned(50),
                    new BaseDensity(2, round % 2 == 0 ? 4 : Double.POSITIVE_INFINITY),
                    3,
                    round % 4 < 2,
                    1,
                    round);
            int[] part = random.ints(points.size(), 0, 7).toArray();
            Partitioned<Points> split = new LocalEngine()
                    .distribute(IntStream.range(0, 8)
                            .mapToObj(p -> Part.of(points.select(i -> part[i] == p)))
                            .toList());
            PenalisedEm em = new PenalisedEm(MaximisationStep.of(points, ScalePrior.POOLED), 1, 0);
            assertArrayEquals(
                    em.step(start, PenalisedEm.local(points)).mixture().logDensity(points.x()),
                    em.step(start, split).mixture().logDensity(points.x()),
                    1e-9);
        }
    }

    @Test
    void theSearchFindsSeparatedModesWithTheirWeights() {
        SearchSpace choices = new SearchSpace(1, 8, Covariance.AUTO, OptionalDouble.empty(), List.of(), 2);
        Mixture best = ProposalSearch.run(choices, draws(Known.MODES, 3000, 4), draws(Known.MODES, 1000, 5), 1)
                .proposal()
                .mixture();
        double left = best.components().stream()
                .filter(c -> c.centre()[0] < 0)
                .mapToDouble(Component::weight)
                .sum();
        assertEquals(0.7, left, 4 * Math.sqrt(0.21 / 3000));
    }

    @Test
    void theSearchTakesAHeavyBaseForHeavyTails() {
        SearchSpace choices = new SearchSpace(1, 1, Covariance.AUTO, OptionalDouble.empty(), List.of(), 2);
        assertTrue(ProposalSearch.run(choices, draws(Known.HEAVY, 3000, 6), draws(Known.HEAVY, 1000, 7), 1)
                        .proposal()
                        .mixture()
                        .base()
                        .degrees()
                <= 5);
    }

    @Test
    void theRefitRecoversANormalDensityFromFewDraws() {
        Points points = draws(Known.NORMAL, 60, 8);
        Mixture refitted = LogDensityRegression.run(
                        PaperFitter.restartedEm(points, BaseDensity.normal(2), 1, true, 1, 1),
                        points,
                        draws(Known.NORMAL, 30, 9),
                        draws(Known.NORMAL, 30, 9))
                .mixture();
        double[][] factor = refitted.component(0).scale().factor();
        assertArrayEquals(new double[] {0, 0}, refitted.component(0).centre(), 1e-4);
        assertArrayEquals(new double[] {1, 1, 0.5}, new double[] {factor[0][0], factor[1][0], factor[1][1]}, 1e-4);
    }
}
