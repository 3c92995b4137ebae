package warpbridge.internal.target;

import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.engine.Job;
import warpbridge.internal.engine.Partitioned;

/**
 * Moves the cuts of a target's angles and unit vectors away from the draws. It looks at a few hundred draws at fixed
 * positions, so the result does not depend on how the draws are partitioned. Other targets cost no scan.
 */
public final class BranchCuts {
    /** Short runs of draws, spread over the input, show where an angle's draws leave a gap. */
    private static final int WINDOWS = 32;

    private static final int WINDOW = 16;

    private BranchCuts() {}

    /** A target whose free coordinates may have a cut. */
    public interface Cut extends Target {
        boolean hasCuts();

        /** The same density, with the cuts away from these draws on the natural scale. */
        Target centredOn(double[][] columns);
    }

    public static Target on(DrawSource draws, Target target) {
        if (!(target instanceof Cut cut) || !cut.hasCuts()) {
            return target;
        }
        long step = Math.max(WINDOW, draws.layout().draws() / WINDOWS);
        List<double[]> sample;
        try (Partitioned<Block> blocks =
                draws.blocks((from, to) -> from % step < WINDOW || from / step < (to - 1) / step)) {
            sample = List.copyOf(
                    blocks.aggregate(new Gather(draws.layout().offsets(), step)).values());
        }
        if (sample.isEmpty()) {
            return target;
        }
        double[][] columns = new double[sample.get(0).length][];
        Arrays.setAll(columns, c -> sample.stream().mapToDouble(draw -> draw[c]).toArray());
        return cut.centredOn(columns);
    }

    private record Gather(long[] offsets, long step) implements Job<Block, TreeMap<Long, double[]>> {
        @Override
        public TreeMap<Long, double[]> zero() {
            return new TreeMap<>();
        }

        @Override
        public TreeMap<Long, double[]> add(TreeMap<Long, double[]> sum, Block block) {
            for (int i = 0; i < block.size(); i++) {
                long index = offsets[block.chain()] + block.start() + i;
                if (index % step < WINDOW && (block.weights() == null || block.weights()[i] > 0)) {
                    int row = i;
                    double[] draw = Arrays.stream(block.columns())
                            .mapToDouble(column -> column[row])
                            .toArray();
                    // A faulty draw is reported, with its place, when the estimator reaches it.
                    if (Arrays.stream(draw).allMatch(Double::isFinite)) {
                        sum.put(index, draw);
                    }
                }
            }
            return sum;
        }

        @Override
        public TreeMap<Long, double[]> merge(TreeMap<Long, double[]> left, TreeMap<Long, double[]> right) {
            left.putAll(right);
            return left;
        }
    }
}
