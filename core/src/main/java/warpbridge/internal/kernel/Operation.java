package warpbridge.internal.kernel;

import java.util.SplittableRandom;

/** The kernels one by one, each with a way to run it on made-up input. */
enum Operation {
    FULL_DISTANCES,
    DIAGONAL_DISTANCES,
    AFFINE,
    FULL_MOMENTS,
    DIAGONAL_MOMENTS,
    SHARED_MOMENTS,
    SOFTMAX,
    LOG_ONE_PLUS,
    EXP,
    LOG,
    NORMAL_QUANTILES;

    /** Runs this kernel, and returns all that it wrote. */
    double[][] run(Kernels kernels, Input in) {
        int d = in.centre.length;
        int n = in.n;
        double[][] out = new double[d + 1][Math.max(d, n + 1)];
        switch (this) {
            case FULL_DISTANCES -> {
                double[][] shifts = {new double[d], in.triangle[d - 1]};
                kernels.distances(in.x, n, in.centre, new double[][][] {in.triangle, in.triangle}, shifts, out);
            }
            case DIAGONAL_DISTANCES -> kernels.distances(in.x, n, in.centre, in.triangle[d - 1], out[0]);
            case AFFINE -> kernels.affine(in.x, n, in.centre, in.triangle, out);
            case FULL_MOMENTS -> kernels.moments(in.x, n, in.weights, in.centre, out[d], out);
            case DIAGONAL_MOMENTS -> kernels.moments(in.x, n, in.weights, in.centre, out[d], out[0]);
            case SHARED_MOMENTS -> {
                out = new double[3][(d + 1) * (d + 2) / 2];
                kernels.moments(in.x, n, in.weights, new double[][] {in.uniform, in.x[0], in.weights}, in.centre, out);
            }
            case SOFTMAX -> {
                double[][] terms = new double[d][];
                for (int j = 0; j < d; j++) {
                    System.arraycopy(in.x[j], 0, out[j], 0, n);
                    terms[j] = out[j];
                }
                kernels.softmax(terms, n, out[d]);
            }
            case LOG_ONE_PLUS -> kernels.logOnePlus(in.uniform, n, 30, -2.5, 0.7, out[0]);
            case EXP -> kernels.exp(in.x[0], n, out[0]);
            case LOG -> kernels.log(in.uniform, n, out[0]);
            case NORMAL_QUANTILES -> {
                System.arraycopy(in.uniform, 0, out[0], 0, n);
                kernels.normalQuantiles(out[0], n);
            }
            default -> throw new AssertionError(this);
        }
        return out;
    }

    /** Random input for any kernel. */
    record Input(double[][] x, int n, double[] centre, double[][] triangle, double[] weights, double[] uniform) {
        /** About the share {@code weighted} of the weights are not zero. */
        static Input of(int dimension, int n, double weighted) {
            SplittableRandom random = new SplittableRandom(1009L * dimension + n);
            double[][] x = new double[dimension][];
            double[][] triangle = new double[dimension][];
            for (int j = 0; j < dimension; j++) {
                x[j] = between(-30, 30, n, random);
                triangle[j] = between(-1, 1, j + 1, random);
            }
            double[] weights = between(-0.5, 1, n, random);
            for (int i = 0; i < n; i++) {
                weights[i] = random.nextDouble() < weighted ? weights[i] : 0;
            }
            return new Input(x, n, between(-1, 1, dimension, random), triangle, weights, between(1e-9, 1, n, random));
        }

        private static double[] between(double low, double high, int n, SplittableRandom random) {
            double[] values = new double[n];
            for (int i = 0; i < n; i++) {
                values[i] = random.nextDouble(low, high);
            }
            return values;
        }
    }
}
