package warpbridge.job.read.rows;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import warpbridge.internal.engine.Engine;
import warpbridge.internal.engine.Parallel;
import warpbridge.internal.engine.Part;
import warpbridge.run.InputException;

/** Sorts rows in this process, if they fit. */
final class MemorySort implements RowSort {
    /** The rows are held twice while they are sorted, beside their index. */
    private static final int BYTES_PER_VALUE = 4 * Double.BYTES;

    @Override
    public RowSource sort(List<Part<Rows>> parts, long values, Engine engine) {
        if (values > Math.min(Integer.MAX_VALUE, Runtime.getRuntime().maxMemory() / BYTES_PER_VALUE)) {
            throw new InputException(
                    "draws",
                    "the rows are not in order of chain and draw, and are too many to sort in memory",
                    "Sort them, or give --master so that Spark does.");
        }
        Rows all = join(Parallel.map(parts.size(), i -> {
                    List<Rows> batches = new ArrayList<>();
                    parts.get(i).forEach(batches::add);
                    return batches;
                })
                .stream()
                .flatMap(List::stream)
                .toList());
        int[] order = IntStream.range(0, all.size())
                .boxed()
                .sorted(Comparator.<Integer>comparingDouble(i -> all.chains()[i] + 0.0)
                        .thenComparingDouble(i -> all.draws()[i]))
                .mapToInt(i -> i)
                .toArray();
        int size = Rows.batchSize(all.columns().length);
        List<List<Piece>> pieces = new ArrayList<>();
        for (int from = 0; from < order.length; from += size) {
            Rows rows = all.select(Arrays.copyOfRange(order, from, Math.min(order.length, from + size)));
            pieces.add(List.of(new Piece(pieces.size(), (wanted, action) -> {
                action.accept(rows);
                return 0;
            })));
        }
        return RowSource.of(pieces, engine);
    }

    private static Rows join(List<Rows> batches) {
        double[][] columns = new double[batches.get(0).columns().length][];
        Arrays.setAll(columns, c -> join(batches, rows -> rows.columns()[c]));
        return new Rows(
                join(batches, Rows::chains),
                join(batches, Rows::draws),
                columns,
                join(batches, Rows::weights),
                join(batches, Rows::recorded),
                batches.get(0).label(),
                null);
    }

    private static double[] join(List<Rows> batches, Function<Rows, double[]> column) {
        return column.apply(batches.get(0)) == null
                ? null
                : batches.stream().map(column).flatMapToDouble(Arrays::stream).toArray();
    }
}
