package warpbridge.study;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.special.Erf;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.proposal.BaseDensity;
import warpbridge.internal.target.ModelTarget;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.Functions;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;

/**
 * A 50-dimensional target to the paper's description, with the constant 0: a mixture of ten normal densities, ten t
 * densities (Cauchy among them) and ten with gamma or exponential marginals joined by a normal copula. Every component
 * has the dense correlation matrix rho^|i-j|.
 */
final class Fifty {
    private static final int D = 50;
    private static final int PARTS = 30;

    /** {@code degrees} is 0 unless the part is a t, and {@code shapes} is null unless it has gamma marginals. */
    private record Part(
            double weight, double[] centre, double[] scales, double rho, int degrees, int[] shapes, double logConstant)
            implements Serializable {
        double logDensity(double[] x) {
            double[] z = new double[D];
            double sum = logConstant;
            for (int j = 0; j < D; j++) {
                z[j] = (x[j] - centre[j]) / scales[j];
                if (shapes != null && z[j] <= 0) {
                    return Double.NEGATIVE_INFINITY;
                }
            }
            for (int j = 0; shapes != null && j < D; j++) {
                sum += (shapes[j] - 1) * Math.log(z[j]) - z[j];
                z[j] = Math.sqrt(2) * Erf.erfcInv(2 * Math.max(1e-16, Math.min(1 - 1e-16, survival(shapes[j], z[j]))));
                sum -= Densities.stdNormal(z[j]);
            }
            double square = z[0] * z[0];
            for (int j = 1; j < D; j++) {
                square += Shapes.square(z[j] - rho * z[j - 1]) / (1 - rho * rho);
            }
            return sum - (degrees == 0 ? square / 2 : (degrees + D) / 2.0 * Math.log1p(square / degrees));
        }

        double[] draw(RandomGenerator random) {
            double stretch = degrees == 0
                    ? 1
                    : Math.sqrt(degrees
                            / DoubleStream.generate(random::nextGaussian)
                                    .limit(degrees)
                                    .map(Shapes::square)
                                    .sum());
            double[] x = new double[D];
            double z = random.nextGaussian();
            for (int j = 0; j < D; j++) {
                x[j] = centre[j]
                        + scales[j] * (shapes == null ? stretch * z : quantile(shapes[j], Functions.logPhi(-z)));
                z = rho * z + Math.sqrt(1 - rho * rho) * random.nextGaussian();
            }
            return x;
        }
    }

    private Fifty() {}

    static Case inSetsOf(int draws) {
        Random random = new Random(50);
        List<Part> parts =
                IntStream.range(0, PARTS).mapToObj(k -> part(k, random)).toList();
        double[] weights = parts.stream().mapToDouble(Part::weight).toArray();
        LogDensity density = p -> Functions.logSumExp(parts.stream()
                .mapToDouble(part -> part.logDensity(p.vector("x")))
                .toArray());
        return new Simulated("fifty", 0, ModelTarget.of(Model.of("vector[50] x;", density), Data.empty()), set -> {
            SplittableRandom stream = new SplittableRandom(RandomKeys.of(set, "fifty"));
            return new double[][][] {
                Points.transposed(Stream.generate(() -> parts.get(Shapes.pick(weights, stream.nextDouble()))
                                .draw(stream))
                        .limit(draws)
                        .toArray(double[][]::new))
            };
        });
    }

    private static Part part(int k, Random random) {
        double weight = (2 + k % 5) / 120.0;
        double[] scales = random.doubles(D, 0.7, 1.5).toArray();
        double rho = random.nextDouble(-0.25, 0.25);
        int degrees = k % 3 == 1 ? 1 + k / 3 : 0;
        int[] shapes = k % 3 == 2
                ? IntStream.range(0, D).map(j -> j % 10 == k / 3 ? 1 : 12).toArray()
                : null;
        double constant = Math.log(weight)
                - Arrays.stream(scales).map(Math::log).sum()
                - (D - 1) / 2.0 * Math.log(1 - rho * rho)
                + new BaseDensity(D, degrees == 0 ? Double.POSITIVE_INFINITY : degrees).logDensity(new double[D][1])[0]
                - (shapes == null
                        ? 0
                        : Arrays.stream(shapes).mapToDouble(Functions::logGamma).sum());
        double[] centre = IntStream.range(0, D)
                .mapToDouble(j -> random.nextDouble(-6, 6) - (shapes == null ? 0 : shapes[j] * scales[j]))
                .toArray();
        return new Part(weight, centre, scales, rho, degrees, shapes, constant);
    }

    /** The chance that a gamma variable with a whole shape exceeds x. */
    private static double survival(int shape, double x) {
        double term = 1;
        double sum = 1;
        for (int i = 1; i < shape; i++) {
            term *= x / i;
            sum += term;
        }
        return sum * Math.exp(-x);
    }

    /** Newton's method converges from any start, since the log of the survival function is concave. */
    private static double quantile(int shape, double logSurvival) {
        double x = shape;
        for (int iteration = 0; iteration < 100; iteration++) {
            double survival = survival(shape, x);
            double step = (Math.log(survival) - logSurvival) * survival / Math.exp(Densities.gamma(x, shape, 1));
            x += step;
            if (Math.abs(step) < 1e-10) {
                break;
            }
        }
        return x;
    }
}
