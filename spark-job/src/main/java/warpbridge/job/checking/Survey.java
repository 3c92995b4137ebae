package warpbridge.job.checking;

import java.io.Serializable;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.FreePoints;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.engine.Job;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.target.Target;

/** One scan of the draws: each column's range and mean, every value checked against its support, and a few draws kept. */
final class Survey implements Serializable {
    private static final int PROBES = 6;

    private final double[] least;
    private final double[] greatest;
    private final double[] sums;
    private final TreeMap<Long, Draw> probes = new TreeMap<>();
    private double weight;
    private long moved;

    /** @param recorded the log density in the file, or NaN */
    record Draw(String place, double[] free, double recorded) implements Serializable {}

    private Survey(int columns) {
        least = Points.filled(columns, Double.POSITIVE_INFINITY);
        greatest = Points.filled(columns, Double.NEGATIVE_INFINITY);
        sums = new double[columns];
    }

    static Survey of(DrawSource draws, Target target) {
        try (Partitioned<Block> blocks = draws.blocks(DrawSource.Wanted.ALL)) {
            int columns = target.variables().stream().mapToInt(Variable::size).sum();
            long[] offsets = draws.layout().offsets();
            return blocks.aggregate(new Job.Of<>(
                    () -> new Survey(columns), (survey, block) -> survey.add(block, target, offsets), Survey::merge));
        }
    }

    double least(int column) {
        return least[column];
    }

    double greatest(int column) {
        return greatest[column];
    }

    double mean(int column) {
        return sums[column] / weight;
    }

    long moved() {
        return moved;
    }

    /** Draws spread evenly from the first to the last, but for those that have no weight. */
    List<Draw> probes() {
        return List.copyOf(probes.values());
    }

    private Survey add(Block block, Target target, long[] offsets) {
        FreePoints free = target.toFree(block);
        moved += free.moved();
        for (int i = 0; i < block.size(); i++) {
            weight += block.weight(i);
            for (int column = 0; column < sums.length; column++) {
                double value = block.columns()[column][i];
                include(column, value, value, block.weight(i) * value);
            }
        }
        for (int probe = 0; probe < PROBES; probe++) {
            long index = probe * (offsets[offsets.length - 1] - 1) / (PROBES - 1);
            long at = index - offsets[block.chain()] - block.start();
            if (at >= 0 && at < block.size() && block.weight((int) at) > 0) {
                double recorded = block.recorded() == null ? Double.NaN : block.recorded()[(int) at];
                probes.put(
                        index, new Draw(block.origin().of((int) at), Points.point(free.points(), (int) at), recorded));
            }
        }
        return this;
    }

    private void include(int column, double low, double high, double sum) {
        least[column] = Math.min(least[column], low);
        greatest[column] = Math.max(greatest[column], high);
        sums[column] += sum;
    }

    private Survey merge(Survey other) {
        IntStream.range(0, sums.length).forEach(c -> include(c, other.least[c], other.greatest[c], other.sums[c]));
        weight += other.weight;
        moved += other.moved;
        probes.putAll(other.probes);
        return this;
    }
}
