package warpbridge.internal.fit.conditional;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.proposal.Standardisation;

/**
 * Orders the coordinates as a sparse Cholesky factorisation would, by multiple minimum degree (Liu, 1985). A coordinate's
 * parents are its neighbours when it is eliminated, so hyperparameters come last and have none.
 */
final class EliminationOrder {
    /** A parameter this small is taken for a hyperparameter of larger ones that it touches, and waits for them. */
    static final int HYPERPARAMETER = 10;

    private EliminationOrder() {}

    /** A coordinate with its parents. */
    record Family(int coordinate, int[] parents) {}

    static int mostParents(List<List<Family>> stages) {
        return stages.stream()
                .flatMap(List::stream)
                .mapToInt(family -> family.parents.length)
                .max()
                .orElse(0);
    }

    /**
     * Stages, leaves first. No family of a stage holds another's coordinate, so they can be fitted at once. There are none if
     * a coordinate would have more than {@code mostParents}.
     *
     * @param sizes of each coordinate's parameter
     * @param curvature how far each coordinate is from normal given all the others. In a tie the more normal goes first
     */
    static List<List<Family>> of(BitSet[] graph, int[] sizes, int[] curvature, int mostParents) {
        BitSet[] near = Stream.of(graph).map(row -> (BitSet) row.clone()).toArray(BitSet[]::new);
        BitSet left = new BitSet();
        left.set(0, graph.length);
        BitSet[] awaited = new BitSet[graph.length];
        Arrays.setAll(awaited, j -> {
            BitSet larger = new BitSet();
            graph[j].stream()
                    .filter(k -> sizes[j] <= HYPERPARAMETER && sizes[k] > sizes[j])
                    .forEach(larger::set);
            return larger.cardinality() < 3 ? new BitSet() : larger;
        });
        List<List<Family>> stages = new ArrayList<>();
        while (!left.isEmpty()) {
            int[] degrees = Stream.of(near).mapToInt(BitSet::cardinality).toArray();
            List<Integer> ready = left.stream()
                    .filter(j -> !awaited[j].intersects(left))
                    .boxed()
                    .sorted(Comparator.<Integer>comparingInt(j -> degrees[j])
                            .thenComparingInt(j -> curvature[j])
                            .thenComparingInt(j -> -j))
                    .toList();
            int least = degrees[ready.get(0)];
            if (least > mostParents) {
                return List.of();
            }
            BitSet touched = new BitSet();
            List<Family> stage = new ArrayList<>();
            for (int j : ready) {
                if (degrees[j] <= least + 1 && !touched.get(j)) {
                    stage.add(new Family(j, near[j].stream().toArray()));
                    touched.or(near[j]);
                    left.clear(j);
                    eliminate(near, j);
                }
            }
            stage.sort(Comparator.comparingInt(Family::coordinate));
            stages.add(stage);
        }
        return stages;
    }

    /** Its neighbours become each other's. */
    private static void eliminate(BitSet[] near, int j) {
        near[j].stream().forEach(k -> {
            near[k].or(near[j]);
            near[k].clear(k);
            near[k].clear(j);
        });
    }

    /** The stages when each coordinate's parents are declared before it, as in a generative model, or else after it. */
    static List<List<Family>> declared(BitSet[] graph, boolean parentsFirst) {
        BitSet[] near = Stream.of(graph).map(row -> (BitSet) row.clone()).toArray(BitSet[]::new);
        List<Family> families = new ArrayList<>();
        for (int step = 0; step < graph.length; step++) {
            int j = parentsFirst ? graph.length - 1 - step : step;
            families.add(new Family(j, near[j].stream().toArray()));
            eliminate(near, j);
        }
        return staged(families);
    }

    /** Puts each family in the first stage after its children's. They are given leaves first. */
    private static List<List<Family>> staged(List<Family> families) {
        int[] depths = new int[families.size()];
        List<List<Family>> stages = new ArrayList<>();
        for (Family family : families) {
            int depth = depths[family.coordinate];
            if (depth == stages.size()) {
                stages.add(new ArrayList<>());
            }
            stages.get(depth).add(family);
            Arrays.stream(family.parents).forEach(k -> depths[k] = Math.max(depths[k], depth + 1));
        }
        return stages;
    }

    /** For each connected part of the graph, the order under which its coordinates' losses add up to least. */
    static List<List<Family>> combined(BitSet[] graph, List<List<List<Family>>> orders, List<double[]> losses) {
        int[] chosen = new int[graph.length];
        BitSet seen = new BitSet();
        for (int start = 0; start < graph.length; start = seen.nextClearBit(start)) {
            BitSet part = new BitSet();
            part.set(start);
            for (int size = 0; size < part.cardinality(); ) {
                size = part.cardinality();
                Arrays.stream(part.stream().toArray()).forEach(j -> part.or(graph[j]));
            }
            int best = IntStream.range(0, orders.size())
                    .boxed()
                    .min(Comparator.comparingDouble(o ->
                            part.stream().mapToDouble(j -> losses.get(o)[j]).sum()))
                    .orElseThrow();
            part.stream().forEach(j -> chosen[j] = best);
            seen.or(part);
        }
        return staged(IntStream.range(0, orders.size())
                .boxed()
                .flatMap(o ->
                        orders.get(o).stream().flatMap(List::stream).filter(family -> chosen[family.coordinate] == o))
                .toList());
    }

    /**
     * For each coordinate, the order of magnitude of the third and fourth differences of log q along it, over the second. In a
     * large model a few elements stand for each parameter.
     */
    static int[] curvature(
            GradientSource source, Standardisation standardisation, GradientSample sample, Parameters parameters) {
        List<int[]> groups = parameters.inGroups(128);
        int[][] probes = groups.stream()
                .map(group -> Tabulate.ints(3, k -> group[k * group.length / 3]))
                .toArray(int[][]::new);
        int[] flat = Stream.of(probes).flatMapToInt(Arrays::stream).toArray();
        int[] curvature = new int[sample.u().length];
        if (5L * flat.length > source.remaining() / 4 * (source.isModelsOwn() ? 1 : curvature.length)) {
            return curvature;
        }
        double[][] u = Points.gather(sample.u(), Tabulate.ints(5 * flat.length, i -> i / 5 % sample.size()));
        for (int i = 0; i < 5 * flat.length; i++) {
            u[flat[i / 5]][i] += 0.25 * (i % 5 - 2);
        }
        double[] f = source.values(standardisation.inverse(u));
        for (int g = 0; g < probes.length; g++) {
            double higher = 0;
            double second = 0;
            for (int at = 15 * g; at < 15 * g + 15; at += 5) {
                second += Math.abs(f[at + 1] - 2 * f[at + 2] + f[at + 3]);
                higher += Math.abs(f[at + 4] - 2 * f[at + 3] + 2 * f[at + 1] - f[at])
                        + Math.abs(f[at] - 4 * f[at + 1] + 6 * f[at + 2] - 4 * f[at + 3] + f[at + 4]);
            }
            int order = higher / second < 10 ? (int) Math.round(2 * Math.log10(higher / second + 1e-4)) : 3;
            Arrays.stream(groups.get(g)).forEach(j -> curvature[j] = order);
        }
        return curvature;
    }
}
