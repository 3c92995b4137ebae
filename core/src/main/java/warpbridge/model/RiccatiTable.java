package warpbridge.model;

import java.util.function.DoubleUnaryOperator;

/**
 * A function g whose slope h obeys h' = h (a + b x - h), as log Phi and log(1 + exp x) do. The equation gives Taylor
 * coefficients at each node from the slope alone, and a short polynomial then replaces an exp and a log.
 */
final class RiccatiTable {
    private static final int NODES_PER_UNIT = 16;
    private static final int TERMS = 8;

    private final double from;
    private final double[] coefficients;

    RiccatiTable(int from, int to, double a, double b, DoubleUnaryOperator value, DoubleUnaryOperator slope) {
        this.from = from;
        coefficients = new double[((to - from) * NODES_PER_UNIT + 1) * TERMS];
        double[] h = new double[TERMS];
        for (int at = 0; at < coefficients.length; at += TERMS) {
            double x = from + (double) at / TERMS / NODES_PER_UNIT;
            coefficients[at] = value.applyAsDouble(x);
            h[0] = slope.applyAsDouble(x);
            for (int k = 0; k + 1 < TERMS; k++) {
                double sum = (a + b * x) * h[k] + (k > 0 ? b * h[k - 1] : 0);
                for (int j = 0; j <= k; j++) {
                    sum -= h[j] * h[k - j];
                }
                h[k + 1] = sum / (k + 1);
                coefficients[at + k + 1] = h[k] / (k + 1);
            }
        }
    }

    /** The caller keeps x within the table. */
    double at(double x) {
        int node = (int) ((x - from) * NODES_PER_UNIT + 0.5);
        double d = x - (from + node * (1.0 / NODES_PER_UNIT));
        double d2 = d * d;
        double[] c = coefficients;
        int at = node * TERMS;
        double low = c[at] + d * c[at + 1] + d2 * (c[at + 2] + d * c[at + 3]);
        double high = c[at + 4] + d * c[at + 5] + d2 * (c[at + 6] + d * c[at + 7]);
        return low + d2 * d2 * high;
    }
}
