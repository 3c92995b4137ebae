package warpbridge.internal.modes;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import warpbridge.internal.engine.Engine;
import warpbridge.internal.math.Tabulate;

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
        List<int[]> teams = Tabulate.list(
                count,
                t -> IntStream.range(t * chains / count, (t + 1) * chains / count)
                        .toArray());
        return engine.map(teams, members -> new ArrayList<>(team.run(members))).stream()
                .flatMap(List::stream)
                .toList();
    }

    static double[] normals(SplittableRandom random, int count) {
        double[] z = new double[count];
        for (int j = 0; j < count; j++) {
            z[j] = random.nextGaussian();
        }
        return z;
    }
}
