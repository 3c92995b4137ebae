package warpbridge.job.read.parquet;

import java.io.IOException;
import java.nio.channels.SeekableByteChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.LongPredicate;
import java.util.stream.LongStream;
import org.apache.parquet.format.RowGroup;
import warpbridge.job.read.table.BinaryLibraryCalls;
import warpbridge.job.read.table.ColumnName;
import warpbridge.job.read.table.NotDraws;
import warpbridge.job.read.table.RunMetadata;
import warpbridge.job.read.table.Selection;
import warpbridge.job.read.table.Slice;
import warpbridge.job.read.table.Table;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.job.text.InputFile;

/** A Parquet file as a table. A column of lists becomes a column for each element, as its first row has them. */
public final class ParquetTables {
    /** Runs of one value shrink without limit, but draws do not repeat like that. */
    private static final int MAX_ROWS_PER_BYTE = 10_000;

    private final InputFile file;
    private final List<String> names = new ArrayList<>();
    private final List<Integer> leaves = new ArrayList<>();
    private final List<Integer> elements = new ArrayList<>();
    private final Map<Integer, List<Integer>> shapes = new HashMap<>();
    private final long[] rows;
    private final long[] bytes;

    private ParquetTables(InputFile file, RowGroupReader.Source source, WantedVariables sought) throws IOException {
        this.file = file;
        List<RowGroup> groups = source.footer().groups();
        rows = groups.stream().mapToLong(RowGroup::getNum_rows).toArray();
        bytes = groups.stream()
                .mapToLong(group -> group.getColumns().stream()
                        .mapToLong(chunk ->
                                chunk.isSetMeta_data() ? chunk.getMeta_data().getTotal_compressed_size() : 0)
                        .sum())
                .toArray();
        if (Arrays.stream(rows).anyMatch(count -> count < 0 || count / MAX_ROWS_PER_BYTE > file.size())) {
            throw new IOException("a row group claims more rows than the file can hold");
        }
        List<String> partition = List.copyOf(file.tableEntry().partition().keySet());
        for (int i = 0; i < partition.size(); i++) {
            add(-1 - i, List.of(partition.get(i)));
        }
        for (int index = 0; index < source.footer().leaves().size(); index++) {
            Footer.Leaf leaf = source.footer().leaves().get(index);
            if (leaf.name() == null || partition.contains(leaf.name())) {
                continue;
            } else if (leaf.repetitions() == 0) {
                add(index, List.of(leaf.name()));
            } else if (sought.resembles(leaf.name()) || sought.isSurvey()) {
                int[] shape = shape(source, index, sought);
                Table.checkWidth(
                        file.name(),
                        names.size()
                                + (long) Arrays.stream(shape)
                                        .asDoubleStream()
                                        .reduce(1, (left, right) -> Math.min(left * right, 1e12)));
                shapes.put(index, Arrays.stream(shape).boxed().toList());
                add(index, ColumnName.elements(leaf.name(), shape));
            } else {
                add(index, List.of(leaf.name() + "[...]"));
            }
        }
    }

    public static Table open(InputFile file, WantedVariables sought) throws IOException {
        try (SeekableByteChannel channel = file.channel();
                PageBodies bodies = new PageBodies()) {
            ParquetTables table = BinaryLibraryCalls.call(file, Footer.FORMAT, () -> {
                Footer footer = Footer.read(file, channel);
                return new ParquetTables(file, new RowGroupReader.Source(footer, channel, bodies, null, ""), sought);
            });
            if (table.names.stream().noneMatch(sought::resembles)) {
                throw NotDraws.lacking(file.name(), sought, table.names);
            }
            return new Table(Footer.FORMAT, table.names, RunMetadata.UNKNOWN, table::slices);
        }
    }

    private int[] shape(RowGroupReader.Source source, int index, WantedVariables sought) throws IOException {
        Footer.Leaf leaf = source.footer().leaves().get(index);
        LongPredicate deleted = file.tableEntry().deleted() == null
                ? row -> false
                : file.tableEntry().deleted().load();
        long first = 0;
        for (int group = 0; group < rows.length; first += rows[group++]) {
            OptionalLong live = LongStream.range(first, first + rows[group])
                    .filter(deleted.negate())
                    .findFirst();
            if (live.isPresent()) {
                Pages pages = source.pages(source.footer().groups().get(group), index);
                return new LeafReader(new int[leaf.repetitions()], pages, first).shape(file.name(), live.getAsLong());
            }
        }
        return sought.variable(leaf.name()).stream()
                .flatMap(variable -> variable.shape().stream())
                .mapToInt(length -> length)
                .toArray();
    }

    private void add(int leaf, List<String> elementNames) {
        for (int element = 0; element < elementNames.size(); element++) {
            names.add(elementNames.get(element));
            leaves.add(leaf);
            elements.add(element);
        }
    }

    private List<Slice> slices(Selection selection, long splitBytes) {
        StoredColumns stored = new StoredColumns(
                        Arrays.stream(selection.columns()).map(leaves::get).toArray(),
                        Arrays.stream(selection.columns()).map(elements::get).toArray(),
                        shapes)
                .shared();
        List<Slice> slices = new ArrayList<>();
        long firstRow = 0;
        for (int from = 0; from < rows.length; ) {
            int to = from + 1;
            for (long size = bytes[from]; to < rows.length && size + bytes[to] <= splitBytes; to++) {
                size += bytes[to];
            }
            long[] sizes = Arrays.copyOfRange(rows, from, to);
            slices.add(new ParquetSlice(file, stored, from, firstRow, sizes));
            firstRow += Arrays.stream(sizes).sum();
            from = to;
        }
        return slices;
    }
}
