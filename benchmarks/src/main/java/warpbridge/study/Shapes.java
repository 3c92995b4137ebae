package warpbridge.study;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.model.Densities;
import warpbridge.model.Functions;

/** Targets of four kinds for the coverage study. Each has the constant 3. */
final class Shapes {
    private static final double TRUTH = 3;
    private static final int D = 4;
    private static final double[][] ROTATION = Exact.rotation(D, 1);
    private static final double[][] BACK = Points.transposed(ROTATION);
    /** Their logarithms sum to zero, so rotating and scaling has no Jacobian. */
    private static final double[] SCALES = IntStream.range(0, D)
            .mapToDouble(j -> Math.exp(0.8 * (j - (D - 1) / 2.0)))
            .toArray();

    private Shapes() {}

    static List<Exact> all() {
        return List.of(normal(), skewed(), heavy(), modes());
    }

    /** A density and its sampler, scaled and rotated so that no coordinate is a natural one. */
    private static Exact turned(
            String name, ToDoubleFunction<double[]> density, int normals, UnaryOperator<double[]> map) {
        return new Exact(
                name,
                TRUTH,
                "vector[" + D + "] x;",
                p -> {
                    double[] y = Exact.times(BACK, p.vector("x"));
                    Arrays.setAll(y, j -> y[j] / SCALES[j]);
                    return TRUTH + density.applyAsDouble(y);
                },
                normals,
                z -> {
                    double[] y = map.apply(z);
                    return Exact.times(
                            ROTATION,
                            IntStream.range(0, D)
                                    .mapToDouble(j -> y[j] * SCALES[j])
                                    .toArray());
                });
    }

    private static Exact normal() {
        return turned("normal", Densities::stdNormal, D, z -> z);
    }

    /** Each coordinate is normal above zero, and three times as wide below. */
    static Exact skewed() {
        double below = 0.75;
        return turned(
                "skewed",
                y -> {
                    double sum = D * Math.log(0.5);
                    for (double value : y) {
                        sum += Densities.stdNormal(value < 0 ? value / 3 : value);
                    }
                    return sum;
                },
                2 * D,
                z -> IntStream.range(0, D)
                        .mapToDouble(j -> Math.abs(z[j]) * (Exact.uniform(z[D + j]) < below ? -3 : 1))
                        .toArray());
    }

    /** Independent t coordinates with 3 degrees of freedom, which no multivariate t matches. */
    private static Exact heavy() {
        return turned(
                "heavy-tailed",
                y -> Arrays.stream(y)
                        .map(value -> Math.log(2 / Math.PI / Math.sqrt(3) / square(1 + value * value / 3)))
                        .sum(),
                4 * D,
                z -> IntStream.range(0, D)
                        .mapToDouble(j ->
                                z[j] / Math.sqrt((square(z[D + j]) + square(z[2 * D + j]) + square(z[3 * D + j])) / 3))
                        .toArray());
    }

    /** Four separated modes of unequal weight and width, each with logistic coordinates. */
    private static Exact modes() {
        double[] weights = {0.4, 0.3, 0.2, 0.1};
        double[] widths = {1, 0.5, 0.7, 0.3};
        return turned(
                "multimodal",
                y -> {
                    double[] terms = new double[weights.length];
                    for (int k = 0; k < terms.length; k++) {
                        terms[k] = Math.log(weights[k]) - D * Math.log(widths[k]);
                        double product = 1;
                        for (int j = 0; j < D; j++) {
                            double distance = Math.abs(y[j] - centre(k, j)) / widths[k];
                            terms[k] -= distance;
                            product *= 1 + Math.exp(-distance);
                        }
                        terms[k] -= 2 * Math.log(product);
                    }
                    return Functions.logSumExp(terms);
                },
                D + 1,
                z -> {
                    int k = pick(weights, Exact.uniform(z[D]));
                    return IntStream.range(0, D)
                            .mapToDouble(
                                    j -> centre(k, j) + widths[k] * (Functions.logPhi(z[j]) - Functions.logPhi(-z[j])))
                            .toArray();
                });
    }

    private static double centre(int mode, int coordinate) {
        return coordinate == mode ? 12 : 0;
    }

    static int pick(double[] weights, double uniform) {
        int k = 0;
        for (double rest = uniform - weights[0]; rest > 0 && k < weights.length - 1; rest -= weights[k]) {
            k++;
        }
        return k;
    }

    static double square(double value) {
        return value * value;
    }
}
