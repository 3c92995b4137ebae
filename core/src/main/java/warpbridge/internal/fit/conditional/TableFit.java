package warpbridge.internal.fit.conditional;

import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.CubicBasis;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.proposal.TabulatedDensity;
import warpbridge.internal.proposal.Term;

/**
 * A residual density whose shape changes with the parents. Its gradient is a spline in e times polynomials in up to three
 * parents, which is a penalised regression. The loss allows for the coefficients that were fitted.
 */
record TableFit(TabulatedDensity density, double[] residuals, double loss) {
    /** Cells of the table. At a fifth of a deviation each, straight pieces add about 1e-4 to the variance of l. */
    private static final int CELLS = 64;

    /**
     * @param scale of e, in the units in which the {@code slopes} and the loss are measured
     * @param misfit the residuals of the best fit without a table
     * @return null if the points are too few
     */
    static TableFit best(
            NormalConditional.Data data, double[] e, double[] scale, double[] slopes, double[] misfit, double limit) {
        TableFit low = of(data, terms(data, e, misfit, limit, 2), e, scale, slopes, misfit, limit);
        // A higher degree costs more to use, so it is tried only for a loss that still matters.
        TableFit high = low == null
                        || low.loss < ResidualFit.SMALL_LOSS
                        || data.parents().length >= ResidualFit.MANY_PARENTS
                                && low.loss > ScoreRegression.loss(data.weights(), misfit, limit) * 0.7
                ? null
                : of(data, terms(data, e, misfit, limit, 4), e, scale, slopes, misfit, limit);
        return high != null && high.loss < 0.7 * low.loss ? high : low;
    }

    private static TableFit of(
            NormalConditional.Data data,
            List<Term> terms,
            double[] e,
            double[] scale,
            double[] slopes,
            double[] misfit,
            double limit) {
        int count = terms.size();
        int cells = Math.min(count > 6 ? 14 : 20, e.length / 3 / count - 3);
        if (cells < 4) {
            return null;
        }
        CubicBasis basis = new CubicBasis(ResidualShapes.knots(data.counted(e), cells));
        int size = basis.size() * count;
        double[][] rows = new double[e.length][4 * count];
        int[] firsts = new int[e.length];
        double[] values = new double[4];
        double[][] features = terms.stream().map(data.point()::of).toArray(double[][]::new);
        for (int i = 0; i < e.length; i++) {
            firsts[i] = count * basis.at(e[i], values, new double[4]);
            for (int c = 0; c < 4 * count; c++) {
                rows[i][c] = values[c / count] * features[c % count][i] / scale[i];
            }
        }
        double[] residuals = misfit.clone();
        double[] coefficients = null;
        for (int round = 0; round < 4; round++) {
            double[] weights = ScoreRegression.robust(data.weights(), residuals, round == 0 ? 10 * limit : limit);
            double[][] products = LowerTriangular.zero(size);
            double[] right = new double[size];
            for (int i = 0; i < e.length; i++) {
                for (int a = 0; a < 4 * count; a++) {
                    double weighted = weights[i] * rows[i][a];
                    right[firsts[i] + a] += weighted * slopes[i];
                    for (int b = 0; b <= a; b++) {
                        products[firsts[i] + a][firsts[i] + b] += weighted * rows[i][b];
                    }
                }
            }
            // The first round has no measure of the noise yet, and smooths little.
            double penalty = 1e-5
                    + (round == 0
                            ? 1e-3
                            : 0.1 * ResidualShapes.ROUGHNESS * ScoreRegression.loss(data.weights(), residuals, limit));
            IntStream.range(0, count).forEach(t -> basis.addRoughness(products, t, count, penalty));
            IntStream.range(0, size).forEach(c -> products[c][c] += (c % count == 0 ? 1e-6 : 0.1) * penalty);
            Optional<double[][]> factor = LowerTriangular.cholesky(products);
            if (factor.isEmpty()) {
                return null;
            }
            coefficients = LowerTriangular.solve(factor.get(), right);
            for (int i = 0; i < e.length; i++) {
                residuals[i] = slopes[i]
                        - LowerTriangular.dot(
                                rows[i], Arrays.copyOfRange(coefficients, firsts[i], firsts[i] + 4 * count), 4 * count);
            }
        }
        // Generalised cross-validation (Craven and Wahba, 1979).
        double loss =
                ScoreRegression.loss(data.weights(), residuals, limit) / Math.pow(1 - (double) size / e.length, 2);
        return new TableFit(
                integrated(basis, coefficients, terms, ResidualShapes.knots(data.counted(e), CELLS)), residuals, loss);
    }

    /** Polynomials in the parents on which the misfit depends most. */
    private static List<Term> terms(NormalConditional.Data data, double[] e, double[] misfit, double limit, int most) {
        double[] weights = ScoreRegression.robust(data.weights(), misfit, limit);
        List<Integer> parents = Arrays.stream(data.parents()).boxed().toList();
        if (parents.size() > 3) {
            double[] curved = Tabulate.doubles(e, value -> Math.cos(Math.min(Math.abs(value), 3)));
            parents = ScoreRegression.screen(
                    parents,
                    k -> data.point().of(data.term(k)),
                    Arrays.stream(curved).map(value -> value - 0.6).toArray(),
                    misfit,
                    weights,
                    3);
        }
        Set<Term> terms = new LinkedHashSet<>(List.of(Term.ONE));
        for (int degree = 0; degree < Math.min(most, 6 - parents.size()); degree++) {
            for (Term term : List.copyOf(terms)) {
                parents.forEach(k -> terms.add(term.times(data.bounded()[k])));
            }
        }
        return List.copyOf(terms);
    }

    private static TabulatedDensity integrated(
            CubicBasis basis, double[] coefficients, List<Term> terms, double[] knots) {
        double[][] logs = new double[knots.length][terms.size()];
        for (int t = 0; t < terms.size(); t++) {
            double[] curve = Points.gather(
                    coefficients,
                    IntStream.iterate(t, c -> c < coefficients.length, c -> c + terms.size())
                            .toArray());
            for (int k = 1; k < knots.length; k++) {
                logs[k][t] = logs[k - 1][t] + basis.integral(curve, knots[k - 1], knots[k]);
            }
        }
        return new TabulatedDensity(knots, terms, logs);
    }
}
