package warpbridge.internal.target.declare;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import warpbridge.internal.draws.FreePoints;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.target.Target;
import warpbridge.internal.target.Targets;
import warpbridge.model.Functions;

class TransformPropertiesTest {
    static Stream<String> declarations() {
        return Stream.of(
                "real a; vector<lower=a>[2] b; matrix<lower=-2, upper=max(b) - a>[2, 2] c; real<upper=c[2, 1]> d",
                "real m; real<lower=0> s; array[2] vector<offset=m, multiplier=s>[2] x",
                "ordered[5] x; array[2] positive_ordered[3] y",
                "simplex[6] x; simplex[1] y; array[2, 2] simplex[3] z",
                "row_stochastic_matrix[3, 4] x; column_stochastic_matrix[4, 3] y",
                "sum_to_zero_vector[5] x; sum_to_zero_matrix[3, 4] y",
                "unit_vector[6] x; array[2] unit_vector[2] y; angle a",
                "corr_matrix[5] x",
                "cholesky_factor_corr[5] x",
                "array[2] cov_matrix[4] x",
                "cholesky_factor_cov[5, 3] x");
    }

    @ParameterizedTest
    @MethodSource("declarations")
    void freeCoordinatesSurviveARoundTrip(String declarations) {
        Target target = Targets.flat(declarations);
        SplittableRandom random = new SplittableRandom(1);
        for (int trial = 0; trial < 50; trial++) {
            double[] free = random.doubles(target.dimension(), -2, 2).toArray();
            FreePoints back = Targets.free(target, Targets.natural(target, free));
            assertArrayEquals(free, Targets.first(back.points()), 1e-7);
            assertEquals(0, back.moved());
        }
    }

    /** Against finite differences: of all elements for a surface measure, and otherwise of the independent ones. */
    @ParameterizedTest
    @MethodSource("declarations")
    void theJacobianIsThatOfStansMeasure(String declarations) {
        Target target = Targets.flat(declarations);
        List<String> columns = Variable.columnNames(target.variables());
        boolean surface = declarations.startsWith("sum_to_zero") || declarations.startsWith("unit_vector");
        int[] measured = (surface ? columns : target.coordinates())
                .stream().mapToInt(columns::indexOf).toArray();
        SplittableRandom random = new SplittableRandom(2);
        for (int trial = 0; trial < 5; trial++) {
            double[] free = random.doubles(target.dimension(), -1, 1).toArray();
            RealMatrix slopes = MatrixUtils.createRealMatrix(measured.length, free.length);
            for (int j = 0; j < free.length; j++) {
                double[] shifted = free.clone();
                shifted[j] += 1e-6;
                double[] above = Targets.natural(target, shifted);
                shifted[j] -= 2e-6;
                double[] below = Targets.natural(target, shifted);
                slopes.setColumn(
                        j,
                        Arrays.stream(measured)
                                .mapToDouble(i -> (above[i] - below[i]) / 2e-6)
                                .toArray());
            }
            double gram = new LUDecomposition(slopes.transpose().multiply(slopes), 0).getDeterminant();
            assertEquals(0.5 * Math.log(gram), target.logJacobian(Targets.point(free))[0], 1e-5);
        }
    }

    @ParameterizedTest
    @MethodSource("declarations")
    void drawsRoundedToSixDigitsAreAcceptedEvenNearTheEdge(String declarations) {
        Target target = Targets.flat(declarations);
        SplittableRandom random = new SplittableRandom(3);
        for (int trial = 0; trial < 200; trial++) {
            double[] draw = Targets.natural(
                    target, random.doubles(target.dimension(), -9, 9).toArray());
            Arrays.setAll(draw, i -> Double.parseDouble(String.format(Locale.ROOT, "%.5e", draw[i])));
            double[] free = Targets.first(Targets.free(target, draw).points());
            assertTrue(Double.isFinite(target.logDensity(Targets.point(free))[0]), () -> Arrays.toString(draw));
        }
    }

    @ParameterizedTest
    @MethodSource("declarations")
    void noPointIsSoFarOutThatItGivesNan(String declarations) {
        Target target = Targets.of(declarations, p -> 0);
        SplittableRandom random = new SplittableRandom(4);
        double[][] free = new double[target.dimension()][2000];
        for (double[] coordinate : free) {
            Arrays.setAll(coordinate, i -> random.nextGaussian() * Math.pow(10, random.nextDouble(i / 8.0 + 0.1)));
        }
        assertTrue(Arrays.stream(target.logDensity(free)).allMatch(value -> value < Double.POSITIVE_INFINITY));
    }

    @Test
    void noElementOfASimplexIsSpecial() {
        Target target = Targets.flat("simplex[4] w");
        double[] one = Targets.first(Targets.free(target, 0.1, 0.2, 0.3, 0.4).points());
        double[] other = Targets.first(Targets.free(target, 0.4, 0.1, 0.3, 0.2).points());
        assertEquals(Functions.dot(one, one), Functions.dot(other, other), 1e-12);
    }
}
