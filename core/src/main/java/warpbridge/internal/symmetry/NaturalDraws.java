package warpbridge.internal.symmetry;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.target.Target;

/** Equally weighted draws on the natural scale. They say which maps are worth an evaluation of the density. */
final class NaturalDraws {
    /** The mean of |x| over its deviation. It is 1.32 for a normal x around zero, and 1.8 when that is 1.6 deviations away. */
    private static final double AWAY = 1.8;

    private static final int MOST_CHAINS = 4;
    private static final int SHORTEST = 50;

    private final double[][] columns;
    /** Ranges of draws: all of them, and then the first few chains, which may each be in another mode. */
    private final List<int[]> ranges = new ArrayList<>();

    NaturalDraws(Points draws, Timeline timeline, Target target) {
        columns = target.toNatural(draws.x());
        ranges.add(new int[] {0, draws.size()});
        timeline.rowsByChain(draws.indices()).stream()
                .filter(rows -> rows.length >= SHORTEST && rows.length < draws.size())
                .limit(MOST_CHAINS)
                .forEach(rows -> ranges.add(new int[] {rows[0], rows[0] + rows.length}));
    }

    int size() {
        return columns[0].length;
    }

    /** Whether a value of this slice stays away from zero. */
    boolean keepsSign(Axis axis, int index) {
        return Arrays.stream(axis.slice(index)).anyMatch(c -> isAway(i -> columns[c][i]));
    }

    /** Whether a value of one slice stays away from that of the other. */
    boolean keepsApart(Axis axis, int one, int other) {
        int[] first = axis.slice(one);
        int[] second = axis.slice(other);
        return IntStream.range(0, first.length)
                .anyMatch(f -> isAway(i -> columns[first[f]][i] - columns[second[f]][i]));
    }

    private boolean isAway(IntToDoubleFunction value) {
        for (int[] range : ranges) {
            double sum = 0;
            double squares = 0;
            for (int i = range[0]; i < range[1]; i++) {
                double size = Math.abs(value.applyAsDouble(i));
                sum += size;
                squares += size * size;
            }
            if (sum * sum * (1 + 1 / (AWAY * AWAY)) > squares * (range[1] - range[0])) {
                return true;
            }
        }
        return false;
    }

    /** The indices with the least and the greatest first value in the middle draw. */
    int[] extremes(Axis axis) {
        List<Integer> order = IntStream.range(0, axis.length())
                .boxed()
                .sorted(Comparator.comparingDouble(index -> columns[axis.columns()[index * axis.stride()]][size() / 2]))
                .toList();
        return new int[] {order.get(0), order.get(order.size() - 1)};
    }

    /** Whether a vector could be all but the last of some shares. */
    boolean areShares(Axis axis) {
        return axis.isVector()
                && IntStream.range(0, size())
                        .allMatch(i -> Arrays.stream(axis.columns()).allMatch(c -> columns[c][i] > 0)
                                && Arrays.stream(axis.columns())
                                                .mapToDouble(c -> columns[c][i])
                                                .sum()
                                        < 1)
                && Arrays.stream(axis.columns()).mapToDouble(c -> columns[c][0]).sum() < 1 - 1e-9;
    }

    /** @param negated the columns that change sign with their component */
    Relabelling relabel(List<Axis> axes, List<Integer> components, BitSet negated) {
        double[][][] values = components.stream()
                .map(index -> Arrays.stream(Axis.component(axes, index))
                        .mapToObj(c -> distinguishing(c, axes, index))
                        .toArray(double[][]::new))
                .toArray(double[][][]::new);
        int[] first = Axis.component(axes, components.get(0));
        boolean[] signs = new boolean[first.length];
        IntStream.range(0, first.length).forEach(f -> signs[f] = negated.get(first[f]));
        return new Relabelling(values, signs);
    }

    /** A component's own value. A correlation matrix's diagonal says nothing of it, so the sum of its row stands in. */
    private double[] distinguishing(int column, List<Axis> axes, int index) {
        if (StatUtils.max(columns[column]) - StatUtils.min(columns[column]) > 1e-9 * Math.abs(columns[column][0])) {
            return columns[column];
        }
        int[] row = axes.stream()
                .map(axis -> axis.slice(index))
                .filter(slice -> Arrays.stream(slice).anyMatch(c -> c == column))
                .findFirst()
                .orElseThrow();
        return Tabulate.doubles(
                size(), i -> Arrays.stream(row).mapToDouble(c -> columns[c][i]).sum());
    }
}
