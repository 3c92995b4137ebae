package warpbridge.job.read.parquet;

import java.io.IOException;
import java.nio.channels.SeekableByteChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntPredicate;
import java.util.function.LongPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.parquet.format.RowGroup;
import warpbridge.job.read.rows.Rows;
import warpbridge.job.read.table.Batch;
import warpbridge.job.read.table.Selection;

/**
 * Reads the selected columns of one row group in bounded memory. Each column keeps its current page while those fit a
 * budget. The others fetch theirs again for each stretch of rows, and the stretches then grow to make that rare.
 */
final class RowGroupReader implements AutoCloseable {
    /** Pages and rows may each take this share of the heap, over all threads. G1 can double the size of a page's array. */
    private static final double HEAP_SHARE = 1.0 / 7;

    /** Enough for a page's header, or for several small pages in one request. */
    private static final int READ_AHEAD = 1 << 16;

    private static final AtomicInteger OPEN = new AtomicInteger();

    private final Selection selection;
    private final StoredColumns stored;
    private final String label;
    private final LongPredicate deleted;
    private final List<Column> columns = new ArrayList<>();
    private final long end;
    private long next;
    private boolean crowded;

    /** A leaf, with the places in the selection that it fills. */
    private record Column(LeafReader reader, int elements, List<Integer> slots) {}

    /** An open file. {@code deleted} is null if every row is live. */
    record Source(Footer footer, SeekableByteChannel channel, PageBodies bodies, LongPredicate deleted, String label) {
        Pages pages(RowGroup group, int leaf) {
            return new Pages(
                    footer.leaves().get(leaf),
                    group.getColumns().get(leaf).getMeta_data(),
                    channel,
                    bodies,
                    READ_AHEAD);
        }
    }

    RowGroupReader(Source source, int group, long firstRow, long rows, Selection selection, StoredColumns stored) {
        this.selection = selection;
        this.stored = stored;
        label = source.label;
        deleted = source.deleted;
        next = firstRow;
        end = firstRow + rows;
        IntStream.range(0, rows == 0 ? 0 : selection.size())
                .filter(slot -> stored.leaves()[slot] >= 0)
                .boxed()
                .collect(Collectors.groupingBy(slot -> stored.leaves()[slot], TreeMap::new, Collectors.toList()))
                .forEach((leaf, slots) -> {
                    int[] shape = stored.shape(leaf);
                    Pages pages = source.pages(source.footer.groups().get(group), leaf);
                    int elements = Arrays.stream(shape).reduce(1, Math::multiplyExact);
                    columns.add(new Column(new LeafReader(shape, pages, firstRow + 1), elements, slots));
                });
        OPEN.incrementAndGet();
    }

    boolean hasNext() {
        return next < end;
    }

    /** This reader's share of the heap, for now. */
    long budget() {
        return (long) (Runtime.getRuntime().maxMemory() * HEAP_SHARE / OPEN.get());
    }

    /** The next stretch of live rows, after any runs that are passed. The columns of the partition are left at zero. */
    List<Batch> next(long budget, IntPredicate passes) throws IOException {
        int size = Rows.batchSize(selection.size());
        long count = crowded ? Math.max(1, budget / Double.BYTES / size / (selection.size() + 1)) : 1;
        List<Batch> batches = new ArrayList<>();
        while (batches.size() < count && hasNext()) {
            long[] numbers = liveNumbers((int) Math.min(size, end - next));
            if (numbers.length > 0 && !(batches.isEmpty() && passes.test(numbers.length))) {
                batches.add(new Batch(0, new double[selection.size()][numbers.length], label, numbers));
            }
        }
        long held = 0;
        crowded = false;
        for (Column column : columns) {
            for (Batch batch : batches) {
                fill(column, batch);
            }
            Pages pages = column.reader.pages();
            if (held + pages.heldBytes() > budget) {
                pages.release();
                crowded = true;
            }
            held += pages.heldBytes();
        }
        return batches;
    }

    /** Rows are numbered from 1. */
    private long[] liveNumbers(int rows) {
        long first = next + 1;
        next += rows;
        long[] numbers = new long[rows];
        for (int i = 0; i < rows; i++) {
            numbers[i] = first + i;
        }
        return deleted == null
                ? numbers
                : Arrays.stream(numbers)
                        .filter(number -> !deleted.test(number - 1))
                        .toArray();
    }

    private void fill(Column column, Batch batch) throws IOException {
        double[][] targets = new double[column.elements][];
        column.slots.forEach(slot -> targets[stored.elements()[slot]] = batch.columns()[slot]);
        column.reader.read(
                targets,
                label,
                batch.numbers(),
                column.slots.contains(selection.labels()),
                column.slots.stream().anyMatch(slot -> slot == selection.optional() || slot >= selection.firstGap()));
    }

    @Override
    public void close() {
        OPEN.decrementAndGet();
    }
}
