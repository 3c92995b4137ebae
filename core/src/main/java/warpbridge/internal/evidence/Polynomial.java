package warpbridge.internal.evidence;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;

/**
 * A sum of products of variables, which are given as {@code [variable][point]}.
 *
 * @param terms each lists its factors in increasing order. The first is the constant, which has none
 */
record Polynomial(List<List<Integer>> terms, double[] coefficients) implements Serializable {
    static List<Integer> times(List<Integer> term, List<Integer> other) {
        List<Integer> product = new ArrayList<>(term);
        product.addAll(other);
        product.sort(null);
        return product;
    }

    /** Each term at each point. */
    static double[][] columns(List<List<Integer>> terms, double[][] variables) {
        return Tabulate.rows(terms.size(), t -> fill(terms.get(t), variables, new double[variables[0].length]));
    }

    /** The values of polynomials whose terms are each a start of the first one's. */
    static double[][] values(List<Polynomial> nested, double[][] variables) {
        double[][] sums = new double[nested.size()][variables[0].length];
        double[] column = new double[variables[0].length];
        List<List<Integer>> terms = nested.get(0).terms;
        for (int t = 0; t < terms.size(); t++) {
            fill(terms.get(t), variables, column);
            for (int k = 0; k < sums.length && t < nested.get(k).coefficients.length; k++) {
                LowerTriangular.addScaled(column, nested.get(k).coefficients[t], sums[k]);
            }
        }
        return sums;
    }

    double[] at(double[][] variables) {
        return values(List.of(this), variables)[0];
    }

    Polynomial plus(double constant) {
        double[] shifted = coefficients.clone();
        shifted[0] += constant;
        return new Polynomial(terms, shifted);
    }

    private static double[] fill(List<Integer> term, double[][] variables, double[] column) {
        if (term.isEmpty()) {
            Arrays.fill(column, 1);
        } else {
            System.arraycopy(variables[term.get(0)], 0, column, 0, column.length);
        }
        for (int k = 1; k < term.size(); k++) {
            multiply(column, variables[term.get(k)]);
        }
        return column;
    }

    private static void multiply(double[] column, double[] factor) {
        for (int i = 0; i < column.length; i++) {
            column[i] *= factor[i];
        }
    }
}
