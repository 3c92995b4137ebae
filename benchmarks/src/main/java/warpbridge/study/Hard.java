package warpbridge.study;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.target.ModelTarget;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.Functions;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;

/** The four targets of Jia and Seljak (arXiv 1912.06073) with 12,000 draws, and a 500-dimensional model with 4,000. */
final class Hard {
    private static final int DRAWS = 12_000;

    private Hard() {}

    static List<Case> all() {
        return List.of(
                funnel().inSetsOf(DRAWS, 0),
                cauchy().inSetsOf(DRAWS, 0),
                banana().inSetsOf(DRAWS, 0),
                ring(),
                hierarchy(498).inSetsOf(4000, 0.3));
    }

    private static String box(int size, int edge, String name) {
        return "vector<lower=-" + edge + ", upper=" + edge + ">[" + size + "] " + name + ";";
    }

    private static double[] inside(double[] x, double edge) {
        return Arrays.stream(x).allMatch(value -> Math.abs(value) < edge) ? x : null;
    }

    private static Exact funnel() {
        return new Exact(
                "funnel",
                -63.49467,
                "real<lower=-4, upper=4> v;" + box(15, 30, "x"),
                p -> Densities.stdNormal(p.real("v"))
                        + Densities.normal(p.vector("x"), 0, Math.exp(p.real("v") / 2))
                        - Math.log(8)
                        - 15 * Math.log(60),
                16,
                z -> Math.abs(z[0]) < 4
                        ? inside(
                                IntStream.range(0, 16)
                                        .mapToDouble(j -> j == 0 ? z[0] : z[j] * Math.exp(z[0] / 2))
                                        .toArray(),
                                30)
                        : null);
    }

    private static Exact cauchy() {
        double low = Math.atan(-105);
        double high = Math.atan(95);
        return new Exact(
                "cauchy",
                -254.62655,
                box(48, 100, "x"),
                p -> {
                    double product = 1;
                    for (double x : p.vector("x")) {
                        product *= 1 / (1 + (x - 5) * (x - 5)) + 1 / (1 + (x + 5) * (x + 5));
                    }
                    return Math.log(product) - 48 * Math.log(400 * Math.PI);
                },
                96,
                z -> IntStream.range(0, 48)
                        .mapToDouble(j ->
                                Math.signum(z[48 + j]) * (5 + Math.tan(low + (high - low) * Exact.uniform(z[j]))))
                        .toArray());
    }

    private static Exact banana() {
        double[][] rotation = Exact.rotation(32, 2);
        double[][] back = Points.transposed(rotation);
        return new Exact(
                "banana",
                -127.364,
                box(32, 15, "x"),
                p -> {
                    double[] y = Exact.times(rotation, p.vector("x"));
                    double sum = -32 * Math.log(30);
                    for (int j = 0; j < 32; j += 2) {
                        sum -= Shapes.square(y[j] * y[j] - y[j + 1]) / 0.01 + Shapes.square(y[j] - 1);
                    }
                    return sum;
                },
                32,
                z -> {
                    for (int j = 0; j < 32; j += 2) {
                        z[j] = 1 + z[j] * Math.sqrt(0.5);
                        z[j + 1] = z[j] * z[j] + z[j + 1] * Math.sqrt(0.005);
                    }
                    return inside(Exact.times(back, z), 15);
                });
    }

    /** No exact sampler is known, so the draws are every fifth sweep of Metropolis within Gibbs. */
    private static Case ring() {
        LogDensity density = p -> {
            double[] x = p.vector("x");
            double sum = -64 * Math.log(10);
            for (int j = 0; j < 64; j++) {
                sum -= link(x[j], x[(j + 1) % 64]);
            }
            return sum;
        };
        return new Simulated(
                "ring", -114.49183, ModelTarget.of(Model.of(box(64, 5, "x"), density), Data.empty()), set -> {
                    SplittableRandom random = new SplittableRandom(RandomKeys.of(set, "ring"));
                    return Stream.generate(() -> ringChain(random)).limit(4).toArray(double[][][]::new);
                });
    }

    private static double link(double a, double b) {
        return Shapes.square(a * a + b * b - 2);
    }

    private static double[][] ringChain(SplittableRandom random) {
        double[] x = Points.filled(64, 1);
        double[][] rows = new double[DRAWS / 4][];
        for (int sweep = -2000; sweep < 5 * rows.length; sweep++) {
            for (int j = 0; j < 64; j++) {
                double next = random.nextDouble(-2.5, 2.5);
                double left = x[(j + 63) % 64];
                double right = x[(j + 1) % 64];
                double change = link(x[j], left) + link(x[j], right) - link(next, left) - link(next, right);
                x[j] = random.nextDouble() < Math.exp(change) ? next : x[j];
            }
            if (sweep >= 0) {
                rows[sweep / 5] = x.clone();
            }
        }
        return Points.transposed(rows);
    }

    /** Eight schools with many more schools. Given tau it is normal, so quadrature gives the constant and the draws. */
    static Exact hierarchy(int groups) {
        Random random = new Random(3);
        double[] sigma = DoubleStream.generate(() -> 1 + 2 * random.nextDouble())
                .limit(groups)
                .toArray();
        double[] y = Arrays.stream(sigma)
                .map(s -> 1 + Math.hypot(2, s) * random.nextGaussian())
                .toArray();
        double step = 0.0005;
        double[] logMass = IntStream.range(0, 12_000)
                .mapToDouble(i -> given((i + 0.5) * step, y, sigma)[0] + Math.log(step))
                .toArray();
        double truth = Functions.logSumExp(logMass);
        double[] cumulative =
                Arrays.stream(logMass).map(value -> Math.exp(value - truth)).toArray();
        Arrays.parallelPrefix(cumulative, Double::sum);
        return new Exact(
                "hierarchy-" + (groups + 2),
                truth,
                "real mu; real<lower=0> tau; vector[" + groups + "] eta;",
                p -> {
                    double mu = p.real("mu");
                    double tau = p.real("tau");
                    double[] eta = p.vector("eta");
                    double sum = Densities.normal(mu, 0, 5) + Densities.halfCauchy(tau, 5) + Densities.stdNormal(eta);
                    for (int j = 0; j < groups; j++) {
                        sum += Densities.normal(y[j], mu + tau * eta[j], sigma[j]);
                    }
                    return sum;
                },
                groups + 2,
                z -> {
                    double u = Exact.uniform(z[1]);
                    int cell = Math.max(
                            1, Math.min(cumulative.length - 1, Math.abs(Arrays.binarySearch(cumulative, u) + 1)));
                    double tau = step * (cell + (u - cumulative[cell - 1]) / (cumulative[cell] - cumulative[cell - 1]));
                    double[] mean = given(tau, y, sigma);
                    z[0] = mean[1] + mean[2] * z[0];
                    z[1] = tau;
                    for (int j = 0; j < groups; j++) {
                        double total = tau * tau + sigma[j] * sigma[j];
                        z[j + 2] = tau * (y[j] - z[0]) / total + sigma[j] / Math.sqrt(total) * z[j + 2];
                    }
                    return z;
                });
    }

    /** The log density of tau and the data, and the mean and deviation of mu given both. */
    private static double[] given(double tau, double[] y, double[] sigma) {
        double precision = 1.0 / 25;
        double pull = 0;
        double sum = Densities.halfCauchy(tau, 5);
        for (int j = 0; j < y.length; j++) {
            double total = tau * tau + sigma[j] * sigma[j];
            precision += 1 / total;
            pull += y[j] / total;
            sum += Densities.normal(y[j], 0, Math.sqrt(total));
        }
        return new double[] {
            sum + pull * pull / precision / 2 - Math.log(25 * precision) / 2, pull / precision, 1 / Math.sqrt(precision)
        };
    }
}
