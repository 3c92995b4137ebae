package warpbridge.study;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.json.Json;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.target.Target;
import warpbridge.job.host.Models;
import warpbridge.model.Data;
import warpbridge.model.Functions;

/** The model of the example {@code skewt}, on its own data or on random data of the same form, with an exact sampler. */
record SkewTMixture(Data data) {
    private static final Path FOLDER = Path.of(System.getProperty("examples", "examples"), "skewt");

    static SkewTMixture example() {
        try {
            return new SkewTMixture(Data.fromJson(Files.readString(FOLDER.resolve("data.json"))));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Centres within 12 of zero, 1 to 4 degrees of freedom, slants from -100 to 200 and Wishart scales. */
    static SkewTMixture random(int modes, int d, long seed) {
        Random random = new Random(RandomKeys.of(seed, "skew-t"));
        double[] weights = random.doubles(modes, 1, 3).toArray();
        double total = Arrays.stream(weights).sum();
        return new SkewTMixture(Data.fromJson(Json.write(Map.of(
                "D", d,
                "M", modes,
                "log_c", 7.25,
                "weight", Arrays.stream(weights).map(w -> w / total).toArray(),
                "nu", random.ints(modes, 1, 5).asDoubleStream().toArray(),
                "xi",
                        Stream.generate(() -> random.doubles(d, -12, 12).toArray())
                                .limit(modes)
                                .toList(),
                "alpha",
                        Stream.generate(() -> random.doubles(d, -100, 200).toArray())
                                .limit(modes)
                                .toList(),
                "Omega", Stream.generate(() -> wishart(d, random)).limit(modes).toList()))));
    }

    /** With 2d degrees of freedom, and each coordinate then scaled by 0.6 to 1.4. */
    private static double[][] wishart(int d, Random random) {
        double[][] rows = random.doubles(d, 0.6, 1.4)
                .mapToObj(scale -> IntStream.range(0, 2 * d)
                        .mapToDouble(i -> scale * random.nextGaussian() / Math.sqrt(2 * d))
                        .toArray())
                .toArray(double[][]::new);
        return Arrays.stream(rows)
                .map(row -> Arrays.stream(rows)
                        .mapToDouble(other -> LowerTriangular.dot(row, other, 2 * d))
                        .toArray())
                .toArray(double[][]::new);
    }

    double truth() {
        return data.real("log_c");
    }

    Target target() {
        return Models.load(FOLDER.resolve("SkewT.java").toString(), data, null).target();
    }

    /** The weights of the first components. */
    private double[] weights(int components) {
        return Arrays.copyOf(data.vector("weight", data.integer("M")), components);
    }

    /** Sets of 10,000 independent draws of the first components alone. */
    Case drawnFrom(int components) {
        double total = Arrays.stream(weights(components)).sum();
        double[] chances =
                Arrays.stream(weights(components)).map(w -> w / total).toArray();
        int m = data.integer("M");
        int d = data.integer("D");
        double[][][] omega = data.matrices("Omega", m, d, d);
        double[][] xi = data.matrix("xi", m, d);
        double[][] alpha = data.matrix("alpha", m, d);
        double[] nu = data.vector("nu", m);
        return new Simulated("skewt", truth(), target(), set -> {
            Random random = new Random(RandomKeys.of(set, "skew-t draws"));
            return new double[][][] {
                Points.transposed(random.doubles(10_000)
                        .mapToInt(uniform -> Shapes.pick(chances, uniform))
                        .mapToObj(k -> draw(xi[k], omega[k], alpha[k], (int) nu[k], random))
                        .toArray(double[][]::new))
            };
        });
    }

    /** Azzalini and Capitanio (2003): a normal r turns its sign unless alpha' (r / omega) exceeds a standard normal. */
    private static double[] draw(double[] xi, double[][] omega, double[] alpha, int nu, Random random) {
        int d = xi.length;
        double[] r = LowerTriangular.times(
                Functions.cholesky(omega),
                IntStream.range(0, d).mapToDouble(j -> random.nextGaussian()).toArray());
        double lean = IntStream.range(0, d)
                .mapToDouble(j -> alpha[j] * r[j] / Math.sqrt(omega[j][j]))
                .sum();
        double chiSquare = IntStream.range(0, nu)
                .mapToDouble(i -> Shapes.square(random.nextGaussian()))
                .sum();
        double[] x = xi.clone();
        LowerTriangular.addScaled(r, (lean > random.nextGaussian() ? 1 : -1) * Math.sqrt(nu / chiSquare), x);
        return x;
    }
}
