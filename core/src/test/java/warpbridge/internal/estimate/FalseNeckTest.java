package warpbridge.internal.estimate;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.internal.draws.ArrayDraws;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Context;
import warpbridge.internal.json.Json;
import warpbridge.internal.output.Details;
import warpbridge.internal.output.TypedResult;
import warpbridge.internal.proposal.MixtureFile;
import warpbridge.internal.proposal.Proposal;
import warpbridge.internal.target.ModelTarget;
import warpbridge.internal.target.Target;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.Functions;
import warpbridge.model.Model;
import warpbridge.model.Point;
import warpbridge.run.Settings;

/**
 * y ~ N(theta, s), theta ~ N(mu, sigma), with a flat prior on mu and a half-normal on sigma. The precision of mu is the
 * sum of 1 / (s^2 + sigma^2), which looks like a power of sigma among the draws but settles in the neck. Log c is by quadrature.
 */
class FalseNeckTest {
    private static final int GROUPS = 40;
    private static final double STEP = 0.0005;

    private final double[] s = IntStream.range(0, GROUPS)
            .mapToDouble(j -> 0.75 / Math.sqrt(j % 5 == 0 ? 100 : 1 + j % 9))
            .toArray();
    private final double[] y = IntStream.range(0, GROUPS)
            .mapToDouble(j -> 1.4 * Math.hypot(s[j], 0.15) * Math.sin(j * j))
            .toArray();

    private double logDensity(Point p) {
        double sum = Densities.stdNormal(p.real("sigma"));
        double[] theta = p.vector("theta");
        for (int j = 0; j < GROUPS; j++) {
            sum += Densities.normal(theta[j], p.real("mu"), p.real("sigma")) + Densities.normal(y[j], theta[j], s[j]);
        }
        return sum;
    }

    /** The mean and the deviation of mu given sigma. */
    private double[] mu(double sigma) {
        double[] weights = Arrays.stream(s)
                .map(error -> 1 / (error * error + sigma * sigma))
                .toArray();
        return new double[] {Functions.dot(weights, y) / StatUtils.sum(weights), 1 / Math.sqrt(StatUtils.sum(weights))};
    }

    private double logMarginal(double sigma) {
        double[] mu = mu(sigma);
        return Densities.stdNormal(sigma)
                + IntStream.range(0, GROUPS)
                        .mapToDouble(j -> Densities.normal(y[j], mu[0], Math.hypot(s[j], sigma)))
                        .sum()
                - Densities.normal(0, 0, mu[1]);
    }

    private double[] draw(double[] cumulative, Random random) {
        double sigma = STEP * (~Arrays.binarySearch(cumulative, random.nextDouble()) + random.nextDouble());
        double[] given = mu(sigma);
        double mu = given[0] + given[1] * random.nextGaussian();
        DoubleStream theta = IntStream.range(0, GROUPS).mapToDouble(j -> {
            double share = sigma * sigma / (s[j] * s[j] + sigma * sigma);
            return mu + share * (y[j] - mu) + s[j] * Math.sqrt(share) * random.nextGaussian();
        });
        return DoubleStream.concat(DoubleStream.of(sigma, mu), theta).toArray();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void theWarpFollowsTheDensityFarBelowTheLeastScaleDrawn(int seed) {
        double[] logs = IntStream.range(0, 2500)
                .mapToDouble(k -> logMarginal(STEP * (k + 0.5)))
                .toArray();
        double total = Functions.logSumExp(logs);
        double[] cumulative =
                Arrays.stream(logs).map(log -> Math.exp(log - total)).toArray();
        Arrays.parallelPrefix(cumulative, Double::sum);
        Random random = new Random(seed);
        double[][] rows = Stream.generate(() -> draw(cumulative, random))
                .filter(row -> row[0] > 0.03)
                .limit(2000)
                .toArray(double[][]::new);
        Target target = ModelTarget.of(
                Model.of("real<lower=0> sigma; real mu; vector[" + GROUPS + "] theta;", this::logDensity),
                Data.empty());

        TypedResult result = Estimator.estimate(
                ArrayDraws.of(new double[][][] {Points.transposed(rows)}),
                target,
                Settings.defaults(),
                Context.local());
        Known.assertNear(total + Math.log(STEP), result.result(), 0.002);

        Proposal proposal = MixtureFile.read(
                Json.read(Json.write(result.details().get(Details.MIXTURE)), "saved"), target.coordinates());
        double[][] z = Stream.generate(() ->
                        DoubleStream.generate(random::nextGaussian).limit(200).toArray())
                .limit(GROUPS + 2)
                .toArray(double[][]::new);
        Arrays.fill(z[0], -3.5);
        double[][] x = proposal.transport().inverse(z).points();
        double[] l = proposal.logRatios(new Points(x, target.logDensity(x), Points.filled(200, 1), new long[200]));
        // A power that never settles gives 0.6 to 0.8.
        assertEquals(0, Math.sqrt(StatUtils.variance(l)), 0.35);
    }
}
