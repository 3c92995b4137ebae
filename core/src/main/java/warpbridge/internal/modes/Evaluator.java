package warpbridge.internal.modes;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.target.Target;

/** Log q and its slopes at a list of points, in few calls of the model. The slopes are the model's own or differences. */
record Evaluator(Target target, boolean ownGradient) implements Serializable {
    /** The relative step of a forward difference: a little above the square root of a double's precision. */
    private static final double STEP = 1e-7;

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
            System.arraycopy(target.logDensity(Points.transposed(block)), 0, values, from, block.length);
        }
        return values;
    }

    /** The evaluations that the slopes at one point cost. */
    int slopeCost() {
        return ownGradient ? 1 : target.dimension();
    }

    /** As {@code [point][coordinate]}. A slope that is not finite, as at an edge of the support, is given as zero. */
    double[][] slopes(double[][] points, double[] values, double[] units) {
        double[][] slopes = ownGradient
                ? Points.transposed(target.gradient(Points.transposed(points)).slopes())
                : differences(points, values, units);
        for (double[] row : slopes) {
            Arrays.setAll(row, j -> Double.isFinite(row[j]) ? row[j] : 0);
        }
        return slopes;
    }

    private double[][] differences(double[][] points, double[] values, double[] units) {
        int d = units.length;
        double[] there = values(points.length * d, n -> {
            double[] moved = points[n / d].clone();
            moved[n % d] = stepped(moved[n % d], units[n % d]);
            return moved;
        });
        double[][] slopes = new double[points.length][d];
        for (int i = 0; i < points.length; i++) {
            for (int j = 0; j < d; j++) {
                slopes[i][j] = (there[i * d + j] - values[i]) / (stepped(points[i][j], units[j]) - points[i][j]);
            }
        }
        return slopes;
    }

    private static double stepped(double value, double unit) {
        return value + STEP * Math.max(Math.abs(value), unit);
    }
}
