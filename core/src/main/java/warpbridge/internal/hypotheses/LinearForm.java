package warpbridge.internal.hypotheses;

import java.io.Serializable;
import java.util.Map;
import java.util.TreeMap;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;

/** A constant plus a sum of multiples of parameters, which are numbered as the columns of {@code Target.toParameters}. */
record LinearForm(Map<Integer, Double> terms, double constant) implements Serializable {
    /** A quantity that has a name, but is no linear function of the parameters. Arithmetic keeps its NaN. */
    static final LinearForm NOT_LINEAR = new LinearForm(Map.of(-1, 1.0), Double.NaN);

    static LinearForm number(double value) {
        return new LinearForm(Map.of(), value);
    }

    static LinearForm column(int column) {
        return new LinearForm(Map.of(column, 1.0), 0);
    }

    boolean isNumber() {
        return terms.isEmpty() && !Double.isNaN(constant);
    }

    /** This plus a multiple of another. */
    LinearForm plus(double factor, LinearForm other) {
        Map<Integer, Double> sum = new TreeMap<>(terms);
        other.terms.forEach((column, value) -> sum.merge(column, factor * value, Double::sum));
        sum.values().removeIf(value -> value == 0);
        return new LinearForm(sum, constant + factor * other.constant);
    }

    LinearForm times(double factor) {
        return number(0).plus(factor, this);
    }

    double[] at(double[][] parameters) {
        double[] values = Points.filled(parameters[0].length, constant);
        terms.forEach((column, factor) -> LowerTriangular.addScaled(parameters[column], factor, values));
        return values;
    }
}
