package warpbridge.internal.estimate;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.QRDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.Draws;
import warpbridge.WarpBridge;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Tabulate;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.Gradient;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;
import warpbridge.model.Point;
import warpbridge.run.Result;
import warpbridge.run.Settings;

/** Posteriors that a normal regression on a few parents cannot follow. Every draw is exact, and every constant a closed form or a quadrature. */
class DensePosteriorsTest {
    private static final int DRAWS = 4000;
    private static final int RUNS = Integer.getInteger("dense.runs", 1);

    /** The parameters are some scalars and a vector x, and the functions take them in one array. The gradient may be null. */
    private record Flat(
            List<String> scalars,
            int size,
            ToDoubleFunction<double[]> density,
            UnaryOperator<double[]> slopes,
            Function<Random, double[]> draw)
            implements Model {
        @Override
        public String parameters() {
            return scalars.stream()
                            .map(name -> (name.equals("mu") ? "real " : "real<lower=0> ") + name + ";")
                            .collect(Collectors.joining())
                    + "vector[" + size + "] x;";
        }

        private double[] values(Point p) {
            return DoubleStream.concat(scalars.stream().mapToDouble(p::real), Arrays.stream(p.vector("x")))
                    .toArray();
        }

        @Override
        public LogDensity logDensity(Data data) {
            return p -> density.applyAsDouble(values(p));
        }

        @Override
        public Optional<Gradient> gradient(Data data) {
            return Optional.ofNullable(slopes).map(given -> p -> {
                double[] all = given.apply(values(p));
                Map<String, double[]> named =
                        new HashMap<>(Map.of("x", Arrays.copyOfRange(all, scalars.size(), all.length)));
                scalars.forEach(name -> named.put(name, new double[] {all[scalars.indexOf(name)]}));
                return named;
            });
        }

        Result estimate(int seed, Settings settings) {
            List<String> names = new ArrayList<>(scalars);
            names.addAll(Tabulate.list(size, j -> "x[" + (j + 1) + "]"));
            Random random = new Random(RandomKeys.of(seed, "dense"));
            double[][][] chains = new double[4][][];
            Arrays.setAll(chains, chain -> Tabulate.rows(DRAWS / 4, i -> draw.apply(random)));
            return WarpBridge.estimate(Draws.of(names, chains), this, Data.empty(), settings.withSeed(seed + 1));
        }

        void assertGives(double truth, double mostError) {
            for (int seed = 0; seed < RUNS; seed++) {
                Result result = estimate(seed, Settings.defaults());
                Known.assertNear(truth, result, mostError);
                assertEquals(List.of(), result.warnings());
            }
        }
    }

    private static double student(Random random, int degrees) {
        return random.nextGaussian()
                / Math.sqrt(Tabulate.sum(degrees, k -> Math.pow(random.nextGaussian(), 2)) / degrees);
    }

    private static Flat studentEffects(int size, int degrees, boolean differentiable) {
        UnaryOperator<double[]> slopes = v -> {
            double[] out = new double[v.length];
            out[0] = -v[0];
            out[1] = -4 * v[1] / (3 + v[1] * v[1]) - size / v[1];
            for (int j = 2; j < v.length; j++) {
                double e = (v[j] - v[0]) / v[1];
                out[j] = -(degrees + 1) * e / (degrees + e * e) / v[1];
                out[0] -= out[j];
                out[1] -= out[j] * e;
            }
            return out;
        };
        double unit = Densities.studentT(0, degrees, 0, 1);
        return new Flat(
                List.of("mu", "tau"),
                size,
                v -> Densities.stdNormal(v[0])
                        + Math.log(2)
                        + Densities.studentT(v[1], 3, 0, 1)
                        + size * (unit - Math.log(v[1]))
                        - (degrees + 1)
                                / 2.0
                                * Tabulate.sum(
                                        size, j -> Math.log(1 + Math.pow((v[j + 2] - v[0]) / v[1], 2) / degrees)),
                differentiable ? slopes : null,
                random -> {
                    double mu = random.nextGaussian();
                    double tau = Math.abs(student(random, 3));
                    return Tabulate.doubles(
                            size + 2, j -> j == 0 ? mu : j == 1 ? tau : mu + tau * student(random, degrees));
                });
    }

    @ParameterizedTest
    @CsvSource({"148, 2, true", "48, 2, false", "48, 1, true", "48, 6, true"})
    void centredStudentEffectsUnderAHeavyTailedScale(int size, int degrees, boolean differentiable) {
        studentEffects(size, degrees, differentiable).assertGives(0, 0.005);
    }

    private static double well(double x) {
        return -x * x * x * x + 6 * x * x + x / 2;
    }

    /** Its even coordinates have two wells each, and its odd ones are normal. */
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aRotatedManyWell(boolean differentiable) {
        Random fixed = new Random(1);
        RealMatrix rotation = new QRDecomposition(MatrixUtils.createRealMatrix(
                        Tabulate.rows(32, j -> Tabulate.doubles(32, c -> fixed.nextGaussian()))))
                .getQ();
        double width = 1e-3;
        double[] masses = Tabulate.doubles(8000, k -> width * Math.exp(well(-4 + (k + 0.5) * width)));
        Arrays.parallelPrefix(masses, Double::sum);
        double total = masses[masses.length - 1];
        UnaryOperator<double[]> slopes = v -> {
            double[] x = rotation.operate(v);
            return rotation.preMultiply(Tabulate.doubles(
                    32, j -> j % 2 == 0 ? 0.5 + x[j] * (12 - 4 * x[j] * x[j]) : -x[j]));
        };
        new Flat(
                        List.of(),
                        32,
                        v -> {
                            double[] x = rotation.operate(v);
                            return Tabulate.sum(16, j -> well(x[2 * j]) + Densities.stdNormal(x[2 * j + 1]));
                        },
                        differentiable ? slopes : null,
                        random -> rotation.preMultiply(Tabulate.doubles(
                                32,
                                j -> j % 2 == 1
                                        ? random.nextGaussian()
                                        : -4
                                                + width
                                                        * (random.nextDouble()
                                                                - Arrays.binarySearch(
                                                                        masses, total * random.nextDouble())
                                                                - 1))))
                .assertGives(16 * Math.log(total), 0.01);
    }

    /**
     * A normal whose axes turn with a scale: A x is standard normal, where A = I + s B for a fixed, dense and strictly lower triangular B. The
     * determinant of A is 1, and log s is normal.
     */
    @Test
    void aDenseNormalThatChangesWithItsHyperparameter() {
        int size = 130;
        Random fixed = new Random(2);
        double[][] b = Tabulate.rows(size, j -> Tabulate.doubles(j, c -> fixed.nextGaussian() / Math.sqrt(size)));
        Function<double[], double[]> mixed =
                v -> Tabulate.doubles(size, j -> LowerTriangular.dot(b[j], Arrays.copyOfRange(v, 1, j + 1), j));
        new Flat(
                        List.of("s"),
                        size,
                        v -> {
                            double[] m = mixed.apply(v);
                            return Densities.logNormal(v[0], 0, 0.3)
                                    + Densities.stdNormal(Tabulate.doubles(size, j -> v[j + 1] + v[0] * m[j]));
                        },
                        v -> {
                            double[] m = mixed.apply(v);
                            double[] z = Tabulate.doubles(size, j -> v[j + 1] + v[0] * m[j]);
                            double[] back = z.clone();
                            IntStream.range(0, size).forEach(j -> LowerTriangular.addScaled(b[j], v[0] * z[j], back));
                            double byScale = -(1 + Math.log(v[0]) / 0.09) / v[0] - LowerTriangular.dot(z, m, size);
                            return Tabulate.doubles(size + 1, j -> j == 0 ? byScale : -back[j - 1]);
                        },
                        random -> {
                            double s = Math.exp(0.3 * random.nextGaussian());
                            double[] x = new double[size];
                            Arrays.setAll(x, j -> random.nextGaussian() - s * LowerTriangular.dot(b[j], x, j));
                            return Tabulate.doubles(size + 1, j -> j == 0 ? s : x[j - 1]);
                        })
                .assertGives(0, 0.003);
    }

    /** Given its 20 scales it is a normal whose triangular factor has a determinant of 1, so the constant is 1. */
    @Test
    void aNormalMixedModelWithManyScalesIsBridgedThroughLaplacesApproximation() {
        int scales = 20;
        int size = 60;
        Random fixed = new Random(3);
        double[][] b = Tabulate.rows(size, j -> Tabulate.doubles(j < 10 ? 0 : 10, c -> 0.5 * fixed.nextGaussian()));
        // Each of 50 effects leans on the first ten, through the product of two scales.
        BiFunction<double[], Integer, double[]> row =
                (v, j) -> Tabulate.doubles(b[j].length, c -> b[j][c] * v[c] * v[10 + j % 10]);
        Function<double[], double[]> residuals = v -> {
            double[] x = Arrays.copyOfRange(v, scales, v.length);
            return Tabulate.doubles(size, j -> x[j] + LowerTriangular.dot(row.apply(v, j), x, b[j].length));
        };
        Flat model = new Flat(
                Tabulate.list(scales, k -> "s" + k),
                size,
                v -> Tabulate.sum(scales, k -> Densities.logNormal(v[k], 0, 0.5))
                        + Densities.stdNormal(residuals.apply(v)),
                v -> {
                    double[] z = residuals.apply(v);
                    double[] out = Tabulate.doubles(
                            v.length, k -> k < scales ? -(1 + 4 * Math.log(v[k])) / v[k] : -z[k - scales]);
                    for (int j = 10; j < size; j++) {
                        double[] slopes = row.apply(v, j);
                        for (int c = 0; c < 10; c++) {
                            double pull = z[j] * slopes[c];
                            out[scales + c] -= pull;
                            out[c] -= pull * v[scales + c] / v[c];
                            out[10 + j % 10] -= pull * v[scales + c] / v[10 + j % 10];
                        }
                    }
                    return out;
                },
                random -> {
                    double[] v = Tabulate.doubles(
                            scales + size,
                            k -> k < scales ? Math.exp(0.5 * random.nextGaussian()) : random.nextGaussian());
                    for (int j = 10; j < size; j++) {
                        v[scales + j] -=
                                LowerTriangular.dot(row.apply(v, j), Arrays.copyOfRange(v, scales, scales + 10), 10);
                    }
                    return v;
                });
        for (int seed = 0; seed < RUNS; seed++) {
            Result result = model.estimate(seed, Settings.defaults());
            assertEquals("laplace-bridge", result.method());
            Known.assertNear(0, result, 0.005);
            assertEquals(List.of(), result.warnings());
        }
    }
}
