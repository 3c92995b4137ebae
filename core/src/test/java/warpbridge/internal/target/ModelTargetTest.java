package warpbridge.internal.target;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static warpbridge.internal.target.Targets.fails;
import static warpbridge.internal.target.Targets.flat;
import static warpbridge.internal.target.Targets.free;
import static warpbridge.internal.target.Targets.point;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Gamma;
import org.junit.jupiter.api.Test;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.engine.Part;
import warpbridge.internal.engine.Partitioned;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.Functions;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;

class ModelTargetTest {
    @Test
    void valuesOnABoundAreMovedInsideAndCounted() {
        assertEquals(2, free(flat("vector<lower=0, upper=1>[3] x"), 0, 0.5, 1).moved());
        assertEquals(1, free(flat("real<upper=pi()> x"), 3.142).moved());
        assertEquals(
                1, free(flat("real a; real<upper=1 - a> b"), 0.999999, 1.4e-6).moved());
        assertEquals(2, free(flat("ordered[3] x"), 5, 5, 5).moved());
        assertEquals(1, free(flat("simplex[3] w"), 0, 0.4, 0.6).moved());
        assertEquals(1, free(flat("corr_matrix[2] R"), 1, 1, 1, 1).moved());
        assertEquals(0, free(flat("simplex[3] w"), 0.333333, 0.333333, 0.333333).moved());
        assertEquals(0, free(flat("real<lower=0> x"), 1e-300).moved());
    }

    @Test
    void aMissingDatumIsNamedWhenTheDensityIsNaN() {
        Data data = Data.fromJson("{\"y\": [1, null, 3]}");
        Target target =
                ModelTarget.of(Model.of("real mu;", p -> Densities.normal(data.vector("y"), p.real("mu"), 1)), data);
        fails("The data have no value for y[2]", () -> target.logDensity(new double[][] {{0}}));
    }

    @Test
    void valuesWellOutsideAreFaultsWithTheirPlace() {
        fails(
                "draws.csv, line 7: x[2] is -0.001, below its lower bound 0.0",
                () -> free(flat("vector<lower=0>[2] x"), 1, -0.001));
        fails("s is 2.5, above its upper bound 2.0", () -> free(flat("real t; real<upper=t> s"), 2, 2.5));
        fails("x[2] is 1.0, below the 2.0 before it", () -> free(flat("ordered[2] x"), 2, 1));
        fails("w, from w[2,1] on, has a sum of 0.75", () -> free(flat("array[2] simplex[2] w"), 0.5, 0.5, 0.5, 0.25));
        fails("v has a length of 2.0", () -> free(flat("unit_vector[2] v"), 0, 2));
        fails("x has a sum of 0.5", () -> free(flat("sum_to_zero_vector[2] x"), 1, -0.5));
        fails("S is not positive definite", () -> free(flat("cov_matrix[2] S"), 1, 2, 2, 1));
        fails("S is not symmetric", () -> free(flat("cov_matrix[2] S"), 1, 0, 0.5, 1));
        fails("L[1,2] is 0.6", () -> free(flat("cholesky_factor_corr[2] L"), 1, 0.6, 0, 0.8));
        fails("x is NaN", () -> free(flat("real x"), Double.NaN));
    }

    @Test
    void theModelNeverSeesAPointThatRoundedOntoABound() {
        Target target = Targets.of("real<lower=0, upper=1> x; real<lower=0> y", p -> Double.NaN);
        for (double[][] far : List.of(point(40, 0), point(-800, 0), point(0, 710), point(0, -750))) {
            assertEquals(Double.NEGATIVE_INFINITY, target.logDensity(far)[0]);
        }
    }

    @Test
    void remotePointsKeepTheirMassButMayFail() {
        Target vague = Targets.of("real<lower=0> x", p -> Densities.gamma(p.real("x"), 0.001, 1));
        assertEquals(-0.5 - Gamma.logGamma(0.001), vague.logDensity(point(-500))[0], 1e-9);
        Target fragile = Targets.of(
                "real<lower=0> x", p -> Math.log(p.real("x") * p.real("x")) + 1 / (p.real("x") * p.real("x")));
        assertEquals(Double.NEGATIVE_INFINITY, fragile.logDensity(point(-500))[0]);
        Target broken = Targets.of("real x", p -> p.real("y"));
        fails("no parameter 'y'", () -> broken.logDensity(new double[][] {{1000}}));
    }

    @Test
    void faultsOfTheModelGiveItsLineAndThePoint() {
        double[][] free = {{1, -2}, {0, 0}, {3, 4}};
        String declarations = "real a; vector[2] b";
        fails(
                "the log density is NaN, at a = -2.0, b = [0.0, 4.0]",
                () -> Targets.of(declarations, p -> Math.log(p.real("a"))).logDensity(free));
        fails(
                "is Infinity",
                () -> Targets.of(declarations, p -> 1 / p.vector("b")[0]).logDensity(free));
        fails(
                "ModelTargetTest.java, line ",
                () -> Targets.of(declarations, p -> p.vector("b")[2]).logDensity(free));
        fails(
                "so it is read with vector()",
                () -> Targets.of(declarations, p -> p.real("b")).logDensity(free));
    }

    @Test
    void threadsDoNotShareScratchArrays() {
        Model model = new Model() {
            @Override
            public String parameters() {
                return "real x";
            }

            @Override
            public LogDensity logDensity(Data data) {
                double[] scratch = new double[1];
                return p -> {
                    scratch[0] = p.real("x");
                    Thread.yield();
                    return scratch[0];
                };
            }
        };
        Target target = ModelTarget.of(model, Data.empty());
        IntStream.range(0, 8).parallel().forEach(seed -> {
            double[] x = new SplittableRandom(seed).doubles(200).toArray();
            assertArrayEquals(x, target.logDensity(new double[][] {x}));
        });
    }

    @Test
    void cutsMoveAwayFromTheDraws() {
        SplittableRandom random = new SplittableRandom(1);
        Target target = flat("angle a; unit_vector[3] v");
        double[] cut = Targets.natural(target, 0, 9, 0);
        double[][] rows = new double[2000][];
        for (int i = 0; i < rows.length; i++) {
            double[] v = IntStream.range(1, 4)
                    .mapToDouble(k -> cut[k] + 0.05 * random.nextGaussian())
                    .toArray();
            double norm = Math.sqrt(Functions.dot(v, v));
            double angle = Math.IEEEremainder(Math.PI + 0.1 * random.nextGaussian(), 2 * Math.PI);
            rows[i] = new double[] {angle, v[0] / norm, v[1] / norm, v[2] / norm};
        }
        Target centred = BranchCuts.on(new OneBlock(rows), target);
        for (double[] row : rows) {
            double[] free = Targets.first(free(centred, row).points());
            assertTrue(Functions.dot(free, free) < 0.1);
            assertArrayEquals(row, Targets.natural(centred, free), 1e-9);
        }
    }

    private record OneBlock(double[][] rows) implements DrawSource {
        @Override
        public Layout layout() {
            return new Layout(new long[] {rows.length}, Layout.Order.CHAINS, false, Layout.Recorded.NOTHING);
        }

        @Override
        public Partitioned<Block> blocks(Wanted wanted) {
            double[][] columns = new double[rows[0].length][];
            Arrays.setAll(
                    columns, c -> Arrays.stream(rows).mapToDouble(row -> row[c]).toArray());
            Part<Block> part = each -> each.accept(new Block(0, 0, columns, null, null, i -> "draw " + i));
            return new LocalEngine().distribute(List.of(part));
        }
    }
}
