package warpbridge.internal.evidence;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.run.InputException;

/** Finds the columns that are functions of earlier ones, as a sampler's derived quantities are, by regressing each on those. */
final class DerivedColumns {
    /** These bound the time. A smooth function of a few columns needs no more, and with fewer rows than the last, any column would seem one. */
    private static final int ROWS = 2000;

    private static final PolynomialSearch.Effort OF_COLUMN = new PolynomialSearch.Effort(2e8, 1e-12);
    private static final int FEWEST_ROWS = 50;

    /** Median residuals, in units of the column's own spread: what rounding leaves, and what a polynomial may leave of another function. */
    private static final double ROUNDING = 2e-5;

    private static final double APPROXIMATION = 0.02;

    /** The root mean square of residuals over their median: 1.5 for normal noise, and far more for the error of an approximation. */
    private static final double UNEVEN = 4;

    /** The first round leaves less than this of a function's linear residual. Noise leaves all of it. */
    private static final double CURVED = 0.8;

    /** A rough function keeps less than this share of its variance. */
    private static final double ROUGH = 0.2;

    /** Without a parameter that the data constrain, log q keeps a variance of about 0.5. A regression that leaves a tenth of that lacks none. */
    private static final PolynomialSearch.Effort OF_DENSITY = new PolynomialSearch.Effort(1e9, 0.05);

    private DerivedColumns() {}

    /** The other columns, in order. A constant one is left out too, and so is a rough function that log q has no need of. */
    static int[] independent(Points sample) {
        Points draws = sample.select(
                        i -> i == 0 || !Arrays.equals(Points.point(sample.x(), i), Points.point(sample.x(), i - 1)))
                .thinned(ROWS);
        List<Integer> kept = new ArrayList<>();
        Deque<Integer> rough = new ArrayDeque<>();
        for (int j = 0; j < draws.dimension(); j++) {
            if (WeightedQuantiles.of(draws.x()[j]).distinct() == 1) {
                continue;
            }
            double[] column = StatUtils.normalize(draws.x()[j]);
            double[] residuals = kept.isEmpty() || draws.size() < FEWEST_ROWS || !mayDepend(draws, kept, j)
                    ? column
                    : residuals(draws, kept, column, OF_COLUMN);
            double median =
                    WeightedQuantiles.of(Tabulate.doubles(residuals, Math::abs)).median()
                            / WeightedQuantiles.of(column).spread();
            double typical = Math.sqrt(meanSquare(residuals))
                    / WeightedQuantiles.of(column).spread();
            if (median >= ROUNDING && (median >= APPROXIMATION || typical <= UNEVEN * median)) {
                kept.add(j);
                if (meanSquare(residuals) < ROUGH) {
                    rough.push(j);
                }
            }
        }
        for (Integer j : rough) {
            List<Integer> others =
                    kept.stream().filter(other -> !other.equals(j)).toList();
            if (meanSquare(residuals(draws, others, draws.logQ(), OF_DENSITY)) < OF_DENSITY.enough()) {
                kept.remove(j);
            }
        }
        if (kept.isEmpty()) {
            throw new InputException("--draws", "no column varies", "Give the draws of a sampler that has moved.");
        }
        return Tabulate.ints(kept.size(), kept::get);
    }

    /** A quick look: whether a linear fit leaves next to nothing of a column, or one round of the search lowers what it leaves. */
    private static boolean mayDepend(Points draws, List<Integer> columns, int column) {
        Points some = draws.thinned(ROWS / 2);
        double[][] x = Tabulate.rows(
                columns.size() + 1, k -> StatUtils.normalize(some.x()[k < columns.size() ? columns.get(k) : column]));
        double linear = LowerTriangular.cholesky(Points.of(x).covariance())
                .map(factor -> Math.pow(factor[columns.size()][columns.size()], 2))
                .orElse(0.0);
        double oneRound = 20.0 * x.length * x.length * some.size();
        return linear < APPROXIMATION * APPROXIMATION
                || meanSquare(residuals(some, columns, x[columns.size()], new PolynomialSearch.Effort(oneRound, 0)))
                        < CURVED * linear;
    }

    private static double meanSquare(double[] values) {
        return StatUtils.sumSq(values) / values.length;
    }

    /** On the later half of the draws, from a fit to the earlier half. */
    private static double[] residuals(
            Points draws, List<Integer> columns, double[] values, PolynomialSearch.Effort effort) {
        double[][] x = Tabulate.rows(columns.size(), k -> StatUtils.normalize(draws.x()[columns.get(k)]));
        Points all = Points.of(x).with(x, values);
        Points testing = all.select(i -> i >= values.length / 2);
        double[] residuals = PolynomialSearch.run(
                        all.select(i -> i < values.length / 2), List.of(Tabulate.ints(x.length, v -> v)), effort)
                .polynomial()
                .at(testing.x());
        LowerTriangular.addScaled(testing.logQ(), -1, residuals);
        return residuals;
    }
}
