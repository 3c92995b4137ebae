package warpbridge.study;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.model.Densities;

/** Curved ridges that are not polynomials, with no gradient. Each is a product of normalised conditionals, so log c is 0. */
final class Curved {
    private Curved() {}

    /** The first three were not used in tuning. */
    static List<Exact> all() {
        return List.of(
                chain("log-chain", 32, x -> 1.5 * Math.log1p(x * x) - 1, 0.5),
                ridges("hyperbolas", 24, x -> Math.sqrt(1 + 4 * x * x), 0.1),
                decay(),
                chain("sine-chain", 24, x -> 2 * Math.sin(x), 0.4),
                ridges("exponential-ridges", 20, x -> Math.exp(x / 1.5), 0.1),
                arcs(),
                network());
    }

    /** Each coordinate is normal about a curve in the one before. */
    private static Exact chain(String name, int size, DoubleUnaryOperator curve, double width) {
        return new Exact(
                name,
                0,
                "vector[" + size + "] x;",
                p -> {
                    double[] x = p.vector("x");
                    return Densities.stdNormal(x[0])
                            + IntStream.range(1, size)
                                    .mapToDouble(j -> Densities.normal(x[j], curve.applyAsDouble(x[j - 1]), width))
                                    .sum();
                },
                size,
                z -> {
                    IntStream.range(1, size).forEach(j -> z[j] = curve.applyAsDouble(z[j - 1]) + width * z[j]);
                    return z;
                });
    }

    /** Pairs that lie along a curve, and are then rotated so that every coordinate touches every other. */
    private static Exact ridges(String name, int size, DoubleUnaryOperator curve, double width) {
        double[][] rotation = Exact.rotation(size, 7);
        double[][] back = Points.transposed(rotation);
        return new Exact(
                name,
                0,
                "vector[" + size + "] x;",
                p -> {
                    double[] y = Exact.times(rotation, p.vector("x"));
                    return IntStream.range(0, size / 2)
                            .mapToDouble(b -> Densities.stdNormal(y[2 * b])
                                    + Densities.normal(y[2 * b + 1], curve.applyAsDouble(y[2 * b]), width))
                            .sum();
                },
                size,
                z -> {
                    IntStream.range(0, size / 2)
                            .forEach(b -> z[2 * b + 1] = curve.applyAsDouble(z[2 * b]) + width * z[2 * b + 1]);
                    return Exact.times(back, z);
                });
    }

    /** Twenty noisy values of a curve that decays exponentially, with its log height and log rate. */
    private static Exact decay() {
        return new Exact(
                "decay",
                0,
                "vector[22] x;",
                p -> {
                    double[] x = p.vector("x");
                    return IntStream.range(0, 22)
                            .mapToDouble(
                                    j -> j < 2 ? Densities.stdNormal(x[j]) : Densities.normal(x[j], decayed(x, j), 0.1))
                            .sum();
                },
                22,
                z -> {
                    IntStream.range(2, 22).forEach(j -> z[j] = decayed(z, j) + 0.1 * z[j]);
                    return z;
                });
    }

    private static double decayed(double[] x, int j) {
        return 3 * Math.exp(0.3 * x[0] - Math.exp(0.6 * x[1]) * j / 8);
    }

    /** Fifteen pairs, each with a normal angle and a lognormal radius. The mass of angles past pi is below 1e-6. */
    private static Exact arcs() {
        return new Exact(
                "arcs",
                0,
                "vector[30] x;",
                p -> {
                    double[] x = p.vector("x");
                    return IntStream.range(0, 15)
                            .mapToDouble(b -> {
                                double radius = Math.hypot(x[2 * b], x[2 * b + 1]);
                                return Densities.logNormal(radius, 1, 0.05)
                                        + Densities.normal(Math.atan2(x[2 * b + 1], x[2 * b]), 0, 0.6)
                                        - Math.log(radius);
                            })
                            .sum();
                },
                30,
                z -> IntStream.range(0, 30)
                        .mapToDouble(j -> Math.exp(1 + 0.05 * z[j / 2 * 2])
                                * Math.cos(0.6 * z[j / 2 * 2 + 1] - j % 2 * Math.PI / 2))
                        .toArray());
    }

    /** Seventeen coordinates, each normal about the tanh of its own projection of three others. */
    private static Exact network() {
        return new Exact(
                "network",
                0,
                "vector[20] x;",
                p -> {
                    double[] x = p.vector("x");
                    return IntStream.range(0, 20)
                            .mapToDouble(
                                    j -> j < 3 ? Densities.stdNormal(x[j]) : Densities.normal(x[j], unit(x, j), 0.2))
                            .sum();
                },
                20,
                z -> {
                    IntStream.range(3, 20).forEach(j -> z[j] = unit(z, j) + 0.2 * z[j]);
                    return z;
                });
    }

    private static double unit(double[] x, int j) {
        return 2 * Math.tanh(0.7 * (Math.sin(j) * x[0] + Math.cos(2 * j) * x[1] + Math.sin(3 * j + 1) * x[2]));
    }
}
