package warpbridge.internal.fit.conditional;

import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.target.Target;

/** The coordinates of each declared parameter, as their names show it. */
public record Parameters(List<int[]> members) {
    public static Parameters of(List<String> coordinates) {
        Map<String, List<Integer>> named = IntStream.range(0, coordinates.size())
                .boxed()
                .collect(Collectors.groupingBy(
                        j -> Variable.nameOf(coordinates.get(j)), LinkedHashMap::new, Collectors.toList()));
        return new Parameters(Tabulate.list(
                named.values(),
                list -> list.stream().mapToInt(Integer::intValue).toArray()));
    }

    /** Each coordinate as a parameter of its own. */
    static Parameters single(int dimension) {
        return new Parameters(
                IntStream.range(0, dimension).mapToObj(j -> new int[] {j}).toList());
    }

    /** Neighbouring parameters are joined, if there are more than this many. */
    List<int[]> inGroups(int most) {
        int count = Math.min(most, members.size());
        return Tabulate.list(
                count,
                g -> members.subList(g * members.size() / count, (g + 1) * members.size() / count).stream()
                        .flatMapToInt(Arrays::stream)
                        .toArray());
    }

    /** The coordinates of the small parameters, if those are few. */
    public int[] hyperparameters() {
        int[] sizes = sizes();
        int[] small = Points.where(sizes.length, j -> sizes[j] <= EliminationOrder.HYPERPARAMETER);
        return small.length <= Math.min(32, sizes.length / 2) ? small : new int[0];
    }

    /** The coordinates of small parameters that are logs or logits, as their Jacobians show. */
    BitSet bounded(Target target) {
        int[] sizes = sizes();
        int[] small = Arrays.stream(Points.where(sizes.length, j -> sizes[j] <= EliminationOrder.HYPERPARAMETER))
                .limit(Points.SLICE)
                .toArray();
        double[][] x = new double[sizes.length][small.length + 1];
        IntStream.range(0, small.length).forEach(k -> x[small[k]][k] = 1);
        double[] logs = target.logJacobian(x);
        BitSet bounded = new BitSet();
        IntStream.range(0, small.length)
                .forEach(k -> bounded.set(small[k], Math.abs(logs[k] - logs[small.length]) > 1e-6));
        return bounded;
    }

    /** The graph in which the hyperparameters touch every coordinate, and no others touch. */
    BitSet[] hyperparameterGraph() {
        int d = sizes().length;
        BitSet[] graph = Stream.generate(BitSet::new).limit(d).toArray(BitSet[]::new);
        for (int j : hyperparameters()) {
            IntStream.range(0, d).filter(k -> k != j).forEach(k -> {
                graph[j].set(k);
                graph[k].set(j);
            });
        }
        return graph;
    }

    /** For each coordinate, the size of its parameter. */
    int[] sizes() {
        int[] sizes = new int[members.stream().mapToInt(member -> member.length).sum()];
        members.forEach(member -> Arrays.stream(member).forEach(j -> sizes[j] = member.length));
        return sizes;
    }
}
