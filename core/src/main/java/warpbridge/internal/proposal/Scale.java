package warpbridge.internal.proposal;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.math.LowerTriangular;

/** The matrix S in x = centre + S z: diagonal, or lower triangular. Nobody changes its arrays. */
public sealed interface Scale extends Serializable {
    static Scale diagonal(double[] spreads) {
        return new Diagonal(spreads, Arrays.stream(spreads).map(s -> 1 / s).toArray());
    }

    static Scale full(double[][] factor) {
        return new Full(factor, LowerTriangular.inverse(factor));
    }

    static Scale identity(int dimension) {
        return diagonal(DoubleStream.generate(() -> 1).limit(dimension).toArray());
    }

    /** S as a triangle, whatever its form. */
    double[][] factor();

    double logDeterminant();

    /** The scale of one coordinate taken alone. */
    double spread(int coordinate);

    /** The squared length of each point's z. */
    void distances(double[][] x, int n, double[] centre, double[] out);

    /** From z to x. */
    double[][] apply(double[][] z, double[] centre);

    /** From x to z. */
    double[][] invert(double[][] x, double[] centre);

    private static double[][] rows(double[][] in, double[] before, double[] scale, double[] after) {
        double[][] out = new double[in.length][in[0].length];
        for (int j = 0; j < in.length; j++) {
            for (int i = 0; i < in[j].length; i++) {
                out[j][i] = (in[j][i] - before[j]) * scale[j] + after[j];
            }
        }
        return out;
    }

    record Diagonal(double[] spreads, double[] whitening) implements Scale {
        @Override
        public double[][] factor() {
            double[][] factor = LowerTriangular.zero(spreads.length);
            for (int j = 0; j < spreads.length; j++) {
                factor[j][j] = spreads[j];
            }
            return factor;
        }

        @Override
        public double logDeterminant() {
            double sum = 0;
            for (double spread : spreads) {
                sum += Math.log(spread);
            }
            return sum;
        }

        @Override
        public double spread(int coordinate) {
            return spreads[coordinate];
        }

        @Override
        public void distances(double[][] x, int n, double[] centre, double[] out) {
            Kernels.best().distances(x, n, centre, whitening, out);
        }

        @Override
        public double[][] apply(double[][] z, double[] centre) {
            return rows(z, new double[centre.length], spreads, centre);
        }

        @Override
        public double[][] invert(double[][] x, double[] centre) {
            return rows(x, centre, whitening, new double[centre.length]);
        }
    }

    record Full(double[][] factor, double[][] whitening) implements Scale {
        @Override
        public double logDeterminant() {
            double sum = 0;
            for (int j = 0; j < factor.length; j++) {
                sum += Math.log(factor[j][j]);
            }
            return sum;
        }

        @Override
        public double spread(int coordinate) {
            return Math.sqrt(LowerTriangular.dot(factor[coordinate], factor[coordinate], coordinate + 1));
        }

        @Override
        public void distances(double[][] x, int n, double[] centre, double[] out) {
            double[][] shifts = new double[1][centre.length];
            Kernels.best().distances(x, n, centre, new double[][][] {whitening}, shifts, new double[][] {out});
        }

        @Override
        public double[][] apply(double[][] z, double[] centre) {
            return times(factor, z, centre);
        }

        @Override
        public double[][] invert(double[][] x, double[] centre) {
            return times(whitening, identity(centre.length).invert(x, centre), new double[centre.length]);
        }

        private static double[][] times(double[][] triangle, double[][] z, double[] centre) {
            double[][] out = new double[z.length][z[0].length];
            Kernels.best().affine(z, z[0].length, centre, triangle, out);
            return out;
        }
    }
}
