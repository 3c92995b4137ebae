package warpbridge.internal.modes;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.Tabulate;

/** Where climbs and chains start: at every scale while nothing is known, and then mostly among the peaks found so far. */
final class Starts implements Serializable {
    /** Distances from zero, or from a peak in its widths, since the model's own scale is unknown. */
    private static final double[] SCALES = {1, 3, 10, 30, 100, 1000};
    /** What is added to each side of the peaks' box, as a share of its width. */
    private static final double[] MARGINS = {0, 0, 0.1, 0.25, 1};

    private final int dimension;
    private final Box region;
    private final List<Peak> peaks;
    private final Box hull;

    /** {@code region} may be null. */
    Starts(int dimension, Box region, List<Peak> peaks) {
        this.dimension = dimension;
        this.region = region;
        this.peaks = List.copyOf(peaks);
        hull = peaks.size() < 2
                ? null
                : Box.of(Points.transposed(peaks.stream().map(Peak::x).toArray(double[][]::new)));
    }

    /** Whether the climb with this number starts among the peaks. Three in four do, once there are two peaks. */
    boolean isAmongPeaks(int climb) {
        return hull != null && climb % 4 != 0;
    }

    double[] draw(int climb, SplittableRandom random) {
        if (isAmongPeaks(climb)) {
            return hull.widened(MARGINS[random.nextInt(MARGINS.length)]).uniform(random);
        }
        if (peaks.isEmpty() || random.nextBoolean()) {
            return wide(random);
        }
        Peak peak = peaks.get(random.nextInt(peaks.size()));
        double scale = SCALES[random.nextInt(1, SCALES.length)];
        double[] x = new double[dimension];
        Arrays.setAll(x, j -> peak.x()[j] + scale * peak.widths()[j] * random.nextGaussian());
        return x;
    }

    /** All over the region, or around zero if there is none. */
    double[] wide(SplittableRandom random) {
        if (region != null) {
            return region.uniform(random);
        }
        double scale = SCALES[random.nextInt(SCALES.length)];
        return Tabulate.doubles(ChainBatches.normals(random, dimension), z -> scale * z);
    }

    /** The middle of the region, or zero. */
    double[] central() {
        double[] x = new double[dimension];
        Arrays.setAll(x, j -> region == null ? 0 : (region.lower()[j] + region.upper()[j]) / 2);
        return x;
    }

    /** The unit of each coordinate for a climb: the geometric mean of the peaks' widths, or 1. */
    double[] units() {
        double[] units = new double[dimension];
        Arrays.setAll(
                units,
                j -> Math.exp(peaks.stream()
                        .mapToDouble(peak -> Math.log(peak.widths()[j]))
                        .average()
                        .orElse(0)));
        return units;
    }
}
