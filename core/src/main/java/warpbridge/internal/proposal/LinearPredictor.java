package warpbridge.internal.proposal;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;

/** A weighted sum of terms. */
public record LinearPredictor(List<Term> terms, double[] coefficients) implements Serializable {
    public static final LinearPredictor ZERO = new LinearPredictor(List.of(), new double[0]);

    /** Without the terms whose coefficient is zero. */
    public static LinearPredictor of(List<Term> terms, double[] coefficients) {
        int[] kept = Points.where(terms.size(), k -> coefficients[k] != 0);
        return new LinearPredictor(
                Arrays.stream(kept).mapToObj(terms::get).toList(), Points.gather(coefficients, kept));
    }

    public double[] at(TermValues values) {
        double[] sum = new double[values.count()];
        for (int k = 0; k < coefficients.length; k++) {
            LowerTriangular.addScaled(values.of(terms.get(k)), coefficients[k], sum);
        }
        return sum;
    }

    void addGradient(TermValues values, double[] weights, IntFunction<double[]> gradient) {
        for (int k = 0; k < coefficients.length; k++) {
            values.addGradient(terms.get(k), coefficients[k], weights, gradient);
        }
    }
}
