package warpbridge.internal.multistate;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.Variance;

/**
 * The errors of the states' log ratios: the larger of those for independent draws and those that their {@link Influences} show.
 *
 * <p>To first order, MBAR's log c misses by J^-1 sum_n (r(x_n) - m(s_n)), where J is the Jacobian of {@link MbarEquations} and m(s) the
 * mean of the shares r in the draw's state s. That holds also where the states' numbers of draws are random. For independent draws it
 * gives equation 8 of Shirts and Chodera (2008).
 */
public final class LadderVariance {
    /** The error of a log ratio about which the draws say nothing. */
    private static final double LARGEST_ERROR = 100;

    /** The precision of the solution. */
    private static final double PRECISION = 1e-9;

    /** The covariance, were the draws independent. */
    private final double[][] independent;

    /** On each log (c_state / c_first). Null for independent draws. */
    private final Influences influences;

    LadderVariance(double[][] independent, Influences influences) {
        this.independent = independent;
        this.influences = influences;
    }

    public static LadderVariance of(MbarSolution solution, boolean independentDraws) {
        MbarEquations equations = solution.equations;
        double[][] toRatios = equations.toRatios();
        RealMatrix matrix = MatrixUtils.createRealMatrix(toRatios);
        return new LadderVariance(
                matrix.multiply(covarianceOfSums(equations))
                        .multiply(matrix.transpose())
                        .getData(),
                independentDraws
                        ? null
                        : new Influences(
                                equations.ladder,
                                equations.sums.batches,
                                centred -> Tabulate.doubles(
                                        toRatios, row -> LowerTriangular.dot(row, centred, row.length))));
    }

    /** M - sum_s M_s M_s' / N_s, where M holds the sums of r_i r_j, and M_s / N_s estimates m(s). */
    private static RealMatrix covarianceOfSums(MbarEquations equations) {
        Ladder ladder = equations.ladder;
        int states = ladder.states();
        double[][] products = new double[states][states];
        double[][] matrix = new double[states][];
        for (int k = 0; k < states; k++) {
            int row = k;
            Arrays.setAll(products[k], j -> equations.sums.product(row, j));
            matrix[k] = products[k].clone();
        }
        int[] sampled = ladder.sampled();
        for (int s : sampled) {
            double size =
                    Arrays.stream(sampled).mapToDouble(j -> products[s][j]).sum();
            for (int k = 0; k < states && size > 0; k++) {
                LowerTriangular.addScaled(products[s], -products[s][k] / size, matrix[k]);
            }
            // Across a gap, this makes the variance as large as the ridge is small.
            matrix[s][s] += s == sampled[0] ? 0 : MbarEquations.RIDGE * ladder.size(s);
        }
        return MatrixUtils.createRealMatrix(matrix);
    }

    double independentVariance(int i, int j) {
        return Math.max(0, independent[i][i] + independent[j][j] - 2 * independent[i][j]);
    }

    Variance between(int i, int j) {
        Variance least = new Variance(independentVariance(i, j), Double.POSITIVE_INFINITY);
        Variance measured = influences == null ? least : influences.variance(influence -> influence[i] - influence[j]);
        return measured.value() > least.value() ? measured : least;
    }

    /** Of log (c_state / c_first), which has this value. */
    public double standardError(int state, double logRatio) {
        double floor = PRECISION + 8 * Math.ulp(logRatio);
        return state == 0
                ? 0
                : Math.max(floor, Math.min(LARGEST_ERROR, between(state, 0).standardError()));
    }

    /** How many draws are worth one independent draw for the ratio of two states: at least 1. */
    public double autocorrelationTime(int i, int j) {
        double least = independentVariance(i, j);
        return least > PRECISION * PRECISION ? between(i, j).value() / least : 1;
    }

    /**
     * Of the log ratios to the first state, given their errors. Geyer's estimates of single variances need not form a
     * positive definite matrix, so the correlations come from overlapping batch means, with the window that Geyer's rule
     * chose for the last state. The matrix for independent draws is added, which gives them full rank.
     */
    public double[][] covariance(double[] errors) {
        int states = errors.length;
        double[][] matrix = Tabulate.rows(states, k -> independent[k].clone());
        if (influences != null) {
            double[][] joint = influences.joint;
            double degrees = influences
                    .ofJoint(influence -> influence[states - 1] - influence[0])
                    .degrees();
            int window = (int) Math.max(1, joint.length / Math.max(8, degrees));
            for (int from = 1 - window; from < joint.length; from++) {
                double[] sum = new double[states];
                IntStream.range(Math.max(0, from), Math.min(joint.length, from + window))
                        .forEach(slot -> LowerTriangular.addScaled(joint[slot], 1, sum));
                for (int k = 0; k < states; k++) {
                    LowerTriangular.addScaled(sum, sum[k] / window, matrix[k]);
                }
            }
        }
        double[] scales = new double[states];
        Arrays.setAll(scales, k -> matrix[k][k] > PRECISION * PRECISION ? errors[k] / Math.sqrt(matrix[k][k]) : 0);
        double[][] covariance = new double[states][states];
        for (int i = 0; i < states; i++) {
            for (int j = 0; j < i; j++) {
                covariance[i][j] = matrix[i][j] * scales[i] * scales[j];
                covariance[j][i] = covariance[i][j];
            }
            covariance[i][i] = errors[i] * errors[i];
        }
        return covariance;
    }
}
