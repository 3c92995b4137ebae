package warpbridge.internal.modes;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.target.Differentiation;
import warpbridge.internal.target.Target;

/** Log q and its slopes at a list of points, in few calls of the model. The slopes are the model's own or differences. */
record Evaluator(Target target, boolean ownGradient) implements Serializable {

    double[] values(List<double[]> points) {
        return values(points.size(), points::get);
    }

    /** The points are made a block at a time, since d of them take d^2 numbers. */
    double[] values(int count, IntFunction<double[]> point) {
        double[] values = new double[count];
        for (int from = 0; from < count; from += Points.SLICE) {
            double[][] block = IntStream.range(from, Math.min(count, from + Points.SLICE))
                    .mapToObj(point)
                    .toArray(double[][]::new);
            System.arraycopy(target.logDensityOrZero(Points.transposed(block)), 0, values, from, block.length);
        }
        return values;
    }

    /** The evaluations that the slopes at one point cost. */
    int slopeCost() {
        return new Differentiation(target, ownGradient).cost();
    }

    /** As {@code [point][coordinate]}. A slope that is not finite, as at an edge of the support, is given as zero. */
    double[][] slopes(double[][] points, double[] values, double[] units) {
        double[][] slopes = Points.transposed(
                new Differentiation(target, ownGradient).at(Points.transposed(points), values, units));
        for (double[] row : slopes) {
            Arrays.setAll(row, j -> Double.isFinite(row[j]) ? row[j] : 0);
        }
        return slopes;
    }
}
