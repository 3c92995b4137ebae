package warpbridge.internal.multistate;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.Points;

/** Draws of one chain in one state, in order of time. It is not a record, so that Spark can size it for its cache. */
public final class StateRows implements Serializable {
    /** The source, or beta. */
    final double label;

    final int chain;
    final double[] times;
    /** Positive, or null. */
    final double[] weights;
    /** {@code [column][draw]}: each state's log density, or the log likelihood alone. */
    final double[][] values;

    StateRows(double label, int chain, double[] times, double[] weights, double[][] values) {
        this.label = label;
        this.chain = chain;
        this.times = times;
        this.weights = weights;
        this.values = values;
    }

    /**
     * A block's rows by state. Its columns are the state, {@code width} values, and the draw numbers if the table has
     * them. Without those, a row's time is its position in its chain.
     */
    public static ArrayList<StateRows> of(Block block, int width) {
        double[][] columns = block.columns();
        double[] labels = columns[0];
        double[] weights = block.weights();
        double[][] values = Arrays.copyOfRange(columns, 1, 1 + width);
        double[] times = columns.length > 1 + width ? columns[1 + width] : new double[labels.length];
        boolean mixed = weights != null;
        for (int i = 0; i < labels.length; i++) {
            mixed |= labels[i] != labels[0];
            if (columns.length == 1 + width) {
                times[i] = block.start() + i;
            }
        }
        ArrayList<StateRows> states = new ArrayList<>();
        if (!mixed) {
            states.add(new StateRows(labels[0] + 0.0, block.chain(), times, null, values));
            return states;
        }
        Map<Double, IntStream.Builder> byLabel = new HashMap<>();
        for (int i = 0; i < labels.length; i++) {
            if (weights == null || weights[i] > 0) {
                byLabel.computeIfAbsent(labels[i] + 0.0, label -> IntStream.builder())
                        .add(i);
            }
        }
        byLabel.forEach((label, builder) -> {
            int[] rows = builder.build().toArray();
            states.add(new StateRows(
                    label,
                    block.chain(),
                    Points.gather(times, rows),
                    weights == null ? null : Points.gather(weights, rows),
                    Points.gather(values, rows)));
        });
        return states;
    }

    int size() {
        return times.length;
    }

    double weight(int row) {
        return weights == null ? 1 : weights[row];
    }
}
