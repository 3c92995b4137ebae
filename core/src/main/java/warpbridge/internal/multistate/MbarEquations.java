package warpbridge.internal.multistate;

import java.util.Arrays;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;

/**
 * The equations sum_n r_k(x_n) = N_k of the multistate bridge (Kong and others, 2003; Shirts and Chodera, 2008), linearised
 * in log c at one pass. For the states with draws they are the gradient of a convex objective, whose Hessian is the
 * Laplacian of the sums of r_i r_j. Both are formed from the sums between different states alone, so that a weak link
 * is not lost in rounding.
 */
final class MbarEquations {
    /** As a share of each state's size, what is added to the Hessian so that a ladder with a gap can still be solved. */
    static final double RIDGE = 1e-12;

    final Ladder ladder;
    final MbarSums sums;
    private final double[] residuals;
    /** For a state with no draws, the sum of its importance weights. */
    private final double[] masses;

    MbarEquations(Ladder ladder, MbarSums sums) {
        this.ladder = ladder;
        this.sums = sums;
        int states = ladder.states();
        // The sum of r_k over the draws of state s is totals[s][k].
        double[][] totals = Tabulate.rows(
                states, s -> ladder.isSampled(s) ? Influences.total(ladder, sums.batches, s) : new double[states]);
        residuals = new double[states];
        masses = new double[states];
        for (int k = 0; k < states; k++) {
            for (int j : ladder.sampled()) {
                residuals[k] += totals[j][k] - totals[k][j];
            }
            if (!ladder.isSampled(k)) {
                masses[k] = Math.max(residuals[k], Double.MIN_NORMAL);
                double largest = sums.largest[k];
                boolean inRange = Math.abs(largest) < MbarSums.LARGEST_LOG / 2;
                residuals[k] = inRange ? Math.log(masses[k]) : Double.isFinite(largest) ? largest : 0;
            }
        }
    }

    /** Minus the Jacobian, with {@code damping} times the sizes added. The first state with draws is held still. */
    private DecompositionSolver jacobian(double damping) {
        int[] sampled = ladder.sampled();
        double[][] matrix = new double[residuals.length][residuals.length];
        for (int k = 0; k < matrix.length; k++) {
            boolean hasDraws = ladder.isSampled(k);
            matrix[k][k] = hasDraws ? ladder.size(k) * (k == sampled[0] ? 1 : damping) : 1;
            for (int j : sampled) {
                if (j != k) {
                    matrix[k][j] = -sums.product(k, j) / (hasDraws ? 1 : masses[k]);
                    matrix[k][k] += hasDraws ? sums.product(k, j) : 0;
                }
            }
        }
        return new LUDecomposition(MatrixUtils.createRealMatrix(matrix), 0).getSolver();
    }

    /** The matrix that takes the equations' residuals to each log (c_state / c_first). */
    double[][] toRatios() {
        double[][] inverse = jacobian(RIDGE).getInverse().getData();
        double[] first = inverse[0].clone();
        Arrays.stream(inverse).forEach(row -> LowerTriangular.addScaled(first, -1, row));
        return inverse;
    }

    /** Newton's step in log c, or Levenberg's where the damping is more than the ridge. */
    double[] step(double damping) {
        return jacobian(damping).solve(new ArrayRealVector(residuals)).toArray();
    }

    /** The largest residual of a state with draws, as a share of its size. */
    double imbalance() {
        return Arrays.stream(ladder.sampled())
                .mapToDouble(k -> Math.abs(residuals[k]) / ladder.size(k))
                .max()
                .orElseThrow();
    }

    /** Newton's decrement: the squared length of a step, in about standard errors, over the states with draws. */
    double decrement(double[] step) {
        double[] own = new double[step.length];
        Arrays.setAll(own, k -> ladder.isSampled(k) ? step[k] : 0);
        return LowerTriangular.dot(own, residuals, own.length);
    }
}
