package warpbridge.internal.mixture;

import java.io.Serializable;

/**
 * A smooth increasing map of the real line: the rational-quadratic spline of Gregory and Delbourgo (1982) through the
 * knots (x, y) with the given slopes, and straight beyond them. Its inverse and its slope have closed forms, so the
 * Jacobian is exact however roughly the knots follow the map that was meant.
 */
public record Spline(double[] x, double[] y, double[] slopes) implements Serializable {
    /** Maps x to y, and adds the log of dy/dx to {@code logSlopes}. */
    double[] forward(double[] values, double[] logSlopes) {
        double[] out = new double[values.length];
        for (int i = 0; i < values.length; i++) {
            int k = interval(x, values[i]);
            double slope;
            if (k < 0 || k == x.length - 1) {
                k = Math.max(k, 0);
                slope = slopes[k];
                out[i] = y[k] + slope * (values[i] - x[k]);
            } else {
                double width = x[k + 1] - x[k];
                double secant = (y[k + 1] - y[k]) / width;
                double t = (values[i] - x[k]) / width;
                double divisor = secant + (slopes[k] + slopes[k + 1] - 2 * secant) * t * (1 - t);
                out[i] = y[k] + width * secant * t * (secant * t + slopes[k] * (1 - t)) / divisor;
                slope = slope(k, secant, t);
            }
            logSlopes[i] += Math.log(slope);
        }
        return out;
    }

    /** Maps y to x, and adds the log of dy/dx to {@code logSlopes}. */
    double[] backward(double[] values, double[] logSlopes) {
        double[] out = new double[values.length];
        for (int i = 0; i < values.length; i++) {
            int k = interval(y, values[i]);
            double slope;
            if (k < 0 || k == y.length - 1) {
                k = Math.max(k, 0);
                slope = slopes[k];
                out[i] = x[k] + (values[i] - y[k]) / slope;
            } else {
                double width = x[k + 1] - x[k];
                double secant = (y[k + 1] - y[k]) / width;
                double share = (values[i] - y[k]) / (y[k + 1] - y[k]);
                double b = slopes[k] - share * (slopes[k] + slopes[k + 1] - 2 * secant);
                double root = Math.sqrt(Math.max(0, b * b + 4 * (secant - b) * secant * share));
                double t = b >= 0 ? 2 * secant * share / (b + root) : (root - b) / (2 * (secant - b));
                out[i] = x[k] + t * width;
                slope = slope(k, secant, t);
            }
            logSlopes[i] += Math.log(slope);
        }
        return out;
    }

    private double slope(int k, double secant, double t) {
        double both = t * (1 - t);
        double scale = secant / (secant + (slopes[k] + slopes[k + 1] - 2 * secant) * both);
        return scale * scale * (slopes[k + 1] * t * t + 2 * secant * both + slopes[k] * (1 - t) * (1 - t));
    }

    /** The last knot at or below the value, or -1. The search has no branch to mispredict. */
    private static int interval(double[] knots, double value) {
        int low = 0;
        for (int span = knots.length; span > 1; span -= span >>> 1) {
            int middle = low + (span >>> 1);
            low = knots[middle] <= value ? middle : low;
        }
        return knots[low] <= value ? low : -1;
    }
}
