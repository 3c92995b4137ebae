package warpbridge.study;

import java.util.Arrays;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.Draws;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.Functions;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;

/**
 * A regression on 12 correlated predictors, whose slopes have the prior N(0, sigma^2), and sigma^2 an inverse gamma one. Slopes are
 * then multivariate Student before and after the data, so each point's Bayes factor is a ratio of two such densities.
 */
final class Conjugate implements Model {
    private static final long serialVersionUID = 1;
    private static final int SLOPES = 12;
    private static final int ROWS = 60;
    private static final double SHAPE = 3;
    private static final double SCALE = 2;

    private final double[][] precision;
    private final double[][] covariance;
    private final double[] mean;
    private final double residual;

    Conjugate() {
        Random random = new Random(11);
        double[] common = Tabulate.doubles(ROWS, i -> random.nextGaussian());
        double[][] x = Tabulate.rows(
                SLOPES, j -> Tabulate.doubles(common, shared -> 0.6 * shared + 0.8 * random.nextGaussian()));
        double[] y = Tabulate.doubles(
                ROWS, i -> 0.4 * x[0][i] + 0.3 * x[1][i] - 0.3 * x[4][i] + x[11][i] + random.nextGaussian());
        precision =
                Tabulate.rows(SLOPES, j -> Tabulate.doubles(SLOPES, k -> Functions.dot(x[j], x[k]) + (j == k ? 1 : 0)));
        covariance =
                MatrixUtils.inverse(MatrixUtils.createRealMatrix(precision)).getData();
        double[] moments = Tabulate.doubles(x, column -> Functions.dot(column, y));
        mean = Tabulate.doubles(covariance, row -> Functions.dot(row, moments));
        residual = StatUtils.sumSq(y) - Functions.dot(mean, moments);
    }

    /** That so many of the first slopes are 0. */
    double logBayesFactor(int count) {
        double[][] factor = Functions.cholesky(Tabulate.rows(count, j -> Arrays.copyOf(covariance[j], count)));
        double squares = StatUtils.sumSq(Functions.solveLower(factor, Arrays.copyOf(mean, count)));
        return student(count, SHAPE + ROWS / 2.0, SCALE + residual / 2, squares)
                - Functions.logDiagonal(factor)
                - student(count, SHAPE, SCALE, 0);
    }

    private static double student(int count, double shape, double scale, double squares) {
        return Functions.logGamma(shape + count / 2.0)
                - Functions.logGamma(shape)
                + shape * Math.log(scale)
                - (shape + count / 2.0) * Math.log(scale + squares / 2);
    }

    /** That beta[1] < beta[2] < beta[3], whose prior probability is 1/6, by quadrature over the log variance and the first gap. */
    double logBayesFactorOfOrder() {
        IntFunction<double[]> withGap = k -> Tabulate.doubles(3, j -> covariance[k + 1][j] - covariance[k][j]);
        double[][] root = Functions.cholesky(Tabulate.rows(
                2, k -> Tabulate.doubles(2, j -> withGap.apply(k)[j + 1] - withGap.apply(k)[j])));
        return Math.log(6
                * Tabulate.sum(400 * 4000, cell -> {
                    double variance = Math.exp(0.01 * (cell / 4000) - 2);
                    double sigma = Math.sqrt(variance);
                    double z = 0.002 * (cell % 4000 + 0.5) - (mean[1] - mean[0]) / (sigma * root[0][0]);
                    return 0.01
                            * variance
                            * 0.002
                            * Math.exp(Densities.inverseGamma(variance, SHAPE + ROWS / 2.0, SCALE + residual / 2)
                                    + Densities.stdNormal(z)
                                    + Functions.logPhi(((mean[2] - mean[1]) / sigma + root[1][0] * z) / root[1][1]));
                }));
    }

    private double[] draw(double[][] factor, Random random) {
        double variance = (2 * SCALE + residual)
                / Tabulate.sum((int) (2 * SHAPE) + ROWS, k -> Math.pow(random.nextGaussian(), 2));
        double[] z = Tabulate.doubles(SLOPES, j -> Math.sqrt(variance) * random.nextGaussian());
        return Tabulate.doubles(
                SLOPES + 1, j -> j == SLOPES ? variance : mean[j] + LowerTriangular.dot(factor[j], z, j + 1));
    }

    Draws draws(int count, Random random) {
        double[][] factor = Functions.cholesky(covariance);
        return Draws.of(
                Tabulate.list(SLOPES + 1, j -> j == SLOPES ? "variance" : "beta[" + (j + 1) + "]"),
                Stream.generate(() -> Tabulate.rows(count / 4, i -> draw(factor, random)))
                        .limit(4)
                        .toArray(double[][][]::new));
    }

    @Override
    public String parameters() {
        return "vector[12] beta; real<lower=0> variance;";
    }

    @Override
    public LogDensity logDensity(Data data) {
        return p -> {
            double[] gaps = Tabulate.doubles(SLOPES, j -> p.vector("beta")[j] - mean[j]);
            double squares = residual + Tabulate.sum(SLOPES, j -> gaps[j] * Functions.dot(precision[j], gaps));
            double variance = p.real("variance");
            return Densities.inverseGamma(variance, SHAPE, SCALE)
                    - (squares / variance + (ROWS + SLOPES) * Math.log(2 * Math.PI * variance)) / 2;
        };
    }

    @Override
    public Optional<LogDensity> logPrior(Data data) {
        return Optional.of(p -> Densities.inverseGamma(p.real("variance"), SHAPE, SCALE)
                + Densities.normal(p.vector("beta"), 0, Math.sqrt(p.real("variance"))));
    }
}
