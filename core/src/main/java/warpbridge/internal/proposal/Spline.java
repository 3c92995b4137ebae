package warpbridge.internal.proposal;

import java.io.Serializable;

/**
 * A smooth increasing map of the real line: the rational-quadratic spline of Gregory and Delbourgo (1982) through the
 * knots (x, y) with the given slopes, and straight beyond them. Its inverse and its slope have closed forms, so the
 * Jacobian is exact however roughly the knots follow the map that was meant.
 */
public record Spline(double[] x, double[] y, double[] slopes) implements Serializable {
    /** Maps x to y, and multiplies each point's product by dy/dx. */
    double[] forward(double[] values, LogProducts products) {
        Knots knots = new Knots(x, values.length);
        double[] secants = secants();
        double[] out = new double[values.length];
        for (int i = 0; i < values.length; i++) {
            double value = values[i];
            if (knots.span(value)) {
                int k = knots.interval(value);
                double secant = secants[k];
                double along = value - x[k];
                double t = along / (x[k + 1] - x[k]);
                double scale = scale(k, secant, t);
                out[i] = y[k] + along * (secant * t + slopes[k] * (1 - t)) * scale;
                products.multiply(i, slope(k, secant, t, scale));
            } else {
                int k = value < x[0] ? 0 : x.length - 1;
                out[i] = y[k] + slopes[k] * (value - x[k]);
                products.multiply(i, slopes[k]);
            }
        }
        return out;
    }

    /** Maps y to x, and multiplies each point's product by dy/dx. */
    double[] backward(double[] values, LogProducts products) {
        Knots knots = new Knots(y, values.length);
        double[] secants = secants();
        double[] out = new double[values.length];
        for (int i = 0; i < values.length; i++) {
            double value = values[i];
            if (knots.span(value)) {
                int k = knots.interval(value);
                double secant = secants[k];
                double share = (value - y[k]) / (y[k + 1] - y[k]);
                double b = slopes[k] - share * (slopes[k] + slopes[k + 1] - 2 * secant);
                double square = b * b + 4 * (secant - b) * secant * share;
                double root = square > 0 ? Math.sqrt(square) : 0;
                double t = b >= 0 ? 2 * secant * share / (b + root) : (root - b) / (2 * (secant - b));
                out[i] = x[k] + t * (x[k + 1] - x[k]);
                products.multiply(i, slope(k, secant, t, scale(k, secant, t)));
            } else {
                int k = value < y[0] ? 0 : y.length - 1;
                out[i] = x[k] + (value - y[k]) / slopes[k];
                products.multiply(i, slopes[k]);
            }
        }
        return out;
    }

    private double[] secants() {
        double[] secants = new double[x.length - 1];
        for (int k = 0; k < secants.length; k++) {
            secants[k] = (y[k + 1] - y[k]) / (x[k + 1] - x[k]);
        }
        return secants;
    }

    /** The secant over the spline's denominator. */
    private double scale(int k, double secant, double t) {
        return secant / (secant + (slopes[k] + slopes[k + 1] - 2 * secant) * t * (1 - t));
    }

    private double slope(int k, double secant, double t, double scale) {
        return scale * scale * (slopes[k + 1] * t * t + 2 * secant * t * (1 - t) + slopes[k] * (1 - t) * (1 - t));
    }
}
