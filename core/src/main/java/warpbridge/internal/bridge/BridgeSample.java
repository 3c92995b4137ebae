package warpbridge.internal.bridge;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.Variance;

/** One of the bridge's two samples, with weights that sum to 1, and the variance of any mean over it. */
public final class BridgeSample {
    /** How the points of a sample depend on each other. */
    public enum Dependence {
        INDEPENDENT,
        /** Batches are consecutive pieces of chains. */
        SERIES,
        /** Every cell is independent of every other, and each stratum has a fixed number of points. */
        REPLICATES
    }

    /** A term of a sum, which may differ between strata. */
    @FunctionalInterface
    public interface Term {
        DoubleUnaryOperator in(int stratum);
    }

    private final Dependence dependence;
    private final int slots;
    private final QuadratureRule[][] cells;
    private final QuadratureRule[] strata;
    private final long[] counts;
    private final double size;
    private final double designEffect;

    /**
     * @param slots how many batches make one series
     * @param shares the weight of each stratum where that is fixed by design, or null
     */
    public BridgeSample(BatchedLogRatios sums, Dependence dependence, int slots, double[] shares) {
        this.dependence = dependence;
        this.slots = slots;
        cells = new QuadratureRule[sums.strata()][sums.batches()];
        strata = new QuadratureRule[sums.strata()];
        counts = new long[sums.strata()];
        double[] squares = new double[sums.strata()];
        for (int k = 0; k < strata.length; k++) {
            LogRatioHistogram pooled = new LogRatioHistogram();
            for (int b = 0; b < sums.batches(); b++) {
                LogRatioHistogram cell = sums.peek(k, b);
                cells[k][b] = cell == null ? QuadratureRule.NONE : cell.nodes();
                pooled = cell == null ? pooled : pooled.merge(cell);
            }
            strata[k] = pooled.nodes();
            counts[k] = pooled.count();
            squares[k] = pooled.squares();
        }
        double total = Arrays.stream(strata).mapToDouble(QuadratureRule::total).sum();
        double sumOfSquares = 0;
        for (int k = 0; k < strata.length; k++) {
            double factor = shares == null ? 1 / total : shares[k] / strata[k].total();
            strata[k] = strata[k].times(factor);
            QuadratureRule[] row = cells[k];
            Arrays.setAll(row, b -> row[b].times(factor));
            sumOfSquares += squares[k] * factor * factor;
        }
        size = 1 / sumOfSquares;
        designEffect = 1;
    }

    private BridgeSample(BridgeSample other, double factor) {
        dependence = other.dependence;
        slots = other.slots;
        cells = other.cells;
        strata = other.strata;
        counts = other.counts;
        size = other.size / factor;
        designEffect = other.designEffect * factor;
    }

    /** The same draws, with every variance multiplied by a factor for a dependence that their batches do not show. */
    public BridgeSample withDesignEffect(double factor) {
        return new BridgeSample(this, factor);
    }

    public Dependence dependence() {
        return dependence;
    }

    /** The number of points, less what unequal weights cost. */
    public double size() {
        return size;
    }

    public long count() {
        return Arrays.stream(counts).sum();
    }

    long count(int stratum) {
        return counts[stratum];
    }

    public int strata() {
        return strata.length;
    }

    public int slots() {
        return slots;
    }

    public QuadratureRule stratum(int k) {
        return strata[k];
    }

    /** The strata that pass a test, together. */
    public QuadratureRule nodes(IntPredicate test) {
        return QuadratureRule.join(IntStream.range(0, strata.length)
                .filter(test)
                .mapToObj(k -> strata[k])
                .toList());
    }

    public double sum(Term term) {
        return Tabulate.sum(strata.length, k -> strata[k].sum(term.in(k)));
    }

    /** The term's sum in each batch. */
    public double[] batchSums(Term term) {
        double[] sums = new double[cells[0].length];
        for (int k = 0; k < strata.length; k++) {
            DoubleUnaryOperator inStratum = term.in(k);
            for (int b = 0; b < sums.length; b++) {
                sums[b] += cells[k][b].sum(inStratum);
            }
        }
        return sums;
    }

    /** The variance that the sum of a term with mean zero would have if the points were independent, and their weights of it. */
    public double independentVariance(Term term) {
        return sum(k -> term.in(k).andThen(value -> value * value)) / size;
    }

    /** The variance of the sum of a term with mean zero. */
    public Variance variance(Term term) {
        return switch (dependence) {
            case INDEPENDENT ->
                size * designEffect < (1 - 1e-9) * count()
                        ? weightedVariance(term).times(designEffect)
                        : new Variance(independentVariance(term), Double.POSITIVE_INFINITY);
            case SERIES -> seriesVariance(term).times(designEffect);
            case REPLICATES ->
                IntStream.range(0, strata.length)
                        .mapToObj(k -> replicateVariance(k, term.in(k)))
                        .reduce(Variance.ZERO, Variance::plus);
        };
    }

    /**
     * For independent points with unequal weights the variance is sum w^2 f^2, and the weights may depend on f. The
     * histograms keep no w^2 by bin, but the squares of the batches' sums have the same mean.
     */
    private Variance weightedVariance(Term term) {
        double[] sums = batchSums(term);
        double squares = Arrays.stream(sums).map(sum -> sum * sum).sum();
        double fourths = Arrays.stream(sums).map(sum -> Math.pow(sum, 4)).sum();
        return new Variance(
                squares * sums.length / (sums.length - 1),
                fourths > 0 ? Math.min(sums.length - 1, 3 * squares * squares / fourths) : sums.length - 1);
    }

    private Variance seriesVariance(Term term) {
        double[] sums = batchSums(term);
        double[] weights = batchSums(k -> l -> 1);
        double[][] series = new double[sums.length / slots][];
        Arrays.setAll(
                series,
                s -> IntStream.range(s * slots, (s + 1) * slots)
                        .filter(b -> weights[b] > 0)
                        .mapToDouble(b -> sums[b])
                        .toArray());
        return Variance.ofSeries(series);
    }

    private Variance replicateVariance(int k, DoubleUnaryOperator term) {
        double mean = strata[k].mean(term);
        double squares = 0;
        double concentration = 0;
        for (QuadratureRule cell : cells[k]) {
            squares += Math.pow(cell.sum(l -> term.applyAsDouble(l) - mean), 2);
            concentration += Math.pow(cell.total(), 2);
        }
        double replicates = Math.pow(strata[k].total(), 2) / concentration;
        return new Variance(squares * replicates / (replicates - 1), replicates - 1);
    }
}
