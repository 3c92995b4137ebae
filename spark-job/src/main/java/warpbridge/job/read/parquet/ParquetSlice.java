package warpbridge.job.read.parquet;

import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import warpbridge.job.read.rows.Rows;
import warpbridge.job.read.table.Batch;
import warpbridge.job.read.table.BinaryLibraryCalls;
import warpbridge.job.read.table.Selection;
import warpbridge.job.read.table.Slice;
import warpbridge.job.text.InputFile;

/**
 * Consecutive row groups of a Parquet file. Only the selected columns are fetched, and none to count the rows.
 *
 * @param leaves for each selected column, where it is stored
 * @param elements for each selected column, its place within a row's lists
 * @param sizes the rows of each group
 */
record ParquetSlice(InputFile file, Leaf[] leaves, int[] elements, int firstGroup, long firstRow, long[] sizes)
        implements Slice {
    /** A stored column. Its shape is empty unless it holds lists. */
    record Leaf(String name, String[] path, int[] shape) implements Serializable {}

    @Override
    public long read(Selection selection, Consumer<Batch> action) throws IOException {
        Map<Leaf, List<Integer>> slots = IntStream.range(0, selection.size())
                .boxed()
                .collect(Collectors.groupingBy(slot -> leaves[slot], LinkedHashMap::new, Collectors.toList()));
        String label = file.name() + ", row ";
        int size = Rows.batchSize(selection.size());
        try (ParquetFileReader reader = slots.isEmpty() ? null : new ParquetInput(file).reader()) {
            long done = firstRow;
            for (int group = 0; group < sizes.length; group++) {
                Map<Leaf, LeafReader> readers = reader == null || sizes[group] == 0
                        ? Map.of()
                        : open(reader, firstGroup + group, slots.keySet());
                for (long left = sizes[group]; left > 0; left -= size) {
                    long first = done + 1;
                    long[] numbers = new long[(int) Math.min(size, left)];
                    Arrays.setAll(numbers, i -> first + i);
                    double[][] columns = new double[selection.size()][numbers.length];
                    BinaryLibraryCalls.call(file, ParquetInput.FORMAT, () -> {
                        for (Map.Entry<Leaf, List<Integer>> entry : slots.entrySet()) {
                            Leaf leaf = entry.getKey();
                            List<Integer> own = entry.getValue();
                            double[][] targets =
                                    new double[Arrays.stream(leaf.shape()).reduce(1, Math::multiplyExact)][];
                            own.forEach(slot -> targets[elements[slot]] = columns[slot]);
                            readers.get(leaf)
                                    .read(
                                            targets,
                                            label,
                                            numbers,
                                            own.contains(selection.labels()),
                                            own.contains(selection.optional()));
                        }
                        return null;
                    });
                    action.accept(new Batch(0, columns, label, numbers));
                    done += numbers.length;
                }
            }
        }
        return 0;
    }

    private Map<Leaf, LeafReader> open(ParquetFileReader reader, int group, Set<Leaf> needed) {
        return BinaryLibraryCalls.call(file, ParquetInput.FORMAT, () -> readers(reader, group, needed));
    }

    static Map<Leaf, LeafReader> readers(ParquetFileReader reader, int group, Collection<Leaf> needed)
            throws IOException {
        MessageType schema = reader.getFileMetaData().getSchema();
        List<Type> fields = needed.stream()
                .map(leaf -> leaf.path()[0])
                .distinct()
                .map(schema::getType)
                .toList();
        reader.setRequestedSchema(new MessageType(schema.getName(), fields));
        PageReadStore pages = reader.readRowGroup(group);
        Map<Leaf, LeafReader> readers = new HashMap<>();
        for (Leaf leaf : needed) {
            ColumnDescriptor column = schema.getColumnDescription(leaf.path());
            readers.put(leaf, new LeafReader(leaf, new Pages(column, pages.getPageReader(column))));
        }
        return readers;
    }
}
