package warpbridge.internal.multistate;

import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Variance;

/**
 * The errors of the log ratios. To first order, log c misses by J^-1 sum_n (r(x_n) - m(s_n)), where J is the Jacobian of
 * {@link MbarEquations} and m(s) the mean of the shares r in the draw's state s. That holds also where the states' numbers
 * of draws are random. The variance of a log ratio is the largest of three estimates of that sum's:
 *
 * <ul>
 *   <li>for independent draws, which is equation 8 of Shirts and Chodera (2008);
 *   <li>for independent chains, from each state's own series;
 *   <li>for chains that exchange states, from one series in which all the draws of one time are added.
 * </ul>
 *
 * The last holds under any dependence, but is the least precise, and is blind to chains that stay apart.
 */
public final class MbarVariance {
    /** The error of a log ratio about which the draws say nothing. */
    private static final double LARGEST_ERROR = 100;
    /** The precision of the solution. */
    private static final double PRECISION = 1e-9;

    private final Ladder ladder;
    private final MbarSolution solution;
    private final RealMatrix independent;
    /** By series, slot and state, a batch's part in the miss of log (c_state / c_first). Null for independent draws. */
    private final double[][][] influences;
    /** The influences of all the series, added slot by slot. */
    private final double[][] joint;

    public MbarVariance(MbarSolution solution, boolean independentDraws) {
        this.solution = solution;
        MbarEquations equations = solution.equations;
        ladder = equations.ladder;
        double[][] inverse =
                equations.jacobian(MbarEquations.RIDGE).getInverse().getData();
        double[] first = inverse[0].clone();
        Arrays.stream(inverse).forEach(row -> LowerTriangular.addScaled(first, -1, row));
        RealMatrix toRatios = MatrixUtils.createRealMatrix(inverse);
        independent = toRatios.multiply(covarianceOfSums(equations)).multiply(toRatios.transpose());
        influences = independentDraws ? null : influences(equations, inverse);
        joint = independentDraws ? null : addSeries();
    }

    /** M - sum_s M_s M_s' / N_s, where M holds the sums of r_i r_j, and M_s / N_s estimates m(s). */
    private RealMatrix covarianceOfSums(MbarEquations equations) {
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

    private double[][][] influences(MbarEquations equations, double[][] toRatios) {
        int states = ladder.states();
        double[][][] batches = equations.sums.batches;
        double[][][] found = new double[batches.length][batches[0].length][];
        for (int state : ladder.sampled()) {
            double[] total = equations.totals[state];
            for (int series = ladder.firstSeries(state); series < ladder.firstSeries(state + 1); series++) {
                for (int slot = 0; slot < found[series].length; slot++) {
                    if (batches[series][slot] != null) {
                        double[] centred = batches[series][slot].clone();
                        LowerTriangular.addScaled(total, -centred[states] / total[states], centred);
                        found[series][slot] = new double[states];
                        Arrays.setAll(found[series][slot], k -> LowerTriangular.dot(toRatios[k], centred, states));
                    }
                }
            }
        }
        return found;
    }

    double independentVariance(int i, int j) {
        return Math.max(0, independent.getEntry(i, i) + independent.getEntry(j, j) - 2 * independent.getEntry(i, j));
    }

    private Variance variance(int i, int j) {
        Variance least = new Variance(independentVariance(i, j), Double.POSITIVE_INFINITY);
        if (influences == null) {
            return least;
        }
        Variance byState = Arrays.stream(ladder.sampled())
                .mapToObj(state -> ofSeries(
                        Arrays.copyOfRange(influences, ladder.firstSeries(state), ladder.firstSeries(state + 1)), i, j))
                .reduce(Variance.ZERO, Variance::plus);
        Variance byTime = ofSeries(new double[][][] {joint}, i, j);
        // What the states' dependence adds is known only as well as the one series knows it.
        Variance measured = byState.plus(new Variance(Math.max(0, byTime.value() - byState.value()), byTime.degrees()));
        return measured.value() > least.value() ? measured : least;
    }

    private static Variance ofSeries(double[][][] series, int i, int j) {
        return Variance.ofSeries(Arrays.stream(series)
                .map(slots -> Arrays.stream(slots)
                        .filter(Objects::nonNull)
                        .mapToDouble(influence -> influence[i] - influence[j])
                        .toArray())
                .toArray(double[][]::new));
    }

    private double[][] addSeries() {
        double[][] sums = new double[influences[0].length][];
        for (double[][] series : influences) {
            for (int slot = 0; slot < sums.length; slot++) {
                if (series[slot] != null) {
                    sums[slot] = sums[slot] == null ? new double[ladder.states()] : sums[slot];
                    LowerTriangular.addScaled(series[slot], 1, sums[slot]);
                }
            }
        }
        return Arrays.stream(sums).filter(Objects::nonNull).toArray(double[][]::new);
    }

    /** Of log (c_state / c_first). */
    public double standardError(int state) {
        double floor = PRECISION + 8 * Math.ulp(solution.logRatio(state, 0));
        return state == 0
                ? 0
                : Math.max(floor, Math.min(LARGEST_ERROR, variance(state, 0).standardError()));
    }

    /** How many draws are worth one independent draw for the ratio of two states: at least 1. */
    public double autocorrelationTime(int i, int j) {
        double least = independentVariance(i, j);
        return least > PRECISION * PRECISION ? variance(i, j).value() / least : 1;
    }

    /**
     * Of the log ratios to the first state, given their errors. Geyer's estimates of single variances need not form a
     * positive definite matrix, so the correlations come from overlapping batch means, with the window that Geyer's rule
     * chose for the last state. The matrix for independent draws is added, which gives them full rank.
     */
    public double[][] covariance(double[] errors) {
        int states = ladder.states();
        double[][] matrix = independent.getData();
        if (influences != null) {
            double degrees = ofSeries(new double[][][] {joint}, states - 1, 0).degrees();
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
