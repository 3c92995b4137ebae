package warpbridge.internal.fit.conditional;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.exception.MaxCountExceededException;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularMatrixException;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.StepwiseRegression;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.proposal.Standardisation;
import warpbridge.internal.proposal.TermValues;

/**
 * Axes for a large dense graph, as in a regression or a Gaussian process. They are the eigenvectors of the geometric mean of the
 * draws' covariance and the inverse covariance of the gradients (arXiv 2508.14487 and 2603.18845), which is exact for a
 * normal. A prior's scale moves the eigenvalues alone, so hyperparameters keep their axes and become the parents of the rest.
 */
final class PrincipalAxes {
    /** The work grows as the cube of the dimension. */
    static final int MOST_DIMENSIONS = 1200;

    /** Added to the unit diagonals. Along a direction that the points do not span, the result is then the identity. */
    private static final double RIDGE = 1e-6;

    private PrincipalAxes() {}

    static Standardisation of(Points draws, GradientSample sample, Standardisation own, int[] hyper) {
        int d = draws.dimension();
        int[] block = Points.where(d, j -> Arrays.binarySearch(hyper, j) < 0);
        // Scaling u by s and the gradient by 1 / s gives both the same variance.
        double[] s = Arrays.stream(block)
                .mapToDouble(j -> Math.pow(StatUtils.variance(sample.slopes()[j]) + RIDGE, 0.25))
                .toArray();
        RealMatrix ofDraws = covariance(sample.u(), sample.u(), block, hyper, s, 1);
        RealMatrix root = power(covariance(sample.slopes(), sample.u(), block, hyper, s, -1), 0.5);
        RealMatrix inverseRoot = MatrixUtils.inverse(root);
        RealMatrix mean = inverseRoot
                .multiply(power(root.multiply(ofDraws).multiply(root), 0.5))
                .multiply(inverseRoot);
        RealMatrix units = MatrixUtils.createRealDiagonalMatrix(
                Tabulate.doubles(block.length, b -> own.scales()[block[b]] / s[b]));
        RealMatrix vectors = decomposed(units.multiply(mean).multiply(units)).getV();
        double[][] axes = MatrixUtils.createRealIdentityMatrix(d).getData();
        for (int b = 0; b < block.length; b++) {
            for (int c = 0; c < block.length; c++) {
                axes[block[b]][block[c]] = vectors.getEntry(b, c);
            }
        }
        return Standardisation.of(draws, axes);
    }

    /** Of the block's rows, each times s to a power, after regression on the hyperparameters. */
    private static RealMatrix covariance(
            double[][] rows, double[][] u, int[] block, int[] hyper, double[] s, int power) {
        int n = rows[0].length;
        double[] weights = Points.filled(n, 1.0 / n);
        List<double[]> predictors = Stream.concat(
                        Stream.of(Points.filled(n, 1)), Arrays.stream(hyper).mapToObj(j -> u[j]))
                .toList();
        List<double[]> residuals = Tabulate.list(block.length, b -> {
            StepwiseRegression regression =
                    new StepwiseRegression(ScoreRegression.products(predictors, rows[block[b]], weights));
            IntStream.range(0, predictors.size()).forEach(regression::include);
            double[] rest = rows[block[b]].clone();
            IntStream.range(0, predictors.size())
                    .forEach(k -> LowerTriangular.addScaled(predictors.get(k), -regression.coefficient(k), rest));
            return TermValues.product(rest, Points.filled(n, Math.pow(s[b], power)));
        });
        double[][] lower = ScoreRegression.products(residuals, weights, weights);
        RealMatrix matrix = MatrixUtils.createRealMatrix(block.length, block.length);
        for (int b = 0; b < block.length; b++) {
            for (int c = 0; c <= b; c++) {
                matrix.setEntry(b, c, lower[b][c] + (b == c ? RIDGE * s[b] * s[b] : 0));
                matrix.setEntry(c, b, matrix.getEntry(b, c));
            }
        }
        return matrix;
    }

    /** Gradients of wildly different sizes can defeat the decompositions. The search then goes on without these axes. */
    static <T> Optional<T> ifDecomposed(Supplier<T> axes) {
        try {
            return Optional.of(axes.get());
        } catch (MaxCountExceededException | SingularMatrixException e) {
            return Optional.empty();
        }
    }

    static EigenDecomposition decomposed(RealMatrix nearlySymmetric) {
        return new EigenDecomposition(
                nearlySymmetric.add(nearlySymmetric.transpose()).scalarMultiply(0.5));
    }

    /** Of a symmetric matrix, with its eigenvalues taken as positive. */
    static RealMatrix power(RealMatrix matrix, double exponent) {
        EigenDecomposition eigen = decomposed(matrix);
        double floor = 1e-14 * Math.abs(eigen.getRealEigenvalue(0)) + Double.MIN_NORMAL;
        double[] values = Tabulate.doubles(
                eigen.getRealEigenvalues(), value -> Math.pow(Math.max(Math.abs(value), floor), exponent));
        RealMatrix vectors = MatrixUtils.createRealMatrix(eigen.getV().getData());
        return vectors.multiply(MatrixUtils.createRealDiagonalMatrix(values)).multiply(vectors.transpose());
    }
}
