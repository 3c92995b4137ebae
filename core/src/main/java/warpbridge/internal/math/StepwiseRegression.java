package warpbridge.internal.math;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Weighted least squares whose columns go in and out one at a time, by the sweep operator (Goodnight, 1979) on their matrix
 * of cross products.
 */
public final class StepwiseRegression {
    /** A column with less than this share of its sum of squares outside the model's span adds nothing but rounding. */
    private static final double TOLERANCE = 1e-11;

    private final double[][] matrix;
    private final double[] norms;
    private final boolean[] included;
    private final int response;

    /** @param products the lower triangle of the cross products, with the response last. It may hold a penalty */
    public StepwiseRegression(double[][] products) {
        response = products.length - 1;
        included = new boolean[response];
        norms = new double[products.length];
        Arrays.setAll(norms, j -> products[j][j] > 0 && j < response ? Math.sqrt(products[j][j]) : 1);
        matrix = new double[products.length][products.length];
        for (int j = 0; j <= response; j++) {
            for (int c = 0; c <= j; c++) {
                matrix[j][c] = products[j][c] / (norms[j] * norms[c]);
                matrix[c][j] = matrix[j][c];
            }
        }
    }

    public boolean has(int column) {
        return included[column];
    }

    /** How far the residual sum of squares would move if the column went in, or out. */
    public double change(int column) {
        double pivot = Math.abs(matrix[column][column]);
        return included[column] || matrix[column][column] > TOLERANCE
                ? matrix[column][response] * matrix[column][response] / pivot
                : 0;
    }

    /** A column that the others span stays out. */
    public void include(int column) {
        if (!included[column] && matrix[column][column] > TOLERANCE) {
            sweep(column);
        }
    }

    public void exclude(int column) {
        if (included[column]) {
            sweep(column);
        }
    }

    /** Adds the best column for as long as one lowers the sum by more than its price. */
    public void selectForward(double[] prices) {
        while (true) {
            int best = -1;
            double most = 0;
            for (int k = 0; k < response; k++) {
                if (!included[k] && change(k) > prices[k] && change(k) > most) {
                    best = k;
                    most = change(k);
                }
            }
            if (best < 0) {
                return;
            }
            sweep(best);
        }
    }

    public double residualSquares() {
        return Math.max(0, matrix[response][response]);
    }

    /** Zero for a column that is out. */
    public double coefficient(int column) {
        return included[column] ? matrix[column][response] / norms[column] : 0;
    }

    public double[] coefficients(int from, int to) {
        return IntStream.range(from, to).mapToDouble(this::coefficient).toArray();
    }

    private void sweep(int k) {
        double pivot = matrix[k][k];
        double[] row = matrix[k].clone();
        double sign = included[k] ? -1 : 1;
        for (int j = 0; j <= response; j++) {
            if (j != k) {
                LowerTriangular.addScaled(row, -row[j] / pivot, matrix[j]);
                matrix[j][k] = sign * row[j] / pivot;
                matrix[k][j] = matrix[j][k];
            }
        }
        matrix[k][k] = -1 / pivot;
        included[k] = !included[k];
    }
}
