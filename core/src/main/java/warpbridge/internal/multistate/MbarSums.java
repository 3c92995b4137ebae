package warpbridge.internal.multistate;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Job;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.math.LowerTriangular;

/**
 * One pass of the multistate bridge, at trial constants c. With N_k the size of state k, a draw's shares are
 *
 * <pre>
 * r_k = (N_k q_k / c_k) / sum_j (N_j q_j / c_j),    where j runs over the states that have draws.
 * </pre>
 *
 * For those states r_k is the chance that the draw came from k. For the others N_k is 1, and r_k is an importance weight.
 */
final class MbarSums implements Serializable {
    /** The log of an importance weight is cut here, so that its square can be summed. */
    static final double LARGEST_LOG = 300;

    /** The sum of -log r_k at each draw's own state: the convex objective, up to a constant. */
    double loss;
    /** The sums of r_i r_j, as a triangle. */
    final double[][] products;
    /** The largest log r_k, for the states with no draws. */
    final double[] largest;
    /** By series and slot, the sum of each r_k, and last that of the weights. It is null where there is no draw. */
    final double[][][] batches;

    private MbarSums(Ladder ladder, int slots) {
        products = LowerTriangular.zero(ladder.states());
        largest = Points.filled(ladder.states(), Double.NEGATIVE_INFINITY);
        batches = new double[ladder.firstSeries(ladder.states())][slots][];
    }

    double product(int i, int j) {
        return products[Math.max(i, j)][Math.min(i, j)];
    }

    private double[] batch(int series, int slot) {
        if (batches[series][slot] == null) {
            batches[series][slot] = new double[largest.length + 1];
        }
        return batches[series][slot];
    }

    record Pass(Ladder ladder, int slots, double[] logConstants) implements Job<ArrayList<StateRows>, MbarSums> {
        @Override
        public MbarSums zero() {
            return new MbarSums(ladder, slots);
        }

        @Override
        public MbarSums add(MbarSums sums, ArrayList<StateRows> block) {
            block.forEach(rows -> add(sums, rows));
            return sums;
        }

        private void add(MbarSums sums, StateRows rows) {
            int states = ladder.states();
            int own = ladder.state(rows);
            int series = ladder.series(own, rows.chain);
            int[] slotOf = ladder.slots(own, rows.times, slots);
            Shares slice = new Shares(ladder, logConstants, rows);
            double[][] shares = slice.values;
            int length = slice.logSum.length;
            double[] weights = new double[length];
            double[] origin = new double[states];
            double scale = ladder.scale(own);
            for (int from = 0; from < rows.size(); from += length) {
                int n = slice.fill(from, sums.largest);
                for (int i = 0; i < n; i++) {
                    weights[i] = scale * rows.weight(from + i);
                }
                sums.loss += LowerTriangular.dot(weights, slice.logSum, n);
                double[] first = new double[states + 1];
                Kernels.best().moments(shares, n, weights, origin, first, sums.products);
                if (slotOf[from] == slotOf[from + n - 1]) {
                    first[states] = sum(weights, 0, n);
                    LowerTriangular.addScaled(first, 1, sums.batch(series, slotOf[from]));
                } else {
                    addBySlot(sums, series, Arrays.copyOfRange(slotOf, from, from + n), shares, weights);
                }
            }
        }

        private static void addBySlot(MbarSums sums, int series, int[] slotOf, double[][] shares, double[] weights) {
            int from = 0;
            for (int to = 1; to <= slotOf.length; to++) {
                if (to == slotOf.length || slotOf[to] != slotOf[from]) {
                    double[] batch = sums.batch(series, slotOf[from]);
                    for (int k = 0; k < shares.length; k++) {
                        double[] share = shares[k];
                        double sum = 0;
                        for (int i = from; i < to; i++) {
                            sum += weights[i] * share[i];
                        }
                        batch[k] += sum;
                    }
                    batch[shares.length] += sum(weights, from, to);
                    from = to;
                }
            }
        }

        private static double sum(double[] values, int from, int to) {
            double sum = 0;
            for (int i = from; i < to; i++) {
                sum += values[i];
            }
            return sum;
        }

        @Override
        public MbarSums merge(MbarSums left, MbarSums right) {
            left.loss += right.loss;
            for (int k = 0; k < left.largest.length; k++) {
                left.largest[k] = Math.max(left.largest[k], right.largest[k]);
                LowerTriangular.addScaled(right.products[k], 1, left.products[k]);
            }
            Influences.merge(left.batches, right.batches);
            return left;
        }
    }
}
