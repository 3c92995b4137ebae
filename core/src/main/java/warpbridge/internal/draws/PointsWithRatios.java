package warpbridge.internal.draws;

import java.util.Arrays;

/** Points, with the log ratio l at each, less some value near log c. */
public record PointsWithRatios(Points points, double[] ratios) {
    public PointsWithRatios less(double centre) {
        return new PointsWithRatios(
                points, Arrays.stream(ratios).map(l -> l - centre).toArray());
    }
}
