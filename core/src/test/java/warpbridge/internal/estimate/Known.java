package warpbridge.internal.estimate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import warpbridge.internal.draws.ArrayDraws;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Context;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.target.ModelTarget;
import warpbridge.internal.target.Target;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.Functions;
import warpbridge.model.Model;
import warpbridge.run.Result;
import warpbridge.run.Settings;
import warpbridge.run.Warning;

/** Two-dimensional densities with the constant {@link #TRUTH} by construction, and exact samplers for them. */
public enum Known {
    /** Standard normal a, and b normal around a. */
    NORMAL,
    /** A log-normal tau, and b normal around tau: skewed, curved and bounded. */
    SKEWED,
    /** Independent t coordinates with 3 degrees of freedom. */
    HEAVY,
    /** Two separated logistic modes in a, with weights 0.7 and 0.3. */
    MODES;

    public static final double TRUTH = 5;

    public String parameters() {
        return this == SKEWED ? "real<lower=0> a; real b;" : "real a; real b;";
    }

    public double logDensity(double a, double b) {
        return TRUTH
                + switch (this) {
                    case NORMAL -> Densities.stdNormal(a) + Densities.normal(b, a, 0.5);
                    case SKEWED -> Densities.logNormal(a, 0, 0.5) + Densities.normal(b, a, 0.5);
                    case HEAVY -> Densities.studentT(a, 3, 0, 1) + Densities.studentT(b, 3, 0, 1);
                    case MODES ->
                        Densities.stdNormal(b)
                                + Functions.logSumExp(
                                        Math.log(0.7) + Densities.logistic(a, -10, 0.5),
                                        Math.log(0.3) + Densities.logistic(a, 10, 0.25));
                };
    }

    public Model model() {
        return Model.of(parameters(), p -> logDensity(p.real("a"), p.real("b")));
    }

    public Target target() {
        return ModelTarget.of(model(), Data.empty());
    }

    /** Four chains, as {@code [chain][column][draw]}, driven by AR(1) normal series with this lag-one correlation. */
    public double[][][] chains(int draws, double correlation, long seed) {
        Random random = new Random(RandomKeys.of(seed, name()));
        double[][][] chains = new double[4][][];
        for (int chain = 0; chain < chains.length; chain++) {
            double[] z = DoubleStream.generate(random::nextGaussian)
                    .limit(this == HEAVY ? 8 : 3)
                    .toArray();
            double[][] rows = new double[draws / 4][];
            for (int i = 0; i < rows.length; i++) {
                Arrays.setAll(
                        z, j -> correlation * z[j] + Math.sqrt(1 - correlation * correlation) * random.nextGaussian());
                rows[i] = point(z);
            }
            chains[chain] = Points.transposed(rows);
        }
        return chains;
    }

    public DrawSource draws(int count, long seed) {
        return ArrayDraws.of(chains(count, 0, seed));
    }

    public Result estimate(double[][][] chains, Settings settings) {
        return Estimator.estimate(ArrayDraws.of(chains), target(), settings, Context.local())
                .result();
    }

    private double[] point(double[] z) {
        double logistic = Functions.logPhi(z[0]) - Functions.logPhi(-z[0]);
        return switch (this) {
            case NORMAL -> new double[] {z[0], z[0] + 0.5 * z[1]};
            case SKEWED -> new double[] {Math.exp(0.5 * z[0]), Math.exp(0.5 * z[0]) + 0.5 * z[1]};
            case HEAVY -> new double[] {student(z, 0), student(z, 4)};
            case MODES ->
                new double[] {Functions.logPhi(z[2]) < Math.log(0.7) ? -10 + 0.5 * logistic : 10 + 0.25 * logistic, z[1]
                };
        };
    }

    private static double student(double[] z, int at) {
        return z[at] / Math.sqrt((z[at + 1] * z[at + 1] + z[at + 2] * z[at + 2] + z[at + 3] * z[at + 3]) / 3);
    }

    /** The estimate is within four of its standard errors, and that error is no larger than stated. */
    public static void assertNear(double truth, Result result, double largestError) {
        assertEquals(
                truth, result.estimate(), 4 * result.standardError(), () -> result.method() + " " + result.warnings());
        assertTrue(
                result.standardError() > 0 && result.standardError() < largestError,
                () -> "error " + result.standardError());
    }

    public static List<String> codes(Result result) {
        return result.warnings().stream().map(Warning::code).toList();
    }
}
