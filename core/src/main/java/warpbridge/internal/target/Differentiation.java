package warpbridge.internal.target;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;

/**
 * The gradient of log q, for every fit and search: the model's own if it passed {@link GradientCheck}, and otherwise forward
 * differences.
 */
public record Differentiation(Target target, boolean own) implements Serializable {
    /** The step, in units of a coordinate's scale: rounding in a log q of 1e4 and the curvature then both cost about 1e-6. */
    private static final double STEP = 1e-6;

    /** The least step, relative to the coordinate: the square root of a double's precision. */
    private static final double RELATIVE_STEP = 1e-8;

    /** Numbers in one call of the density, which is 16 MB. */
    private static final int BLOCK_VALUES = 1 << 21;

    /** The evaluations that the gradient costs at a point whose value is known. */
    public int cost() {
        return own ? 1 : target.dimension();
    }

    /**
     * As {@code [coordinate][point]}. It is not finite where q is zero or the model fails.
     *
     * @param values log q at the points, which only differences read
     */
    public double[][] at(double[][] x, double[] values, double[] scales) {
        if (own) {
            return target.evaluate(x, true).gradient();
        }
        int d = x.length;
        double[][] slopes = new double[d][values.length];
        int each = Math.max(1, Math.min(Points.SLICE, BLOCK_VALUES / d));
        for (int from = 0; from < d * values.length; from += each) {
            int[] moves = IntStream.range(from, Math.min(d * values.length, from + each))
                    .toArray();
            double[][] moved =
                    Points.gather(x, Arrays.stream(moves).map(move -> move / d).toArray());
            for (int move : moves) {
                double at = x[move % d][move / d];
                moved[move % d][move - from] = at + Math.max(STEP * scales[move % d], RELATIVE_STEP * Math.abs(at));
            }
            double[] there = target.evaluate(moved, false).logDensity();
            for (int move : moves) {
                slopes[move % d][move / d] = (there[move - from] - values[move / d])
                        / (moved[move % d][move - from] - x[move % d][move / d]);
            }
        }
        return slopes;
    }
}
