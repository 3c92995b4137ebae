package warpbridge.job.read.rows;

import java.io.Serializable;
import java.util.Arrays;

/**
 * Consecutive rows of a table, by column. Every array is exactly {@link #size} long, and nobody changes them.
 *
 * @param chains each row's chain; any finite number, and chains are ordered by it
 * @param draws whole numbers that order the rows of a chain, or null if the rows are in order
 * @param columns the parameters; empty when values were not asked for
 * @param weights weights or their logarithms, or null
 * @param recorded the sampler's log density, or null
 * @param divergent 1 where the transition diverged, or null. Only the counting scan reads it
 * @param label what stands before a row's number in messages, such as "draws.csv, line "
 * @param numbers each row's number; if null, the label is followed by the row's chain and draw
 */
public record Rows(
        double[] chains,
        double[] draws,
        double[][] columns,
        double[] weights,
        double[] recorded,
        double[] divergent,
        String label,
        long[] numbers)
        implements Serializable {
    /** Rows with no marks of divergence. */
    public Rows(
            double[] chains,
            double[] draws,
            double[][] columns,
            double[] weights,
            double[] recorded,
            String label,
            long[] numbers) {
        this(chains, draws, columns, weights, recorded, null, label, numbers);
    }

    public int size() {
        return chains.length;
    }

    /** The rows at these indices. */
    public Rows select(int[] indices) {
        double[][] chosen = new double[columns.length][];
        Arrays.setAll(chosen, c -> pick(columns[c], indices));
        long[] chosenNumbers = numbers == null
                ? null
                : Arrays.stream(indices).mapToLong(i -> numbers[i]).toArray();
        return new Rows(
                pick(chains, indices),
                pick(draws, indices),
                chosen,
                pick(weights, indices),
                pick(recorded, indices),
                label,
                chosenNumbers);
    }

    public Rows withColumns(double[]... others) {
        return new Rows(chains, draws, others, weights, recorded, label, numbers);
    }

    /** A fault in one of these rows. */
    public RowFault fault(int row, String cause, String remedy) {
        return numbers == null
                ? new RowFault(prefix(row), number(row), cause, remedy)
                : new RowFault(label, numbers[row], cause, remedy);
    }

    String prefix(int row) {
        return numbers == null ? label + ", chain " + ChainLabels.show(chains[row]) + ", draw " : label;
    }

    long number(int row) {
        return numbers != null ? numbers[row] : draws == null ? row : (long) draws[row];
    }

    private static double[] pick(double[] values, int[] indices) {
        if (values == null) {
            return null;
        }
        double[] picked = new double[indices.length];
        for (int i = 0; i < picked.length; i++) {
            picked[i] = values[indices[i]];
        }
        return picked;
    }

    /** How many rows of this width make a batch or a block: a few thousand, or fewer if they are wide. */
    public static int batchSize(int columns) {
        return Math.max(16, Math.min(4096, (1 << 19) / Math.max(1, columns)));
    }
}
