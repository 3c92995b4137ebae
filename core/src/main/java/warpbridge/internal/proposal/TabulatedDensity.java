package warpbridge.internal.proposal;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.model.Functions;

/**
 * A residual density whose shape changes with the parents, and may have any number of modes. At knot k its log is
 * sum_t logs[k][t] term_t, up to a constant. It is straight between the knots and exponential beyond them, so it is
 * normalised and inverted exactly.
 */
public record TabulatedDensity(double[] knots, List<Term> terms, double[][] logs) implements ResidualDensity {
    /** Added to each height, whose sum is 1, so that the map stays one to one across a deep valley. */
    private static final double FLOOR = 1e-9;

    private static final double LOG_ROOT_TWO_PI = 0.5 * Math.log(2 * Math.PI);

    /** The density at each point, with the mass below each knot. Neither is normalised. */
    private final class Heights {
        final int last = knots.length - 1;
        final double[][] heights;
        final double[][] below;
        final double[] leftRate;
        final double[] rightRate;
        final double[] total;

        Heights(TermValues parents) {
            int n = parents.count();
            heights = new double[knots.length][n];
            for (int t = 0; t < terms.size(); t++) {
                double[] values = parents.of(terms.get(t));
                for (int k = 0; k <= last; k++) {
                    LowerTriangular.addScaled(values, logs[k][t], heights[k]);
                }
            }
            leftRate = rate(0, 1);
            rightRate = rate(last, last - 1);
            Kernels.best().softmax(heights, n, new double[n]);
            below = new double[knots.length][n];
            for (int i = 0; i < n; i++) {
                heights[0][i] += FLOOR;
                below[0][i] = heights[0][i] / leftRate[i];
            }
            for (int k = 1; k <= last; k++) {
                accumulate(heights[k - 1], heights[k], (knots[k] - knots[k - 1]) / 2, below[k - 1], below[k]);
            }
            total = new double[n];
            Arrays.setAll(total, i -> below[last][i] + heights[last][i] / rightRate[i]);
        }

        private void accumulate(double[] left, double[] right, double halfWidth, double[] before, double[] after) {
            for (int i = 0; i < left.length; i++) {
                right[i] += FLOOR;
                after[i] = before[i] + halfWidth * (left[i] + right[i]);
            }
        }

        /** The end cell's slope, but a fall of at least e^-4 over the table's width. */
        private double[] rate(int end, int inner) {
            double[] rate = new double[heights[0].length];
            double width = Math.abs(knots[end] - knots[inner]);
            Arrays.setAll(
                    rate, i -> Math.max((heights[inner][i] - heights[end][i]) / width, 4 / (knots[last] - knots[0])));
            return rate;
        }

        double slope(int k, int i) {
            return (heights[k + 1][i] - heights[k][i]) / (knots[k + 1] - knots[k]);
        }
    }

    @Override
    public double[] toNormal(double[] e, TermValues parents, LogProducts slopes) {
        Heights table = new Heights(parents);
        int last = table.last;
        double[] z = new double[e.length];
        boolean[] upper = new boolean[e.length];
        for (int i = 0; i < e.length; i++) {
            double mass;
            if (e[i] >= knots[0] && e[i] < knots[last]) {
                int k = cell(e[i]);
                double along = e[i] - knots[k];
                double height = table.heights[k][i] + along * table.slope(k, i);
                mass = table.below[k][i] + along * (table.heights[k][i] + height) / 2;
                upper[i] = mass > table.total[i] / 2;
                mass = upper[i] ? table.total[i] - mass : mass;
                slopes.multiply(i, height / table.total[i]);
            } else {
                upper[i] = e[i] > knots[0];
                int end = upper[i] ? last : 0;
                double rate = upper[i] ? table.rightRate[i] : table.leftRate[i];
                double logHeight = Math.log(table.heights[end][i]) - rate * Math.abs(e[i] - knots[end]);
                mass = Math.exp(logHeight) / rate;
                slopes.addLog(i, logHeight - Math.log(table.total[i]));
            }
            z[i] = mass > 1e-290 ? Math.min(mass / table.total[i], 1 - 1e-16) : 1e-290;
        }
        Kernels.best().normalQuantiles(z, z.length);
        for (int i = 0; i < z.length; i++) {
            z[i] = upper[i] ? -z[i] : z[i];
            slopes.addLog(i, z[i] * z[i] / 2 + LOG_ROOT_TWO_PI);
        }
        return z;
    }

    @Override
    public double[] fromNormal(double[] z, TermValues parents, LogProducts slopes) {
        Heights table = new Heights(parents);
        int last = table.last;
        double[] e = new double[z.length];
        for (int i = 0; i < z.length; i++) {
            double tail = Math.exp(Functions.logPhi(-Math.abs(z[i]))) * table.total[i];
            double mass = z[i] < 0 ? tail : table.total[i] - tail;
            double height;
            if (mass < table.below[0][i]) {
                height = mass * table.leftRate[i];
                e[i] = knots[0] + Math.log(height / table.heights[0][i]) / table.leftRate[i];
            } else if (mass >= table.below[last][i]) {
                height = (z[i] < 0 ? table.total[i] - tail : tail) * table.rightRate[i];
                e[i] = knots[last] - Math.log(height / table.heights[last][i]) / table.rightRate[i];
            } else {
                int k = 0;
                for (int step = Integer.highestOneBit(last); step > 0; step /= 2) {
                    k += k + step < last && table.below[k + step][i] <= mass ? step : 0;
                }
                double rest = mass - table.below[k][i];
                double left = table.heights[k][i];
                height = Math.sqrt(Math.max(FLOOR * FLOOR, left * left + 2 * table.slope(k, i) * rest));
                e[i] = knots[k] + 2 * rest / (left + height);
            }
            slopes.multiply(i, height / table.total[i]);
            slopes.addLog(i, z[i] * z[i] / 2 + LOG_ROOT_TWO_PI);
        }
        return e;
    }

    /** The derivative of the log density by a term is that term's column of logs at e, less the column's mean. */
    @Override
    public void subtractGradient(double[] e, TermValues parents, IntFunction<double[]> gradient) {
        Heights table = new Heights(parents);
        int last = table.last;
        for (int t = 0; t < terms.size(); t++) {
            double[] mean = new double[e.length];
            for (int k = 0; k <= last; k++) {
                double width = (knots[Math.min(last, k + 1)] - knots[Math.max(0, k - 1)]) / 2;
                LowerTriangular.addScaled(table.heights[k], width * logs[k][t], mean);
            }
            for (int i = 0; i < e.length; i++) {
                int k = cell(e[i]);
                double share = (e[i] - knots[k]) / (knots[k + 1] - knots[k]);
                mean[i] = logs[k][t]
                        + share * (logs[k + 1][t] - logs[k][t])
                        - mean[i] / (table.below[last][i] - table.below[0][i]);
            }
            parents.addGradient(terms.get(t), -1, mean, gradient);
        }
    }

    /** The cell that holds a value, or the nearest one. */
    private int cell(double value) {
        int found = Arrays.binarySearch(knots, value);
        return Math.max(0, Math.min(knots.length - 2, found >= 0 ? found : -found - 2));
    }
}
