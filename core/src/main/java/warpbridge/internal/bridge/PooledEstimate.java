package warpbridge.internal.bridge;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import warpbridge.internal.math.Tabulate;

/**
 * The weighted mean of some folds' estimates.
 *
 * @param weights sum to 1
 * @param correlation the correlation between the parts of two folds' errors that come from the draws
 */
public record PooledEstimate(List<FoldEstimate> folds, double[] weights, double correlation) {
    public static PooledEstimate of(List<FoldEstimate> folds, double[] sizes, double correlation) {
        double total = Arrays.stream(sizes).sum();
        return new PooledEstimate(
                folds, Arrays.stream(sizes).map(size -> size / total).toArray(), correlation);
    }

    public double estimate() {
        double first = folds.get(0).estimate();
        return first
                + Tabulate.sum(weights.length, f -> weights[f] * (folds.get(f).estimate() - first));
    }

    public PooledEstimate withDesignEffect(double factor) {
        return new PooledEstimate(
                folds.stream().map(fold -> fold.withDesignEffect(factor)).toList(), weights, correlation);
    }

    /** A sum over the folds' optimal bridges. */
    public double total(ToDoubleFunction<BridgeSolution> figure) {
        return folds.stream().map(FoldEstimate::optimal).mapToDouble(figure).sum();
    }

    /** A weighted mean over the folds' optimal bridges. */
    public double mean(ToDoubleFunction<BridgeSolution> figure) {
        return Tabulate.sum(
                weights.length,
                f -> weights[f] * figure.applyAsDouble(folds.get(f).optimal()));
    }

    /** The fold with the most weight. */
    public FoldEstimate main() {
        return folds.get(IntStream.range(0, weights.length)
                .boxed()
                .max(Comparator.comparingDouble(f -> weights[f]))
                .orElseThrow());
    }
}
