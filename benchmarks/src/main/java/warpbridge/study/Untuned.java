package warpbridge.study;

import java.util.Arrays;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.stream.IntStream;
import warpbridge.model.Densities;
import warpbridge.model.Functions;

/** Normalised densities that played no part in choosing the defaults or the thresholds. */
final class Untuned {
    private Untuned() {}

    static List<Exact> all() {
        return List.of(dirichlet(), ridge(), boomerang(), cube(), nested());
    }

    /** Components with few counts. A gamma with shape a / 2 is half a sum of a squares. */
    private static Exact dirichlet() {
        int[] halves = {1, 1, 2, 3, 4, 6, 9, 14};
        double[] alpha = Arrays.stream(halves).mapToDouble(h -> h / 2.0).toArray();
        return new Exact("dirichlet", 0, "simplex[8] w;", p -> Densities.dirichlet(p.vector("w"), alpha), 40, z -> {
            PrimitiveIterator.OfDouble next = Arrays.stream(z).iterator();
            double[] gammas = Arrays.stream(halves)
                    .mapToDouble(h -> IntStream.range(0, h)
                            .mapToDouble(i -> Shapes.square(next.nextDouble()))
                            .sum())
                    .toArray();
            double total = Arrays.stream(gammas).sum();
            return Arrays.stream(gammas).map(g -> g / total).toArray();
        });
    }

    /** Laplace steps of falling size, far from zero: a condition number near 10^8. */
    private static Exact ridge() {
        int d = 12;
        double[] scales =
                IntStream.range(0, d).mapToDouble(j -> Math.pow(10, -j / 3.0)).toArray();
        return new Exact(
                "ridge",
                0,
                "vector[12] x;",
                p -> {
                    double[] x = p.vector("x");
                    return IntStream.range(0, d)
                            .mapToDouble(j -> Densities.laplace(x[j], j == 0 ? 1000 : x[j - 1], scales[j]))
                            .sum();
                },
                d,
                z -> {
                    for (int j = 0; j < d; j++) {
                        z[j] = (j == 0 ? 1000 : z[j - 1])
                                - scales[j] * Math.signum(z[j]) * (Math.log(2) + Functions.logPhi(-Math.abs(z[j])));
                    }
                    return z;
                });
    }

    /** Three curved pairs. */
    private static Exact boomerang() {
        return new Exact(
                "boomerang",
                0,
                "vector[3] a; vector[3] b;",
                p -> {
                    double[] a = p.vector("a");
                    double[] b = p.vector("b");
                    return Densities.stdNormal(a)
                            + IntStream.range(0, 3)
                                    .mapToDouble(j -> Densities.normal(b[j], a[j] * a[j], 0.5))
                                    .sum();
                },
                6,
                z -> IntStream.range(0, 6)
                        .mapToDouble(j -> j < 3 ? z[j] : z[j - 3] * z[j - 3] + 0.5 * z[j])
                        .toArray());
    }

    /** A density that falls to zero at edges that are not declared. */
    private static Exact cube() {
        return new Exact(
                "cube",
                0,
                "vector[4] x;",
                p -> Arrays.stream(p.vector("x")).allMatch(x -> x > 0 && x < 1) ? 0 : Double.NEGATIVE_INFINITY,
                4,
                z -> Arrays.stream(z).map(Exact::uniform).toArray());
    }

    /** A narrow spike on a wide slab, as a shrinkage prior gives. */
    private static Exact nested() {
        return new Exact(
                "spike-and-slab",
                0,
                "vector[5] x;",
                p -> Functions.logSumExp(
                        Math.log(0.3) + Densities.normal(p.vector("x"), 0, 0.02),
                        Math.log(0.7)
                                + Arrays.stream(p.vector("x"))
                                        .map(x -> Densities.logNormal(x + 2, 0.7, 0.5))
                                        .sum()),
                6,
                z -> Arrays.stream(z, 0, 5)
                        .map(value -> Exact.uniform(z[5]) < 0.3 ? 0.02 * value : Math.exp(0.7 + 0.5 * value) - 2)
                        .toArray());
    }
}
