package warpbridge.internal.modes;

import java.io.Serializable;
import java.util.List;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;
import warpbridge.internal.engine.Engine;
import warpbridge.internal.engine.Job;

/**
 * Runs independent chains on an engine. A team of them steps together, so that the model is asked for several points at
 * once. Teams shrink to fill the slots. Each chain's random numbers come from its own key.
 */
public final class ChainBatches {
    private ChainBatches() {}

    /** Runs the chains with these numbers, and returns what each gives. */
    @FunctionalInterface
    public interface Team<R> extends Serializable {
        List<R> run(int[] members);
    }

    public static <R extends Serializable> List<R> run(Engine engine, int chains, int largest, Team<R> team) {
        int count = Math.max((chains + largest - 1) / largest, Math.min(chains, engine.slots()));
        List<int[]> teams = IntStream.range(0, count)
                .mapToObj(t -> IntStream.range(t * chains / count, (t + 1) * chains / count)
                        .toArray())
                .toList();
        return List.copyOf(engine.aggregate(teams, new Gather<>(team)).values());
    }

    static double[] normals(SplittableRandom random, int count) {
        double[] z = new double[count];
        for (int j = 0; j < count; j++) {
            z[j] = random.nextGaussian();
        }
        return z;
    }

    private record Gather<R extends Serializable>(Team<R> team) implements Job<int[], TreeMap<Integer, R>> {
        @Override
        public TreeMap<Integer, R> zero() {
            return new TreeMap<>();
        }

        @Override
        public TreeMap<Integer, R> add(TreeMap<Integer, R> done, int[] members) {
            List<R> results = team.run(members);
            for (int i = 0; i < members.length; i++) {
                done.put(members[i], results.get(i));
            }
            return done;
        }

        @Override
        public TreeMap<Integer, R> merge(TreeMap<Integer, R> left, TreeMap<Integer, R> right) {
            left.putAll(right);
            return left;
        }
    }
}
