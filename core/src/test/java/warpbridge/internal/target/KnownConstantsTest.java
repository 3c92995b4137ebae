package warpbridge.internal.target;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static warpbridge.model.Densities.beta;
import static warpbridge.model.Densities.dirichlet;
import static warpbridge.model.Densities.gamma;
import static warpbridge.model.Densities.inverseWishart;
import static warpbridge.model.Densities.lkjCorr;
import static warpbridge.model.Densities.lkjCorrCholesky;
import static warpbridge.model.Densities.logNormal;
import static warpbridge.model.Densities.normal;
import static warpbridge.model.Densities.stdNormal;
import static warpbridge.model.Densities.uniform;
import static warpbridge.model.Densities.vonMises;
import static warpbridge.model.Densities.wishart;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import warpbridge.model.LogDensity;

/** A density that is normalised in Stan's measure must integrate to 1 over the free coordinates. */
class KnownConstantsTest {
    private static final double[][] SCALE = {{0.3, 0.1}, {0.1, 0.2}};

    static Stream<Arguments> densities() {
        return Stream.of(
                of("real<lower=2> x", p -> gamma(p.real("x") - 2, 3, 2)),
                of("real<upper=-1> x", p -> gamma(-1 - p.real("x"), 3, 2)),
                of("real<lower=-1, upper=3> x", p -> beta((p.real("x") + 1) / 4, 2, 5) - Math.log(4)),
                of(
                        "vector<lower=low, upper=high>[2] x",
                        p -> uniform(p.vector("x")[0], -1, 2) + gamma(0.5 - p.vector("x")[1], 2, 1)),
                of(
                        "real<lower=0> t; real<lower=0, upper=t> s",
                        p -> gamma(p.real("t"), 3, 1) + uniform(p.real("s"), 0, p.real("t"))),
                of(
                        "real<lower=0> t; real<offset=40, multiplier=t> x",
                        p -> logNormal(p.real("t"), 0, 1) + normal(p.real("x"), 40, p.real("t"))),
                of("ordered[K] x", p -> stdNormal(p.vector("x")) + Math.log(6)),
                of(
                        "positive_ordered[2] x",
                        p -> gamma(p.vector("x")[0], 2, 1) + gamma(p.vector("x")[1], 2, 1) + Math.log(2)),
                of("simplex[4] w", p -> dirichlet(p.vector("w"), new double[] {2, 3, 1.5, 4})),
                of("array[2] simplex[2] w", p -> dirichlet(p.matrix("w")[0], 2) + dirichlet(p.matrix("w")[1], 3)),
                of(
                        "row_stochastic_matrix[2, 2] w",
                        p -> beta(p.matrix("w")[0][0], 2, 3) + beta(p.matrix("w")[1][1], 4, 2)),
                of(
                        "column_stochastic_matrix[2, K] w",
                        p -> Arrays.stream(p.matrix("w")[1])
                                .map(x -> beta(x, 2, 3))
                                .sum()),
                // A standard normal on a subspace with fewer dimensions has fewer factors of 2 pi.
                of("sum_to_zero_vector[4] x", p -> stdNormal(p.vector("x")) - stdNormal(0)),
                of("sum_to_zero_matrix[2, K] x", p -> stdNormal(p.values("x")) - 4 * stdNormal(0)),
                of("unit_vector[2] v", p -> vonMises(Math.atan2(p.vector("v")[1], p.vector("v")[0]), 1, 3)),
                // Von Mises-Fisher, and the uniform density on the sphere in four dimensions.
                of("unit_vector[K] v", p -> 2 * p.vector("v")[2] + Math.log(2 / (4 * Math.PI * Math.sinh(2)))),
                of("unit_vector[4] v", p -> -Math.log(2 * Math.PI * Math.PI)),
                of(
                        "array[2] angle a",
                        p -> vonMises(p.vector("a")[0], Math.PI, 50) + vonMises(p.vector("a")[1], 0.5, 2)),
                of("angle<lower=0> a", p -> uniform(p.real("a"), 0, 2 * Math.PI)),
                of("corr_matrix[K] R", p -> lkjCorr(p.matrix("R"), 2.5)),
                of("cholesky_factor_corr[K] L", p -> lkjCorrCholesky(p.matrix("L"), 2.5)),
                of("array[2] corr_matrix[2] R", p -> lkjCorr(p.matrices("R")[0], 1) + lkjCorr(p.matrices("R")[1], 3)),
                of("cov_matrix[2] S", p -> wishart(p.matrix("S"), 5, SCALE)),
                of("cov_matrix[2] S", p -> inverseWishart(p.matrix("S"), 7, new double[][] {{6, 1}, {1, 4}})),
                of(
                        "cholesky_factor_cov[2] L",
                        p -> gamma(p.matrix("L")[0][0], 3, 1)
                                + stdNormal(p.matrix("L")[1][0])
                                + gamma(p.matrix("L")[1][1], 4, 2)),
                of("cholesky_factor_cov[K, 1] L", p -> stdNormal(p.values("L")) + Math.log(2)));
    }

    private static Arguments of(String declarations, LogDensity density) {
        return Arguments.of(declarations, density);
    }

    /** The trapezoidal rule in t, where u = sinh t, converges geometrically on such smooth integrands. */
    @ParameterizedTest(name = "{0}")
    @MethodSource("densities")
    void integratesToOne(String declarations, LogDensity density) {
        Target target = Targets.of(declarations, density);
        int dimension = target.dimension();
        int nodes = dimension == 3 ? 56 : 200;
        double step = 7.6 / nodes;
        double[][] grid = new double[dimension][(int) Math.pow(nodes, dimension)];
        double[] weights = new double[grid[0].length];
        double[] sinh = IntStream.range(0, nodes)
                .mapToDouble(k -> 0.5 * Math.sinh(step * (k - nodes / 2)))
                .toArray();
        for (int i = 0; i < weights.length; i++) {
            weights[i] = 1;
            int rest = i;
            for (double[] coordinate : grid) {
                coordinate[i] = sinh[rest % nodes];
                weights[i] *= step * Math.sqrt(0.25 + coordinate[i] * coordinate[i]);
                rest /= nodes;
            }
        }
        double[] logDensity = target.logDensity(grid);
        assertEquals(
                1,
                IntStream.range(0, weights.length)
                        .mapToDouble(i -> weights[i] * Math.exp(logDensity[i]))
                        .sum(),
                3e-4);
    }
}
