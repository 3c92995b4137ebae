package warpbridge.internal.bridge;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import warpbridge.internal.math.Variance;

/**
 * The weighted mean of some folds' estimates.
 *
 * @param weights sum to 1
 * @param link the correlation between the parts of two folds' errors that come from the draws
 */
public record PooledEstimate(List<FoldEstimate> legs, double[] weights, double link) {
    public static PooledEstimate of(List<FoldEstimate> legs, double[] sizes, double link) {
        double total = Arrays.stream(sizes).sum();
        return new PooledEstimate(
                legs, Arrays.stream(sizes).map(size -> size / total).toArray(), link);
    }

    public double estimate() {
        double first = legs.get(0).estimate();
        return first
                + IntStream.range(0, weights.length)
                        .mapToDouble(f -> weights[f] * (legs.get(f).estimate() - first))
                        .sum();
    }

    public Variance variance() {
        return sum(FoldEstimate::variance).plus(new Variance(linked(), Double.POSITIVE_INFINITY));
    }

    public double drawsShare() {
        return (sum(leg -> leg.bridged().drawsVariance()).value() + linked())
                / variance().value();
    }

    /** The standard error to expect if the two samples were this many times as large. */
    public double projectedError(double moreDraws, double moreOther) {
        double now = sum(leg -> leg.bridged().variance()).value();
        double then = sum(leg -> new Variance(leg.bridged().projectedVariance(moreDraws, moreOther), 1))
                .value();
        return now > 0 ? variance().standardError() * Math.sqrt(Math.min(1, then / now)) : 0;
    }

    /** A sum over the folds' optimal bridges. */
    public double total(ToDoubleFunction<BridgeSolution> figure) {
        return legs.stream().map(FoldEstimate::optimal).mapToDouble(figure).sum();
    }

    /** A weighted mean over the folds' optimal bridges. */
    public double mean(ToDoubleFunction<BridgeSolution> figure) {
        return IntStream.range(0, weights.length)
                .mapToDouble(f -> weights[f] * figure.applyAsDouble(legs.get(f).optimal()))
                .sum();
    }

    /** The fold with the most weight. */
    public int main() {
        return IntStream.range(0, weights.length)
                .boxed()
                .max(Comparator.comparingDouble(f -> weights[f]))
                .orElseThrow();
    }

    private Variance sum(Function<FoldEstimate, Variance> part) {
        return IntStream.range(0, weights.length)
                .mapToObj(f -> part.apply(legs.get(f)).times(weights[f] * weights[f]))
                .reduce(Variance.ZERO, Variance::plus);
    }

    private double linked() {
        if (link == 0) {
            return 0;
        }
        double product = legs.get(0).bridged().drawsVariance().value()
                * legs.get(1).bridged().drawsVariance().value();
        return 2 * link * weights[0] * weights[1] * Math.sqrt(product);
    }
}
