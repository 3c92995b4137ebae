package warpbridge.internal.fit.conditional;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.engine.PointTasks;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.proposal.ConditionalWarp;
import warpbridge.internal.proposal.Standardisation;
import warpbridge.internal.target.Target;
import warpbridge.internal.target.Targets;
import warpbridge.model.Densities;

/** The graph, the order and the regression, each on a density whose structure is known by construction. */
class ConditionalFitTest {
    /** A stationary AR(1) series about its first coordinate, so that one touches all the others. */
    private static Target series(int length) {
        return Targets.of("real mu; vector[" + length + "] x;", p -> {
            double[] x = p.vector("x");
            double mu = p.real("mu");
            return Densities.stdNormal(mu)
                    + Densities.normal(x[0], mu, 1)
                    + IntStream.range(1, length)
                            .mapToDouble(j -> Densities.normal(x[j], (mu + x[j - 1]) / 2, 1))
                            .sum();
        });
    }

    private static Points normal(int dimension, int count) {
        Random random = new Random(dimension);
        return Points.of(Tabulate.rows(dimension, j -> Tabulate.doubles(count, i -> random.nextGaussian())));
    }

    private static BitSet[] seriesGraph(int length) {
        BitSet[] graph = Stream.generate(BitSet::new).limit(length + 1).toArray(BitSet[]::new);
        graph[0].set(1, length + 1);
        for (int j = 1; j <= length; j++) {
            graph[j].set(0);
            graph[j].set(j - 1);
            graph[j].set(j + 1, j < length);
        }
        return graph;
    }

    /** The longer series is searched by group testing, in far fewer gradients than it has coordinates. */
    @ParameterizedTest
    @CsvSource({"20, 60", "400, 200"})
    void theGraphIsThatOfTheDensity(int length, int gradients) {
        Points points = normal(length + 1, 20);
        GradientSource source =
                new GradientSource(series(length), new PointTasks(new LocalEngine()), points, Long.MAX_VALUE);
        Standardisation own = Standardisation.of(points, null);
        GradientSample sample = GradientSample.of(points.x(), source.at(points.x()), own, null);
        assertArrayEquals(
                seriesGraph(length),
                DependenceGraph.of(source, own, sample, gradients).orElseThrow());
        assertEquals(Optional.empty(), DependenceGraph.of(source, own, sample, 3));
    }

    @Test
    void aSeriesIsOrderedWithThreeParentsAtMostAndItsHyperparameterLast() {
        int[] sizes = Tabulate.ints(51, j -> j == 0 ? 1 : 50);
        List<List<EliminationOrder.Family>> stages = EliminationOrder.of(seriesGraph(50), sizes, new int[51], 128);
        assertTrue(EliminationOrder.mostParents(stages) <= 3);
        assertEquals(0, stages.get(stages.size() - 1).get(0).coordinate());
        assertEquals(List.of(), EliminationOrder.of(seriesGraph(50), sizes, new int[51], 1));
    }

    @Test
    void inAnyGraphEachEdgeHasAChildThatIsEliminatedBeforeItsParent() {
        Random random = new Random(1);
        for (int run = 0; run < 50; run++) {
            int d = 2 + random.nextInt(30);
            BitSet[] graph = Stream.generate(BitSet::new).limit(d).toArray(BitSet[]::new);
            for (int edge = 0; edge < 2 * d; edge++) {
                int j = random.nextInt(d);
                int k = (j + 1 + random.nextInt(d - 1)) % d;
                graph[j].set(k);
                graph[k].set(j);
            }
            int[] sizes = Tabulate.ints(d, j -> 1 + random.nextInt(20));
            assertIsAnElimination(graph, EliminationOrder.of(graph, sizes, new int[d], d));
            assertIsAnElimination(graph, EliminationOrder.declared(graph, run % 2 == 0));
        }
    }

    private static void assertIsAnElimination(BitSet[] graph, List<List<EliminationOrder.Family>> stages) {
        BitSet done = new BitSet();
        for (List<EliminationOrder.Family> stage : stages) {
            stage.forEach(family -> done.set(family.coordinate()));
            for (EliminationOrder.Family family : stage) {
                List<Integer> parents = Arrays.stream(family.parents()).boxed().toList();
                assertTrue(parents.stream().noneMatch(done::get));
                assertTrue(graph[family.coordinate()].stream().allMatch(k -> done.get(k) || parents.contains(k)));
            }
        }
        assertEquals(graph.length, done.cardinality());
    }

    /** In Neal's funnel each conditional is a normal whose precision is a power of the scale, so the regression is exact. */
    @Test
    void theRegressionRecoversAFunnelFarBeyondItsPoints() {
        Target funnel = Targets.of(
                "real<lower=0> tau; vector[12] x;",
                p -> Densities.logNormal(p.real("tau"), 0, 1) + Densities.normal(p.vector("x"), 0, p.real("tau")));
        Points points = normal(13, 320);
        double[][] x = points.x();
        IntStream.range(1, 13).forEach(j -> Arrays.setAll(x[j], i -> x[j][i] * Math.exp(x[0][i])));
        GradientSource source = new GradientSource(funnel, new PointTasks(new LocalEngine()), points, Long.MAX_VALUE);
        Standardisation own = Standardisation.of(points, null);
        Parameters parameters = Parameters.of(funnel.coordinates());
        ConditionalWarp warp = new ConditionalWarpFit(
                        source,
                        own,
                        GradientSample.of(x, source.at(x), own, null),
                        EliminationOrder.of(parameters.hyperparameterGraph(), parameters.sizes(), new int[13], 128),
                        Map.of(),
                        parameters.bounded(funnel),
                        0)
                .warp();
        double[][] deep = Targets.point(Tabulate.doubles(13, j -> j == 0 ? -5 : Math.exp(-5)));
        assertEquals(0, warp.proposal().logRatios(Points.of(deep).with(deep, funnel.logDensity(deep)))[0], 0.05);
    }

    @Test
    void axesThatCannotBeDecomposedAreLeftOut() {
        RealMatrix broken = MatrixUtils.createRealMatrix(new double[][] {{1, 2, 0}, {2, Double.NaN, 1}, {0, 1, 3}});
        assertTrue(PrincipalAxes.ifDecomposed(() -> PrincipalAxes.power(broken, 0.5))
                .isEmpty());
    }
}
