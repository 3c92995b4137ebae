package warpbridge.internal.math;

import java.util.Arrays;
import java.util.Optional;

/** Lower triangular and symmetric matrices, both held as rows of which row j has j + 1 entries. */
public final class LowerTriangular {
    private LowerTriangular() {}

    public static double[][] zero(int size) {
        double[][] rows = new double[size][];
        Arrays.setAll(rows, j -> new double[j + 1]);
        return rows;
    }

    /** The Cholesky factor of a symmetric matrix, or nothing if it is not positive definite. The zeros that start a row cost nothing. */
    public static Optional<double[][]> cholesky(double[][] symmetric) {
        double[][] factor = zero(symmetric.length);
        for (int j = 0; j < factor.length; j++) {
            int first = 0;
            while (first < j && symmetric[j][first] == 0) {
                first++;
            }
            for (int c = first; c < j; c++) {
                double sum = 0;
                for (int k = first; k < c; k++) {
                    sum += factor[j][k] * factor[c][k];
                }
                factor[j][c] = (symmetric[j][c] - sum) / factor[c][c];
            }
            double rest = symmetric[j][j] - dot(factor[j], factor[j], j);
            if (!(rest > 0 && rest < Double.POSITIVE_INFINITY)) {
                return Optional.empty();
            }
            factor[j][j] = Math.sqrt(rest);
        }
        return Optional.of(factor);
    }

    /** The solution x of L L' x = b. */
    public static double[] solve(double[][] factor, double[] b) {
        double[] x = b.clone();
        for (int j = 0; j < x.length; j++) {
            x[j] = (x[j] - dot(factor[j], x, j)) / factor[j][j];
        }
        for (int j = x.length - 1; j >= 0; j--) {
            double value = x[j] / factor[j][j];
            addScaled(factor[j], -value, x);
            x[j] = value;
        }
        return x;
    }

    public static double[][] inverse(double[][] lower) {
        double[][] inverse = zero(lower.length);
        for (int j = 0; j < lower.length; j++) {
            for (int c = 0; c < j; c++) {
                addScaled(inverse[c], -lower[j][c] / lower[j][j], inverse[j]);
            }
            inverse[j][j] = 1 / lower[j][j];
        }
        return inverse;
    }

    public static double[][] product(double[][] left, double[][] right) {
        double[][] product = zero(left.length);
        for (int j = 0; j < left.length; j++) {
            for (int c = 0; c <= j; c++) {
                addScaled(right[c], left[j][c], product[j]);
            }
        }
        return product;
    }

    public static double[] times(double[][] lower, double[] vector) {
        double[] out = new double[vector.length];
        Arrays.setAll(out, j -> dot(lower[j], vector, j + 1));
        return out;
    }

    /** The symmetric matrix W S W'. */
    public static double[][] sandwich(double[][] lower, double[][] symmetric) {
        int size = lower.length;
        double[][] square = new double[size][size];
        for (int j = 0; j < size; j++) {
            for (int c = 0; c <= j; c++) {
                square[j][c] = symmetric[j][c];
                square[c][j] = symmetric[j][c];
            }
        }
        double[][] out = zero(size);
        for (int j = 0; j < size; j++) {
            double[] row = new double[size];
            for (int c = 0; c <= j; c++) {
                addScaled(square[c], lower[j][c], row);
            }
            for (int c = 0; c <= j; c++) {
                out[j][c] = dot(row, lower[c], c + 1);
            }
        }
        return out;
    }

    public static double dot(double[] left, double[] right, int count) {
        double sum = 0;
        for (int i = 0; i < count; i++) {
            sum += left[i] * right[i];
        }
        return sum;
    }

    /** Adds a multiple of {@code row} to the start of {@code sum}. */
    public static void addScaled(double[] row, double scale, double[] sum) {
        for (int i = 0; i < row.length; i++) {
            sum[i] += scale * row[i];
        }
    }
}
