package warpbridge.internal.draws;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Variance;

/**
 * Places each draw in a series, at a time from 0 to 1. Folds are spans of time, so each holds a part of every chain,
 * and batches are short spans of one series.
 */
public final class Timeline implements Serializable {
    /** Chains beyond this many share a series of batches, which bounds the size of the sums. */
    private static final int MOST_SERIES = 32;
    /** Many chains shorter than this are laid end to end, as the parts of one would be too close to be independent. */
    private static final int SHORT = 100;

    private final long[] offsets;
    private final Layout.Order order;
    private final boolean joined;
    /** Each draw's time where it does not follow from its index, or null. */
    private final double[] given;

    private final double designEffect;
    private final Set<Integer> leftOut;

    public Timeline(Layout layout) {
        offsets = layout.offsets();
        order = layout.order();
        long meanLength = layout.draws() / layout.chains();
        joined = meanLength < 8 || order == Layout.Order.CHAINS && layout.chains() >= 16 && meanLength < SHORT;
        given = null;
        designEffect = 1;
        leftOut = Set.of();
    }

    private Timeline(Timeline other, Layout.Order order, double[] given, double designEffect, Set<Integer> leftOut) {
        offsets = other.offsets;
        joined = other.joined;
        this.order = order;
        this.given = given;
        this.designEffect = designEffect;
        this.leftOut = leftOut;
    }

    /** The same times, with batches that run across chains because the chains depend on each other. */
    public Timeline asEnsemble() {
        return followsChains() ? new Timeline(this, Layout.Order.ENSEMBLE, given, designEffect, leftOut) : this;
    }

    /** One series, in which each draw has the time that is listed under its index. */
    public Timeline withTimes(double[] times) {
        return new Timeline(asEnsemble(), asEnsemble().order, times, designEffect, leftOut);
    }

    /** @param factor by which a dependence that no batch shows multiplies every variance */
    public Timeline withDesignEffect(double factor) {
        return new Timeline(this, order, given, factor, leftOut);
    }

    /** The same times, with no draw of these chains to be used. */
    public Timeline without(Set<Integer> chains) {
        return new Timeline(this, order, given, designEffect, Set.copyOf(chains));
    }

    public double designEffect() {
        return designEffect;
    }

    public boolean uses(int chain) {
        return !leftOut.contains(chain);
    }

    /** The positions, chain by chain, of some indices in increasing order. */
    public List<int[]> rowsByChain(long[] indices) {
        List<int[]> chains = new ArrayList<>();
        int from = 0;
        for (int i = 1; i <= indices.length; i++) {
            if (i == indices.length || chain(indices[i]) != chain(indices[from])) {
                chains.add(IntStream.range(from, i).toArray());
                from = i;
            }
        }
        return chains;
    }

    /** The times from one value up to but not including another. */
    public record Span(double from, double to) implements Serializable {
        public static final Span ALL = new Span(0, 1);

        public boolean holds(double time) {
            return time >= from && time < to;
        }

        public double length() {
            return to - from;
        }
    }

    public long draws() {
        return offsets[offsets.length - 1];
    }

    public int chains() {
        return offsets.length - 1;
    }

    public boolean isOrdered() {
        return order != Layout.Order.UNORDERED;
    }

    /** Whether time runs within each chain. */
    public boolean followsChains() {
        return isOrdered() && !joined;
    }

    /** Chains that depend on each other make one series. Past 32 chains, neighbours share one. */
    public int series() {
        return order == Layout.Order.CHAINS && !joined ? Math.min(chains(), MOST_SERIES) : 1;
    }

    public long start(int chain) {
        return offsets[chain];
    }

    public int chain(long index) {
        int found = Arrays.binarySearch(offsets, index);
        return found >= 0 ? found : -found - 2;
    }

    /** A draw's place from 0 to 1 among all the draws. Unordered draws are shuffled. */
    public double overall(long index) {
        return isOrdered() ? (index + 0.5) / draws() : RandomKeys.uniform(0, index);
    }

    public double time(int chain, long index) {
        if (given != null) {
            return given[(int) index];
        }
        return followsChains()
                ? (index - offsets[chain] + 0.5) / (offsets[chain + 1] - offsets[chain])
                : overall(index);
    }

    public double[] times(long[] indices) {
        double[] times = new double[indices.length];
        int chain = 0;
        for (int i = 0; i < times.length; i++) {
            chain = chain(indices[i], chain);
            times[i] = time(chain, indices[i]);
        }
        return times;
    }

    /** Each draw's batch, when the span is cut into {@code slots} in every series. */
    public int[] batches(long[] indices, Span span, int slots) {
        int[] batches = new int[indices.length];
        double scale = slots / span.length();
        int chain = -1;
        int first = 0;
        for (int i = 0; i < batches.length; i++) {
            int now = chain(indices[i], Math.max(0, chain));
            if (now != chain) {
                chain = now;
                first = (int) ((long) chain * series() / chains()) * slots;
            }
            batches[i] = first + Math.min(slots - 1, (int) ((time(chain, indices[i]) - span.from) * scale));
        }
        return batches;
    }

    /** The variance of the sum of terms with mean zero, one for each of some draws in these batches. */
    public Variance variance(double[] terms, int[] batches, int slots) {
        double[][] series = new double[series()][slots];
        for (int i = 0; i < terms.length; i++) {
            series[batches[i] / slots][batches[i] % slots] += terms[i];
        }
        Arrays.setAll(
                series, s -> Arrays.stream(series[s]).filter(sum -> sum != 0).toArray());
        return Variance.ofSeries(series).times(designEffect);
    }

    /** Slots for about this many batches in all, of at least two draws each. */
    public int slots(long draws, int batches) {
        return (int) Math.max(2, Math.min(batches, draws / 2) / series());
    }

    private int chain(long index, int guess) {
        return index >= offsets[guess] && index < offsets[guess + 1] ? guess : chain(index);
    }
}
