package warpbridge.internal.bridge;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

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
                + IntStream.range(0, weights.length)
                        .mapToDouble(f -> weights[f] * (folds.get(f).estimate() - first))
                        .sum();
    }

    /** The same bridges, for a constant that is larger by this log factor. */
    public PooledEstimate plus(double logFactor) {
        return new PooledEstimate(
                folds.stream()
                        .map(fold -> new FoldEstimate(
                                fold.centre() + logFactor,
                                fold.chosen(),
                                fold.optimal(),
                                fold.tails(),
                                fold.missedMass()))
                        .toList(),
                weights,
                correlation);
    }

    /** A sum over the folds' optimal bridges. */
    public double total(ToDoubleFunction<BridgeSolution> figure) {
        return folds.stream().map(FoldEstimate::optimal).mapToDouble(figure).sum();
    }

    /** A weighted mean over the folds' optimal bridges. */
    public double mean(ToDoubleFunction<BridgeSolution> figure) {
        return IntStream.range(0, weights.length)
                .mapToDouble(f -> weights[f] * figure.applyAsDouble(folds.get(f).optimal()))
                .sum();
    }

    /** The fold with the most weight. */
    public FoldEstimate main() {
        return folds.get(IntStream.range(0, weights.length)
                .boxed()
                .max(Comparator.comparingDouble(f -> weights[f]))
                .orElseThrow());
    }
}
