package warpbridge.internal.estimate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import warpbridge.Draws;
import warpbridge.model.Densities;
import warpbridge.model.Functions;
import warpbridge.model.Model;

/**
 * A centred normal hierarchy with a half-Cauchy scale. Given tau everything is normal, so log c is a quadrature over log
 * tau, and exact draws come from its inverse distribution function.
 */
public record Schools(double[] y, double[] sigma) {
    public static final Schools TWELVE = new Schools(
            new double[] {4, 18, -9, 12, 0, 6, 25, -2, 8, 14, -5, 7},
            new double[] {6, 9, 7, 12, 5, 8, 11, 6, 10, 7, 9, 12});

    private static final double STEP = 0.002;
    private static final double[] LOG_TAU =
            IntStream.rangeClosed(-8000, 3000).mapToDouble(i -> i * STEP).toArray();

    /** Groups with unit noise, whose effects have a deviation of 1.7. */
    public static Schools simulated(int groups, long seed) {
        Random random = new Random(seed);
        return new Schools(
                IntStream.range(0, groups)
                        .mapToDouble(j -> 1 + 2 * random.nextGaussian())
                        .toArray(),
                IntStream.range(0, groups).mapToDouble(j -> 1).toArray());
    }

    public Schools withNoiseTimes(double factor) {
        return new Schools(y, Arrays.stream(sigma).map(s -> s * factor).toArray());
    }

    public Model model() {
        return Model.of("real mu; real<lower=0> tau; vector[" + y.length + "] theta;", p -> {
            double[] theta = p.vector("theta");
            double sum = Densities.normal(p.real("mu"), 0, 5)
                    + logPrior(p.real("tau"))
                    + Densities.normal(theta, p.real("mu"), p.real("tau"));
            for (int j = 0; j < y.length; j++) {
                sum += Densities.normal(y[j], theta[j], sigma[j]);
            }
            return sum;
        });
    }

    public double logC() {
        return Functions.logSumExp(logWeights()) + Math.log(STEP);
    }

    /** Four chains of independent draws, whose quantile of tau is {@code level} of a uniform number. */
    public Draws draws(int count, DoubleUnaryOperator level, int divergences, long seed) {
        double[] weights = logWeights();
        double total = Functions.logSumExp(weights);
        double[] below = Arrays.stream(weights).map(w -> Math.exp(w - total)).toArray();
        Arrays.parallelPrefix(below, Double::sum);
        Random random = new Random(seed * 7919);
        double[][][] chains = new double[4][count / 4][y.length + 3];
        for (int i = 0; i < count; i++) {
            double[] row = chains[i % 4][i / 4];
            int at = -Arrays.binarySearch(below, level.applyAsDouble(random.nextDouble())) - 1;
            double tau = Math.exp(LOG_TAU[at] + STEP * (random.nextDouble() - 0.5));
            double[] given = given(tau);
            row[0] = i < divergences ? 1 : 0;
            row[1] = given[0] + random.nextGaussian() / Math.sqrt(given[1]);
            row[2] = tau;
            for (int j = 0; j < y.length; j++) {
                double variance = 1 / (Math.pow(sigma[j], -2) + Math.pow(tau, -2));
                row[3 + j] = variance * (y[j] / sigma[j] / sigma[j] + row[1] / tau / tau)
                        + Math.sqrt(variance) * random.nextGaussian();
            }
        }
        List<String> names = new ArrayList<>(List.of("divergent__", "mu", "tau"));
        IntStream.rangeClosed(1, y.length).forEach(j -> names.add("theta[" + j + "]"));
        return Draws.of(names, chains);
    }

    private static double logPrior(double tau) {
        return Math.log(2 / (5 * Math.PI)) - Math.log1p(tau * tau / 25);
    }

    private double[] logWeights() {
        return Arrays.stream(LOG_TAU)
                .map(u -> given(Math.exp(u))[2] + logPrior(Math.exp(u)) + u)
                .toArray();
    }

    /** The mean and the precision of mu, and the log density of y. */
    private double[] given(double tau) {
        double precision = 1 / 25.0;
        double sum = 0;
        double deviance = 0;
        for (int j = 0; j < y.length; j++) {
            double variance = sigma[j] * sigma[j] + tau * tau;
            precision += 1 / variance;
            sum += y[j] / variance;
            deviance += Math.log(2 * Math.PI * variance) + y[j] * y[j] / variance;
        }
        return new double[] {
            sum / precision, precision, -(deviance + Math.log(25 * precision) - sum * sum / precision) / 2
        };
    }
}
