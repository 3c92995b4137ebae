package warpbridge.internal.kernel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.SplittableRandom;
import org.apache.commons.math3.special.Erf;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import warpbridge.internal.kernel.Operation.Input;

/** The oracle against the kernels' definitions, the JDK's StrictMath, Commons Math and R. */
class ScalarKernelsTest {
    private static final Kernels SCALAR = ScalarKernels.INSTANCE;

    @ParameterizedTest
    @CsvSource({"1, 1, 1", "3, 17, 1", "10, 101, 0.1", "23, 64, 0.9", "5, 40, 0"})
    void linearKernelsFollowTheirDefinitions(int d, int n, double weighted) {
        Input in = Input.of(d, n, weighted);
        double[] full = new double[n + d + 1];
        double[] shifted = full.clone();
        double[] diagonal = full.clone();
        double[] first = new double[d];
        double[][] second = new double[d][d];
        double[][] affine = Operation.AFFINE.run(SCALAR, in);
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < d; j++) {
                double r = in.x()[j][i] - in.centre()[j];
                double z = 0;
                double y = in.centre()[j];
                for (int c = 0; c <= j; c++) {
                    z += in.triangle()[j][c] * (in.x()[c][i] - in.centre()[c]);
                    y += in.triangle()[j][c] * in.x()[c][i];
                    second[j][c] += in.weights()[i] * r * (in.x()[c][i] - in.centre()[c]);
                }
                assertEquals(y, affine[j][i], 1e-11);
                full[i] += z * z;
                shifted[i] += Math.pow(z + in.triangle()[d - 1][j], 2);
                diagonal[i] += Math.pow(r * in.triangle()[d - 1][j], 2);
                first[j] += in.weights()[i] * r;
            }
        }
        assertStartsWith(full, Operation.FULL_DISTANCES.run(SCALAR, in)[0], n);
        assertStartsWith(shifted, Operation.FULL_DISTANCES.run(SCALAR, in)[1], n);
        assertStartsWith(diagonal, Operation.DIAGONAL_DISTANCES.run(SCALAR, in)[0], n);
        double[][] moments = Operation.FULL_MOMENTS.run(SCALAR, in);
        double[][] diagonalMoments = Operation.DIAGONAL_MOMENTS.run(SCALAR, in);
        assertStartsWith(first, moments[d], d);
        assertStartsWith(first, diagonalMoments[d], d);
        for (int j = 0; j < d; j++) {
            assertStartsWith(second[j], moments[j], d);
            assertEquals(second[j][j], diagonalMoments[0][j], 1e-9);
        }
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "2, 17", "10, 101"})
    void sharedMomentsFollowTheirDefinition(int d, int n) {
        Input in = Input.of(d, n, 0.9);
        double[] expected = new double[(d + 1) * (d + 2) / 2];
        for (int i = 0; i < n; i++) {
            double[] r = new double[d + 1];
            int at = 0;
            for (int j = 0; j <= d; j++) {
                r[j] = j == 0 ? 1 : in.x()[j - 1][i] - in.centre()[j - 1];
                for (int c = 0; c <= j; c++) {
                    expected[at++] += in.weights()[i] * in.uniform()[i] * r[j] * r[c];
                }
            }
        }
        assertArrayEquals(expected, Operation.SHARED_MOMENTS.run(SCALAR, in)[0], 1e-9);
    }

    private static void assertStartsWith(double[] expected, double[] actual, int n) {
        for (int i = 0; i < n; i++) {
            assertEquals(expected[i], actual[i], 1e-9);
        }
    }

    @Test
    void expAndLogAreWithinAFewUlpsOfStrictMath() {
        SplittableRandom random = new SplittableRandom(1);
        for (int i = 0; i < 100_000; i++) {
            double x = random.nextDouble(-40, 40);
            assertEquals(StrictMath.exp(x), Elementary.exp(x), 4 * Math.ulp(StrictMath.exp(x)));
            double y = i % 2 == 0 ? StrictMath.exp(18 * x) : 1 + x / 50;
            assertEquals(StrictMath.log(y), Elementary.log(y), 4 * Math.ulp(StrictMath.log(y)));
        }
    }

    @Test
    void quantilesInvertTheErrorFunctionIntoTheFarTail() {
        for (double z = -37; z < 3; z += 0.01) {
            assertEquals(z, Elementary.normalQuantile(Erf.erfc(-z / Math.sqrt(2)) / 2), 1e-12);
        }
        assertEquals(1.959963984540054, Elementary.normalQuantile(0.975), 1e-15, "R's qnorm");
    }

    @Test
    void softmaxKeepsLargeOffsetsAndZeroDensities() {
        double none = Double.NEGATIVE_INFINITY;
        double[][] terms = {{1e5, none, none, -1e300}, {1e5 + Math.log(3), 2, none, -1e300}};
        double[] logSum = new double[4];
        SCALAR.softmax(terms, 4, logSum);
        assertArrayEquals(new double[] {1e5 + Math.log(4), 2, none, -1e300}, logSum, 1e-10);
        assertArrayEquals(new double[] {0.25, 0, 0, 0.5}, terms[0], 1e-10);
        assertArrayEquals(new double[] {0.75, 1, 0, 0.5}, terms[1], 1e-10);
    }

    @Test
    void logOnePlusScalesAndShifts() {
        double[] a = {0, 3, Double.POSITIVE_INFINITY};
        SCALAR.logOnePlus(a, 3, 0.5, -2, 1, a);
        assertArrayEquals(new double[] {1, 1 - 2 * Math.log(2.5), Double.NEGATIVE_INFINITY}, a, 1e-15);
    }
}
