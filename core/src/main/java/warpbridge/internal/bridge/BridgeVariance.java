package warpbridge.internal.bridge;

import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import warpbridge.internal.math.Variance;

/**
 * The whole formula of the standard error, which docs/estimator.md derives. For fold f with weight w_f,
 *
 * <pre>
 * V_f = D_f + A_f + T_f
 * V   = sum_f w_f^2 V_f + 2 rho w_1 w_2 sqrt(D_1 D_2) + B^2
 * se  = max(t sqrt(V), precision, the error of samples that do not meet, half of any disagreement)
 * </pre>
 *
 * D and A are the variances of the summed influences of the draws and of the auxiliary draws ({@link BridgeSolution}), which
 * estimate the two terms of equation 5 of Wang, Jones and Meng (2022) with autocorrelation allowed for. T is the allowance
 * for an unseen tail ({@link ParetoTails}), rho the correlation of cross-fitted halves, and t Student's quantile over 1.96.
 * B is 0 unless the sampler diverged: then it is the gap to the estimate from the auxiliary draws alone.
 */
public final class BridgeVariance {
    /** The precision of the binned sums, below which no difference means anything. */
    private static final double PRECISION = 1e-9;

    private BridgeVariance() {}

    /** Two estimates of one quantity that differ by {@code gap}, which is {@code score} standard errors. */
    public record Disagreement(double gap, double score) {
        /** A score that chance exceeds in 6 runs of 100,000. */
        public static final double THRESHOLD = 4;

        static Stream<Disagreement> between(double gap, Variance one, Variance other) {
            double score = Math.abs(gap) / (PRECISION + one.plus(other).standardError());
            return score > THRESHOLD ? Stream.of(new Disagreement(Math.abs(gap), score)) : Stream.empty();
        }
    }

    /** The standard error that is reported. */
    public static double standardError(PooledEstimate pooled) {
        double error = Math.max(of(pooled).standardError(), PRECISION + 8 * Math.ulp(pooled.estimate()));
        SampleOverlap overlap = SampleOverlap.of(pooled);
        if (!overlap.suffices()) {
            // Samples that never meet can have terms that are all alike. Their error is then the one that theory gives.
            return error > overlap.theoreticalError() ? Math.min(error, Double.MAX_VALUE) : overlap.theoreticalError();
        }
        return Stream.concat(betweenFolds(pooled), betweenBridges(pooled))
                .mapToDouble(found -> found.gap / 2)
                .reduce(error, Math::max);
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

    /** V. */
    public static Variance of(PooledEstimate pooled) {
        double bias = IntStream.range(0, pooled.weights().length)
                .mapToDouble(f -> pooled.weights()[f] * pooled.folds().get(f).missedMass())
                .sum();
        return sum(pooled, BridgeVariance::of)
                .plus(new Variance(covariance(pooled) + bias * bias, Double.POSITIVE_INFINITY));
    }

    /** The share of V that comes from the draws. */
    public static double drawsShare(PooledEstimate pooled) {
        return (sum(pooled, fold -> fold.chosen().drawsVariance()).value() + covariance(pooled))
                / of(pooled).value();
    }

    /** The standard error to expect if the two samples were this many times as large. */
    public static double projectedError(PooledEstimate pooled, double moreDraws, double moreOther) {
        double now = sum(pooled, fold -> fold.chosen().variance()).value();
        double then = sum(pooled, fold -> new Variance(fold.chosen().projectedVariance(moreDraws, moreOther), 1))
                .value();
        return now > 0 ? of(pooled).standardError() * Math.sqrt(Math.min(1, then / now)) : 0;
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
