package warpbridge.internal.fit.conditional;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.proposal.Factor;
import warpbridge.internal.proposal.Term;
import warpbridge.internal.proposal.TermValues;

/**
 * Polynomial terms that many regressions at the same points share. They are chosen forward, by the squares that they explain of all the
 * responses together, up to the number with the least leave-one-out error (Allen, 1974).
 *
 * @param solver for each term, the weights of a response's values that give its least-squares coefficient
 * @param error the mean of log(1 + s), where s is a point's leave-one-out squares. Outlying points would decide the mean of s
 */
record PolynomialBasis(List<Term> terms, double[][] solver, double error) {
    /** Higher powers swing too far beyond the points. */
    private static final int MOST_DEGREE = 6;

    /**
     * @param products for each two points, the sum over the responses of their values' product
     * @param enough an error at which to stop
     */
    static PolynomialBasis of(List<Factor> factors, TermValues points, double[][] products, double enough) {
        int n = points.count();
        Map<Term, double[]> candidates = new LinkedHashMap<>(Map.of(Term.ONE, points.of(Term.ONE)));
        List<Term> terms = new ArrayList<>();
        List<double[]> axes = new ArrayList<>();
        double[][] left = Tabulate.rows(n, i -> products[i].clone());
        double[] leverages = new double[n];
        int best = 1;
        double least = Double.POSITIVE_INFINITY;
        while (!candidates.isEmpty() && 2 * terms.size() < n && least > enough) {
            candidates.replaceAll((term, values) -> unit(values, axes));
            Term next = candidates.entrySet().stream()
                    .map(entry -> Map.entry(entry.getKey(), dot(entry.getValue(), times(left, entry.getValue()))))
                    .max(Comparator.comparingDouble(Map.Entry::getValue))
                    .orElseThrow()
                    .getKey();
            double[] axis = candidates.remove(next);
            terms.add(next);
            axes.add(axis);
            project(left, axis);
            LowerTriangular.addScaled(TermValues.product(axis, axis), 1, leverages);
            double error = Tabulate.sum(n, i -> Math.log1p(Math.abs(left[i][i]) / Math.pow(1 - leverages[i], 2))) / n;
            best = error < least ? terms.size() : best;
            least = error < least ? error : least;
            factors.stream()
                    .map(next::times)
                    .filter(term -> term.degree() <= MOST_DEGREE && !terms.contains(term))
                    .forEach(term -> candidates.putIfAbsent(term, points.of(term)));
        }
        // With X = Q R, the coefficients are R^-1 Q' y.
        double[][] solver = new double[best][];
        for (int t = best - 1; t >= 0; t--) {
            double[] row = axes.get(t).clone();
            for (int later = t + 1; later < best; later++) {
                LowerTriangular.addScaled(solver[later], -dot(axes.get(t), points.of(terms.get(later))), row);
            }
            double pivot = dot(axes.get(t), points.of(terms.get(t)));
            solver[t] = Tabulate.doubles(row, value -> value / pivot);
        }
        return new PolynomialBasis(List.copyOf(terms.subList(0, best)), solver, least);
    }

    /** What is left of a column beside these orthonormal axes, with length 1. */
    private static double[] unit(double[] column, List<double[]> axes) {
        double[] rest = column.clone();
        axes.forEach(axis -> LowerTriangular.addScaled(axis, -dot(axis, rest), rest));
        double length = Math.sqrt(dot(rest, rest));
        return Tabulate.doubles(rest, value -> length > 1e-9 ? value / length : 0);
    }

    /** Replaces G by (I - a a') G (I - a a'). */
    private static void project(double[][] products, double[] axis) {
        double[] image = times(products, axis);
        LowerTriangular.addScaled(axis, -dot(axis, image) / 2, image);
        for (int i = 0; i < axis.length; i++) {
            LowerTriangular.addScaled(image, -axis[i], products[i]);
            LowerTriangular.addScaled(axis, -image[i], products[i]);
        }
    }

    private static double[] times(double[][] symmetric, double[] vector) {
        double[] out = new double[vector.length];
        for (int i = 0; i < out.length; i++) {
            LowerTriangular.addScaled(symmetric[i], vector[i], out);
        }
        return out;
    }

    private static double dot(double[] left, double[] right) {
        return LowerTriangular.dot(left, right, left.length);
    }
}
