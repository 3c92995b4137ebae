package warpbridge.internal.symmetry;

import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** The sets of axes on which a symmetry is sought, the smallest first. */
final class AxisSets {
    /** Up to this many axes, all 31 sets are tried. */
    private static final int EXHAUSTIVE = 5;

    /** Of more axes, this many are paired, and left out in turn. */
    private static final int COMBINED = 12;

    private AxisSets() {}

    static List<List<Axis>> of(List<Axis> axes) {
        Set<List<Axis>> sets = new LinkedHashSet<>();
        if (axes.size() <= EXHAUSTIVE) {
            IntStream.range(1, 1 << axes.size()).forEach(bits -> sets.add(where(axes, i -> (bits >> i & 1) == 1)));
        } else {
            axes.forEach(axis -> sets.add(List.of(axis)));
            for (int a = 0; a < Math.min(COMBINED, axes.size()); a++) {
                int one = a;
                IntStream.range(0, a).forEach(other -> sets.add(List.of(axes.get(other), axes.get(one))));
                sets.add(where(axes, i -> i != one && !axes.get(i).implied()));
                sets.add(where(axes, i -> i == one || !axes.get(i).implied()));
            }
            // The components' axis of each matrix, when the data happen to have as many dimensions.
            sets.add(where(
                    axes,
                    i -> axes.get(i).stride() * axes.get(i).length()
                            == axes.get(i).columns().length));
            sets.add(where(axes, i -> axes.get(i).stride() == 1 && !axes.get(i).implied()));
            sets.add(where(axes, i -> !axes.get(i).implied()));
        }
        return sets.stream()
                .filter(set -> !set.isEmpty())
                .sorted(Comparator.comparingInt(List::size))
                .toList();
    }

    private static List<Axis> where(List<Axis> axes, IntPredicate test) {
        return IntStream.range(0, axes.size()).filter(test).mapToObj(axes::get).toList();
    }
}
