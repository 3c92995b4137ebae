package warpbridge.internal.estimate;

import java.util.List;
import warpbridge.internal.bridge.FoldEstimate;
import warpbridge.internal.draws.Points;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.run.Split;

/**
 * The correlation between the errors of two halves that fit each other's mixtures. Each half's noise enters the other's
 * fit, so the part of l that is the fit's noise gives both halves the same error. That part is half the variance of
 * the difference between the two fits, as far as the draws that fit are the draws that are bridged.
 */
final class CrossFitCorrelation {
    private CrossFitCorrelation() {}

    static double between(Problem problem, List<Fit> fits) {
        if (problem.plan().split() != Split.HALVES) {
            return 0;
        }
        Points draws = problem.draws().points().known().thinned(4000);
        double[] first = fits.get(0).proposal().logRatios(draws);
        double[] second = fits.get(1).proposal().logRatios(draws);
        double[] difference = first.clone();
        LowerTriangular.addScaled(second, -1, difference);
        double noise = square(difference) / (square(first) + square(second));
        long used = problem.settings()
                .fitDraws()
                .orElse(problem.policy()
                        .fitter()
                        .drawsUsed(fits.get(0), problem.plan().sampleSize() / 2));
        return noise > 0
                ? Math.min(1, noise)
                        * Math.min(1, used / (problem.plan().timeline().draws() / 2.0))
                : 0;
    }

    /**
     * For the direct bridge, where l = l_1 - l_2. A fit's noise links the halves only through the draws that it was fitted
     * on. With V_i the variance of l_i and r_i its own correlation, the halves' covariance is
     * (r_1 V_1 D + r_2 V_2 A) / (V_1 + V_2), where D and A are the geometric means over the halves of the variance from
     * the first and from the second draws. It is returned as a multiple of D.
     */
    static double ofDirect(
            Problem first, List<Fit> firstFits, Problem second, List<Fit> secondFits, List<FoldEstimate> folds) {
        if (first.plan().split() != Split.HALVES) {
            return 0;
        }
        double one = variance(first, firstFits);
        double two = variance(second, secondFits);
        double otherOverDraws = Math.sqrt(folds.stream()
                .mapToDouble(fold -> fold.chosen().otherVariance().value()
                        / fold.chosen().drawsVariance().value())
                .reduce(1, (a, b) -> a * b));
        double multiple =
                (between(first, firstFits) * one + between(second, secondFits) * two * otherOverDraws) / (one + two);
        return Double.isFinite(multiple) ? multiple : 0;
    }

    private static double variance(Problem problem, List<Fit> fits) {
        Points draws = problem.draws().points().known().thinned(4000);
        return Tabulate.sum(fits, fit -> square(fit.proposal().logRatios(draws)));
    }

    private static double square(double[] values) {
        return Math.pow(WeightedQuantiles.of(values).spread(), 2);
    }
}
