package warpbridge.internal.target;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Job;
import warpbridge.internal.engine.Numbered;
import warpbridge.internal.engine.Partitioned;

/**
 * Moves the cuts of a target's angles and unit vectors away from the draws, and drops bounds that are far from them. It looks at a few hundred draws at fixed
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
            long[] offsets = draws.layout().offsets();
            sample = Numbered.inOrder(
                    blocks.aggregate(Job.collecting((block, action) -> gather(block, offsets, step, action))));
        }
        if (sample.isEmpty()) {
            return target;
        }
        double[][] columns = new double[sample.get(0).length][];
        Arrays.setAll(columns, c -> sample.stream().mapToDouble(draw -> draw[c]).toArray());
        return cut.centredOn(columns);
    }

    private static void gather(Block block, long[] offsets, long step, Consumer<Numbered<double[]>> action) {
        long first = offsets[block.chain()] + block.start();
        for (int i : Points.where(block.size(), row -> (first + row) % step < WINDOW && block.weight(row) > 0)) {
            double[] draw = Points.point(block.columns(), i);
            // A faulty draw is reported, with its place, when the estimator reaches it.
            if (Arrays.stream(draw).allMatch(Double::isFinite)) {
                action.accept(new Numbered<>(first + i, draw));
            }
        }
    }
}
