package warpbridge.job.checking;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.FreePoints;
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
        least = new double[columns];
        greatest = new double[columns];
        sums = new double[columns];
        Arrays.fill(least, Double.POSITIVE_INFINITY);
        Arrays.fill(greatest, Double.NEGATIVE_INFINITY);
    }

    static Survey of(DrawSource draws, Target target) {
        try (Partitioned<Block> blocks = draws.blocks(DrawSource.Wanted.ALL)) {
            int columns = target.variables().stream().mapToInt(Variable::size).sum();
            return blocks.aggregate(new Scan(target, columns, draws.layout().offsets()));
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

    private record Scan(Target target, int columns, long[] offsets) implements Job<Block, Survey> {
        @Override
        public Survey zero() {
            return new Survey(columns);
        }

        @Override
        public Survey add(Survey survey, Block block) {
            FreePoints free = target.toFree(block);
            survey.moved += free.moved();
            for (int i = 0; i < block.size(); i++) {
                double weight = block.weights() == null ? 1 : block.weights()[i];
                survey.weight += weight;
                for (int column = 0; column < columns; column++) {
                    double value = block.columns()[column][i];
                    survey.least[column] = Math.min(survey.least[column], value);
                    survey.greatest[column] = Math.max(survey.greatest[column], value);
                    survey.sums[column] += weight * value;
                }
            }
            for (int probe = 0; probe < PROBES; probe++) {
                long index = probe * (offsets[offsets.length - 1] - 1) / (PROBES - 1);
                long at = index - offsets[block.chain()] - block.start();
                if (at >= 0 && at < block.size() && (block.weights() == null || block.weights()[(int) at] > 0)) {
                    int row = (int) at;
                    double[] point = Arrays.stream(free.points())
                            .mapToDouble(values -> values[row])
                            .toArray();
                    double recorded = block.recorded() == null ? Double.NaN : block.recorded()[row];
                    survey.probes.put(index, new Draw(block.origin().of(row), point, recorded));
                }
            }
            return survey;
        }

        @Override
        public Survey merge(Survey left, Survey right) {
            for (int column = 0; column < columns; column++) {
                left.least[column] = Math.min(left.least[column], right.least[column]);
                left.greatest[column] = Math.max(left.greatest[column], right.greatest[column]);
                left.sums[column] += right.sums[column];
            }
            left.weight += right.weight;
            left.moved += right.moved;
            left.probes.putAll(right.probes);
            return left;
        }
    }
}
