package warpbridge.internal.prior;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Tabulate;

/**
 * The graph of a density, from its values. Coordinates a and b interact unless f(a + b) - f(a) - f(b) + f(0) vanishes for moves of
 * them. Each coordinate is tested against all the earlier ones at once, and a range that it interacts with is halved. So an
 * independent coordinate takes three evaluations.
 */
final class Interactions {
    /** A second difference under this is rounding. A normal prior with a deviation of 1,000 gives ten times as much. */
    private static final double NEGLIGIBLE = 1e-7;

    private Interactions() {}

    private record Range(int from, int to) {}

    private record Trial(int coordinate, Range range) {}

    static BitSet[] graph(LocalProbe probe, double[] steps, double noise) {
        int d = steps.length;
        BitSet[] graph = Stream.generate(BitSet::new).limit(d).toArray(BitSet[]::new);
        // Unequal moves, so that no two interactions cancel.
        Function<Range, Consumer<double[]>> move = range -> point -> IntStream.range(range.from, range.to)
                .forEach(j -> point[j] += steps[j] * (0.5 + RandomKeys.uniform(1, j) / 2));
        double base = probe.atAnchor();
        Map<Range, Double> alone = new HashMap<>();
        List<Trial> trials = Tabulate.list(d - 1, j -> new Trial(j + 1, new Range(0, j + 1)));
        while (!trials.isEmpty()) {
            List<Range> unknown = trials.stream()
                    .flatMap(trial -> Stream.of(trial.range, single(trial)))
                    .distinct()
                    .filter(range -> !alone.containsKey(range))
                    .toList();
            double[] values = probe.at(Stream.concat(
                            unknown.stream().map(move),
                            trials.stream().map(trial -> move.apply(trial.range).andThen(move.apply(single(trial)))))
                    .toList());
            IntStream.range(0, unknown.size()).forEach(k -> alone.put(unknown.get(k), values[k]));
            List<Trial> next = new ArrayList<>();
            for (int t = 0; t < trials.size(); t++) {
                Trial trial = trials.get(t);
                Range range = trial.range;
                double both = values[unknown.size() + t];
                double difference = both - alone.get(range) - alone.get(single(trial)) + base;
                if (Double.isFinite(difference) && Math.abs(difference) < NEGLIGIBLE + noise + 1e-13 * Math.abs(both)) {
                    continue;
                } else if (range.to - range.from == 1) {
                    graph[trial.coordinate].set(range.from);
                    graph[range.from].set(trial.coordinate);
                    continue;
                }
                // Cuts at powers of two give the coordinates the same ranges. Hyperparameters often come first, so a
                // few are tried alone.
                int cut = range.from
                        + Math.min(
                                Integer.highestOneBit(range.to - range.from - 1),
                                range.from < 64 ? Math.max(4, 3 * range.from) : d);
                next.add(new Trial(trial.coordinate, new Range(range.from, cut)));
                next.add(new Trial(trial.coordinate, new Range(cut, range.to)));
            }
            trials = next;
        }
        return graph;
    }

    private static Range single(Trial trial) {
        return new Range(trial.coordinate, trial.coordinate + 1);
    }

    /** The connected parts of the graph among some of its coordinates. */
    static List<int[]> blocks(BitSet[] graph, BitSet among) {
        List<int[]> blocks = new ArrayList<>();
        for (BitSet left = (BitSet) among.clone(); !left.isEmpty(); ) {
            List<Integer> reached = new ArrayList<>(List.of(left.nextSetBit(0)));
            left.clear(reached.get(0));
            for (int k = 0; k < reached.size(); k++) {
                graph[reached.get(k)].stream().filter(left::get).forEach(j -> {
                    left.clear(j);
                    reached.add(j);
                });
            }
            blocks.add(reached.stream().mapToInt(j -> j).sorted().toArray());
        }
        return blocks;
    }
}
