package warpbridge.internal.modes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.target.Target;

/**
 * Starts for climbs that keep most of a peak's coordinates. Where a mode needs several things right at once, such as two periods, a
 * random start all but never has them, but a scan of one coordinate's whole range finds the next, as a periodogram does. Only a
 * parameter with two bounds, or a region, has such a range.
 *
 * @param coordinates that have a range
 * @param region may be null; the coordinates are then logits
 */
record AxisScan(int[] coordinates, Box region) {
    /** Points of a scan. They meet a basin that is a thousandth of the range. */
    static final int POINTS = 2048;

    /** A coordinate is scanned if a peak's width is under this share of its range. Random starts reach wider ones. */
    private static final double NARROW = 0.003;

    /** The highest other summits of a scan that are climbed from. */
    private static final int SUMMITS = 2;

    /** Starts at each peak with half of its wide coordinates drawn anew. They find a mode's other parts, as where a phase wraps round. */
    private static final int REDRAWN = 8;

    static AxisScan of(Target target, Box region) {
        int d = target.dimension();
        return new AxisScan(
                d > ModeSearch.MOST_SAMPLED_DIMENSIONS
                        ? new int[0]
                        : region == null
                                ? target.logits()
                                : IntStream.range(0, d).toArray(),
                region);
    }

    private double at(int j, double share) {
        return region == null
                ? Math.log(share / (1 - share))
                : region.lower()[j] + share * (region.upper()[j] - region.lower()[j]);
    }

    /** The share of the range that a unit of the coordinate is, at x. */
    private double slope(int j, double x) {
        return region == null ? 0.5 / (1 + Math.cosh(x)) : 1 / (region.upper()[j] - region.lower()[j]);
    }

    int[] narrow(Peak peak) {
        return Arrays.stream(coordinates)
                .filter(j -> peak.widths()[j] * slope(j, peak.x()[j]) < NARROW)
                .toArray();
    }

    /** Empty if the peak has no narrow coordinate. It takes {@link #POINTS} evaluations for each. */
    List<double[]> starts(Peak peak, Function<double[][], double[]> logDensity, SplittableRandom random) {
        int[] narrow = narrow(peak);
        List<double[]> starts = new ArrayList<>();
        for (int j : narrow) {
            double offset = random.nextDouble(0.01, 1);
            double[][] line = Points.repeated(peak.x(), POINTS);
            line[j] = Tabulate.doubles(POINTS, i -> at(j, (i + offset) / POINTS));
            double[] values = logDensity.apply(line);
            IntStream.range(1, POINTS - 1)
                    .filter(i -> values[i] > Math.max(values[i - 1], values[i + 1]))
                    .filter(i -> peak.x()[j] < line[j][i - 1] || peak.x()[j] > line[j][i + 1])
                    .boxed()
                    .sorted(Comparator.comparingDouble(i -> -values[i]))
                    .limit(SUMMITS)
                    .forEach(i -> starts.add(Points.point(line, i)));
        }
        for (int k = 0; k < REDRAWN && narrow.length > 0 && narrow.length < coordinates.length; k++) {
            double[] x = peak.x().clone();
            for (int j : coordinates) {
                x[j] = Arrays.binarySearch(narrow, j) < 0 && random.nextBoolean()
                        ? at(j, random.nextDouble(0.02, 0.98))
                        : x[j];
            }
            starts.add(x);
        }
        return starts;
    }
}
