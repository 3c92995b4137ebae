package warpbridge.internal.modes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.Tabulate;

/**
 * Tells which ends of climbs are one mode: those that are close, and those with no valley on the line between them
 * (the hill-valley test of Ursem, 1999). A climb can stall short of its peak, on a ridge or at a kink.
 */
final class PeakMerging {
    /** Higher peaks that each new one is tested against, the nearest first. */
    private static final int NEIGHBOURS = 3;
    /** Places on the line, closer together near the lower end, where a narrow mode has its valley. */
    private static final double[] PLACES = {0.03, 0.1, 0.25, 0.4, 0.55, 0.75, 0.9};
    /** A valley must be this far below the lower end in log q. A chain crosses a shallower one freely. */
    private static final double DEPTH = 1;

    static final int MOST_EVALUATIONS_A_PEAK = 2 * NEIGHBOURS * PLACES.length;

    private PeakMerging() {}

    /** The distinct peaks, the highest first. {@code logDensity} is called once at most. */
    static List<Peak> merged(List<Peak> known, List<Peak> found, Function<double[][], double[]> logDensity) {
        List<Peak> all = new ArrayList<>(known);
        all.addAll(found);
        all.sort(Comparator.comparingDouble(peak -> -peak.logQ()));
        List<Peak> peaks = new ArrayList<>();
        for (Peak peak : all) {
            int home = IntStream.range(0, peaks.size())
                    .filter(k -> peaks.get(k).holds(peak.x(), peak.logQ()))
                    .findFirst()
                    .orElse(-1);
            if (home < 0) {
                peaks.add(peak);
            } else {
                peaks.set(home, peaks.get(home).foundAgain(peak.finders(), peak.drawFinders()));
            }
        }
        List<int[]> pairs =
                untestedPairs(peaks, Set.copyOf(known.stream().map(Peak::x).toList()), 2L * NEIGHBOURS * found.size());
        if (pairs.isEmpty()) {
            return peaks;
        }
        double[] values = logDensity.apply(Points.transposed(pairs.stream()
                .flatMap(pair -> Arrays.stream(PLACES)
                        .mapToObj(t -> between(
                                peaks.get(pair[0]).x(), peaks.get(pair[1]).x(), t)))
                .toArray(double[][]::new)));
        boolean[] gone = new boolean[peaks.size()];
        for (int p = 0; p < pairs.size(); p++) {
            int low = pairs.get(p)[0];
            int high = pairs.get(p)[1];
            Peak lower = peaks.get(low);
            if (!gone[low]
                    && Arrays.stream(values, p * PLACES.length, (p + 1) * PLACES.length)
                            .allMatch(value -> value > lower.logQ() - DEPTH)) {
                gone[low] = true;
                peaks.set(high, peaks.get(high).foundAgain(lower.finders(), lower.drawFinders()));
            }
        }
        return IntStream.range(0, gone.length)
                .filter(k -> !gone[k])
                .mapToObj(peaks::get)
                .toList();
    }

    /** Places of a lower and a higher peak, the lowest first, so that counts of finders pass upward. */
    private static List<int[]> untestedPairs(List<Peak> peaks, Set<double[]> old, long most) {
        List<int[]> pairs = new ArrayList<>();
        for (int k = peaks.size() - 1; k > 0; k--) {
            int low = k;
            double[] distances = Tabulate.doubles(
                    low, high -> peaks.get(high).squaredDistance(peaks.get(low).x()));
            IntStream.range(0, low)
                    .boxed()
                    .sorted(Comparator.comparingDouble(high -> distances[high]))
                    .limit(NEIGHBOURS)
                    .filter(high -> !old.contains(peaks.get(low).x())
                            || !old.contains(peaks.get(high).x()))
                    .forEach(high -> pairs.add(new int[] {low, high}));
        }
        return pairs.stream().limit(most).toList();
    }

    private static double[] between(double[] from, double[] to, double share) {
        return Tabulate.doubles(from.length, j -> from[j] + share * (to[j] - from[j]));
    }
}
