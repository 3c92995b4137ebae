package warpbridge.internal.diagnose;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.WeightedQuantiles;

/**
 * Rows that repeat a distant one, as resampling leaves them. A rejected proposal repeats a neighbour, which batches allow
 * for. A distant copy would be fitted in one fold and bridged in another, and be counted as a new draw.
 */
public final class RepeatedRows {
    /** Rows apart. Tempering can hand a state back to a chain after a few steps. */
    private static final int DISTANT = 30;

    /** The share of distant copies that is worth a remedy. */
    private static final double NOTABLE = 0.02;

    private final Points sample;
    private final Timeline timeline;
    /** For each row, the first that equals it, and the first of the neighbours that do. */
    private final int[] original;

    private final int[] runStart;
    private final int copies;

    private RepeatedRows(Points sample, Timeline timeline) {
        this.sample = sample;
        this.timeline = timeline;
        long[] hashes = new long[sample.size()];
        for (double[] values : sample.x()) {
            Arrays.setAll(hashes, i -> RandomKeys.at(hashes[i], Double.doubleToLongBits(values[i])));
        }
        original = new int[hashes.length];
        runStart = new int[hashes.length];
        Map<Long, Integer> last = new HashMap<>();
        for (int i = 0; i < hashes.length; i++) {
            Integer before = last.put(hashes[i], i);
            original[i] = before == null ? i : original[before];
            runStart[i] = before != null && timeline.isOrdered() && i - before <= DISTANT ? runStart[before] : i;
        }
        copies = Points.where(hashes.length, i -> runStart[i] != original[i]).length;
    }

    /** Empty if there are few, or no more than the file's rounding explains. */
    public static Optional<RepeatedRows> of(Points sample, Timeline timeline) {
        return Optional.of(new RepeatedRows(sample, timeline))
                .filter(rows -> rows.share() > NOTABLE && !rows.areRounding());
    }

    /** Of the sample's rows. */
    public double share() {
        return (double) copies / original.length;
    }

    private boolean areRounding() {
        int[] distinct = Points.where(original.length, i -> original[i] == i);
        if (sample.dimension() == 1) {
            // On a grid so full that values collide, neighbouring gaps are about as often equal.
            double[] sorted = Arrays.stream(Points.gather(sample.x()[0], distinct))
                    .sorted()
                    .toArray();
            long equal = IntStream.range(2, sorted.length)
                    .filter(i -> Math.abs((sorted[i] - sorted[i - 1]) / (sorted[i - 1] - sorted[i - 2]) - 1) < 0.01)
                    .count();
            return equal > (0.005 + share() / 3) * sorted.length;
        }
        // The pairs that would collide if the coordinates were rounded independently, and ten times that for
        // correlation.
        double pairs = (double) original.length * original.length / 2;
        for (int j = 0; j < Math.min(8, sample.dimension()); j++) {
            pairs /=
                    WeightedQuantiles.of(Points.gather(sample.x()[j], distinct)).distinct();
        }
        return 10 * pairs > copies;
    }

    /** For a sample of all the draws: times at which each copy meets its original, in one fold and one batch. */
    public double[] times(boolean serial) {
        long[] indices = sample.indices();
        double[] times = Points.filled((int) timeline.draws(), 0.5);
        for (int[] rows : timeline.followsChains()
                ? timeline.rowsByChain(indices)
                : List.of(IntStream.range(0, indices.length).toArray())) {
            int[] own =
                    Arrays.stream(rows).filter(i -> runStart[i] == original[i]).toArray();
            for (int k = 0; k < own.length; k++) {
                times[(int) indices[own[k]]] = serial ? (k + 0.5) / own.length : RandomKeys.uniform(0, indices[own[k]]);
            }
        }
        for (int i = 0; i < indices.length; i++) {
            times[(int) indices[i]] = times[(int) indices[original[i]]];
        }
        return times;
    }

    /**
     * Kish's design effect: the sum of the squared weights with copies merged, over that without. A sample with a share f
     * of the draws holds f^2 of the pairs of copies.
     */
    public double designEffect(double sampledShare) {
        return 1 + (squares(original) / squares(runStart) - 1) / sampledShare;
    }

    private double squares(int[] groups) {
        double[] sums = new double[groups.length];
        for (int i = 0; i < groups.length; i++) {
            sums[groups[i]] += sample.weights()[i];
        }
        return LowerTriangular.dot(sums, sums, sums.length);
    }
}
