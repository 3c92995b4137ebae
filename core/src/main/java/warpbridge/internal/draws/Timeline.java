package warpbridge.internal.draws;

import java.io.Serializable;
import java.util.Arrays;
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

    public Timeline(Layout layout) {
        offsets = layout.offsets();
        order = layout.order();
        long meanLength = layout.draws() / layout.chains();
        joined = meanLength < 8 || order == Layout.Order.CHAINS && layout.chains() >= 16 && meanLength < SHORT;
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
        return Variance.ofSeries(series);
    }

    /** Slots for about this many batches in all, of at least two draws each. */
    public int slots(long draws, int batches) {
        return (int) Math.max(2, Math.min(batches, draws / 2) / series());
    }

    private int chain(long index, int guess) {
        return index >= offsets[guess] && index < offsets[guess + 1] ? guess : chain(index);
    }
}
