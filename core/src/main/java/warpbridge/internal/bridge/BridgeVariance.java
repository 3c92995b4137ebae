package warpbridge.internal.bridge;

import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import warpbridge.internal.math.Variance;
import warpbridge.internal.verdict.ErrorBudget;

/**
 * The bridge's own error, as the named parts that docs/estimator.md derives. For folds f with weights w_f,
 *
 * <pre>
 * draws            t^2 (sum_f w_f^2 D_f + 2 rho w_1 w_2 sqrt(D_1 D_2))
 * auxiliary_draws  t^2 sum_f w_f^2 A_f
 * unseen_tail      t^2 sum_f w_f^2 T_f + 1 / m^2 + min(W, 1 / n)^2
 * missed_mass      (sum_f w_f (I_f - log c_f))^2 + sum_f w_f^2 max(0, V(I_f) - V_f)
 * </pre>
 *
 * D and A are the variances of the summed influences of the draws and of the auxiliary draws ({@link BridgeSolution}), which
 * estimate the two terms of equation 5 of Wang, Jones and Meng (2022) with autocorrelation allowed for. T is the allowance
 * for an unseen tail ({@link ParetoTails}), V = D + A + T, rho the correlation of cross-fitted halves, and t Student's quantile
 * over 1.96. The last two terms of the tail count for a proposal whose tails are extrapolated: 1 / m of its mass lies beyond its m
 * auxiliary draws, and where a share W of those miss the density, it may miss as much of the density, up to what n draws would show.
 * I is the estimate from the auxiliary draws alone, which counts where the draws may lack some of the mass.
 *
 * <p>Three floors follow, each as the part that it adds: the precision of the sums, the error of samples that do not meet,
 * and half of any disagreement.
 */
public final class BridgeVariance {
    /** The precision of the binned sums, below which no difference means anything. */
    private static final double PRECISION = 1e-9;

    /** An auxiliary draw whose l is this far below log c has missed the density. A normal l goes there only if its variance is over 5. */
    private static final double MISSED = 10;

    private BridgeVariance() {}

    /** Two estimates of one quantity that differ by {@code gap}, which is {@code score} standard errors. */
    public record Disagreement(double gap, double score) {
        /** A score that chance exceeds in 6 runs of 100,000. */
        public static final double THRESHOLD = 4;

        public static Stream<Disagreement> between(double gap, Variance one, Variance other) {
            double score = Math.abs(gap) / (PRECISION + one.plus(other).standardError());
            return score > THRESHOLD ? Stream.of(new Disagreement(Math.abs(gap), score)) : Stream.empty();
        }
    }

    /** @param second the part that the second sample's variance goes to */
    public static ErrorBudget budget(PooledEstimate pooled, ErrorBudget.Part second) {
        Variance sampling = of(pooled);
        double student = new Variance(1, sampling.degrees()).standardError();
        double beyond = pooled.main().extrapolated() ? extrapolation(pooled) : 0;
        ErrorBudget budget = ErrorBudget.NONE
                .plus(ErrorBudget.Part.DRAWS, student * Math.sqrt(ofDraws(pooled)))
                .plus(
                        second,
                        student
                                * Math.sqrt(sum(pooled, fold -> fold.chosen().otherVariance())
                                        .value()))
                .plus(
                        ErrorBudget.Part.UNSEEN_TAIL,
                        Math.hypot(
                                beyond,
                                student
                                        * Math.sqrt(sum(
                                                        pooled,
                                                        fold -> new Variance(
                                                                fold.tails().allowance(), 1))
                                                .value())))
                .plus(ErrorBudget.Part.MISSED_MASS, missedMass(pooled));
        SampleOverlap overlap = SampleOverlap.of(pooled);
        if (!overlap.suffices()) {
            // Samples that never meet can have terms that are all alike. Their error is then the one that theory gives.
            budget = (Double.isFinite(budget.standardError()) ? budget : ErrorBudget.NONE)
                    .atLeast(
                            ErrorBudget.Part.POOR_OVERLAP,
                            Double.isInfinite(budget.standardError()) ? Double.MAX_VALUE : overlap.theoreticalError());
        } else {
            budget = budget.atLeast(
                    ErrorBudget.Part.DISAGREEMENT,
                    Stream.concat(betweenFolds(pooled), betweenBridges(pooled))
                            .mapToDouble(found -> found.gap / 2)
                            .max()
                            .orElse(0));
        }
        return budget.atLeast(ErrorBudget.Part.ROUNDING, PRECISION + 8 * Math.ulp(pooled.estimate()));
    }

    /** The root of the whole budget. */
    public static double standardError(PooledEstimate pooled) {
        return budget(pooled, ErrorBudget.Part.AUXILIARY_DRAWS).standardError();
    }

    private static double extrapolation(PooledEstimate pooled) {
        double wasted = pooled.mean(bridged -> bridged.other().sum(k -> l -> l < bridged.logC() - MISSED ? 1 : 0));
        return Math.hypot(
                1 / pooled.total(bridged -> bridged.other().count()),
                Math.min(wasted, 1 / pooled.total(BridgeSolution::drawsSize)));
    }

    private static double missedMass(PooledEstimate pooled) {
        double gap = 0;
        double variance = 0;
        for (int f = 0; f < pooled.weights().length; f++) {
            FoldEstimate fold = pooled.folds().get(f);
            if (fold.importance().isPresent()) {
                BridgeSolution alone = fold.importance().get();
                double weight = pooled.weights()[f];
                gap += weight * (alone.logC() - fold.optimal().logC());
                variance += weight
                        * weight
                        * Math.max(
                                0,
                                alone.variance().value() + ParetoTails.of(alone).allowance() - of(fold).value());
            }
        }
        return Math.sqrt(gap * gap + variance);
    }

    /** The error of a sum or a difference of independent estimates. */
    public static double ofIndependent(double oneError, double otherError) {
        return Math.hypot(oneError, otherError);
    }

    /** V_f. */
    public static Variance of(FoldEstimate fold) {
        Variance measured = fold.chosen().variance();
        return measured.plus(new Variance(fold.tails().allowance(), measured.degrees()));
    }

    /** The sampling variance of the pooled estimate. */
    public static Variance of(PooledEstimate pooled) {
        return sum(pooled, BridgeVariance::of).plus(new Variance(covariance(pooled), Double.POSITIVE_INFINITY));
    }

    /** The part of the sampling variance that comes from the draws. */
    public static double ofDraws(PooledEstimate pooled) {
        return sum(pooled, fold -> fold.chosen().drawsVariance()).value() + covariance(pooled);
    }

    /** The standard error to expect if the two samples were this many times as large. */
    public static double projectedError(PooledEstimate pooled, double moreDraws, double moreOther) {
        double now = sum(pooled, fold -> fold.chosen().variance()).value();
        double then = sum(pooled, fold -> new Variance(fold.chosen().projectedVariance(moreDraws, moreOther), 1))
                .value();
        return now > 0 ? standardError(pooled) * Math.sqrt(Math.min(1, then / now)) : 0;
    }

    public static Stream<Disagreement> betweenFolds(PooledEstimate pooled) {
        List<FoldEstimate> folds = pooled.folds();
        return folds.size() == 2
                ? Disagreement.between(
                        folds.get(0).estimate() - folds.get(1).estimate(), of(folds.get(0)), of(folds.get(1)))
                : Stream.empty();
    }

    /** In each fold, between the chosen bridge function and the optimal one. */
    public static Stream<Disagreement> betweenBridges(PooledEstimate pooled) {
        return pooled.folds().stream()
                .flatMap(fold -> Disagreement.between(
                        fold.chosen().logC() - fold.optimal().logC(),
                        fold.chosen().variance(),
                        fold.optimal().variance()));
    }

    private static Variance sum(PooledEstimate pooled, Function<FoldEstimate, Variance> part) {
        double[] weights = pooled.weights();
        return IntStream.range(0, weights.length)
                .mapToObj(f -> part.apply(pooled.folds().get(f)).times(weights[f] * weights[f]))
                .reduce(Variance.ZERO, Variance::plus);
    }

    private static double covariance(PooledEstimate pooled) {
        if (pooled.correlation() == 0) {
            return 0;
        }
        double product = pooled.folds().get(0).chosen().drawsVariance().value()
                * pooled.folds().get(1).chosen().drawsVariance().value();
        return 2 * pooled.correlation() * pooled.weights()[0] * pooled.weights()[1] * Math.sqrt(product);
    }
}
