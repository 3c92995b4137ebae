package warpbridge.internal.proposal;

import warpbridge.internal.draws.Points;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.math.LowerTriangular;

/** A product of positive factors for each point. A logarithm is taken at the end, and before that only near overflow. */
public final class LogProducts {
    /** Two factors within this of 1 cannot overflow a double. */
    private static final double LIMIT = 1e150;

    private final double[] products;
    private final double[] logarithms;

    LogProducts(int points) {
        products = Points.filled(points, 1);
        logarithms = new double[points];
    }

    void multiply(int point, double factor) {
        double product = products[point] * factor;
        if (product > 1 / LIMIT && product < LIMIT) {
            products[point] = product;
        } else {
            logarithms[point] += Math.log(products[point]) + Math.log(factor);
            products[point] = 1;
        }
    }

    void divide(double[] divisors) {
        for (int i = 0; i < divisors.length; i++) {
            multiply(i, 1 / divisors[i]);
        }
    }

    void addLog(int point, double logFactor) {
        logarithms[point] += logFactor;
    }

    /** Ends the products. */
    double[] logarithms() {
        Kernels.best().log(products, products.length, products);
        LowerTriangular.addScaled(products, 1, logarithms);
        return logarithms;
    }
}
