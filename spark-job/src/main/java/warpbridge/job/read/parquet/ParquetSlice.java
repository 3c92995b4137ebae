package warpbridge.job.read.parquet;

import java.io.IOException;
import java.nio.channels.SeekableByteChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import warpbridge.job.read.rows.ChainLabels;
import warpbridge.job.read.table.Batch;
import warpbridge.job.read.table.BinaryLibraryCalls;
import warpbridge.job.read.table.Selection;
import warpbridge.job.read.table.Slice;
import warpbridge.job.text.InputFile;
import warpbridge.job.text.TableEntry;

/**
 * Consecutive row groups of a Parquet file. Only the selected columns are fetched, and none to count the rows.
 *
 * @param sizes the rows of each group
 */
record ParquetSlice(InputFile file, StoredColumns stored, int firstGroup, long firstRow, long[] sizes)
        implements Slice {
    @Override
    public long read(Selection selection, Consumer<Batch> action) throws IOException {
        return read(selection, rows -> false, action);
    }

    @Override
    public long read(Selection selection, IntPredicate passes, Consumer<Batch> action) throws IOException {
        boolean fetches = Arrays.stream(stored.leaves(), 0, selection.size()).anyMatch(leaf -> leaf >= 0);
        TableEntry.DeletedRows deleted = file.tableEntry().deleted();
        try (SeekableByteChannel channel = fetches ? file.channel() : null;
                PageBodies bodies = new PageBodies()) {
            RowGroupReader.Source source = new RowGroupReader.Source(
                    fetches ? call(() -> Footer.read(file, channel)) : null,
                    channel,
                    bodies,
                    deleted == null ? null : call(deleted::load),
                    file.name() + ", row ");
            long done = firstRow;
            for (int group = 0; group < sizes.length; done += sizes[group++]) {
                int index = group;
                long first = done;
                try (RowGroupReader reader = call(
                        () -> new RowGroupReader(source, firstGroup + index, first, sizes[index], selection, stored))) {
                    while (reader.hasNext()) {
                        call(() -> reader.next(reader.budget(), passes))
                                .forEach(batch -> action.accept(withPartition(batch, selection)));
                    }
                }
            }
        }
        return 0;
    }

    private <T> T call(BinaryLibraryCalls.Call<T> call) {
        return BinaryLibraryCalls.call(file, Footer.FORMAT, call);
    }

    private Batch withPartition(Batch batch, Selection selection) {
        for (int slot = 0; slot < selection.size(); slot++) {
            if (stored.leaves()[slot] < 0) {
                String text = new ArrayList<>(file.tableEntry().partition().values()).get(-1 - stored.leaves()[slot]);
                Arrays.fill(batch.columns()[slot], number(text, slot == selection.labels()));
            }
        }
        return batch;
    }

    private static double number(String text, boolean label) {
        if (text == null || text.isEmpty()) {
            return Double.NaN;
        } else if (text.matches("[-+]?\\d+(\\.\\d*)?([eE][-+]?\\d+)?")) {
            return Double.parseDouble(text);
        }
        return label ? ChainLabels.ofName(text) : Double.NaN;
    }
}
