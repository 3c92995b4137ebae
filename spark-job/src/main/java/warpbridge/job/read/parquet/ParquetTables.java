package warpbridge.job.read.parquet;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import warpbridge.job.read.parquet.ParquetSlice.Leaf;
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
    private final List<Leaf> leaves = new ArrayList<>();
    private final List<Integer> elements = new ArrayList<>();
    private final long[] rows;
    private final long[] bytes;

    private ParquetTables(InputFile file, ParquetFileReader reader, WantedVariables sought) throws IOException {
        this.file = file;
        rows = reader.getRowGroups().stream()
                .mapToLong(BlockMetaData::getRowCount)
                .toArray();
        bytes = reader.getRowGroups().stream()
                .mapToLong(BlockMetaData::getCompressedSize)
                .toArray();
        if (Arrays.stream(rows).anyMatch(count -> count < 0 || count / MAX_ROWS_PER_BYTE > file.size())) {
            throw new IOException("a row group claims more rows than the file can hold");
        }
        MessageType schema = reader.getFileMetaData().getSchema();
        for (ColumnDescriptor column : schema.getColumns()) {
            String name = name(schema, column.getPath());
            if (column.getMaxRepetitionLevel() == 0) {
                add(new Leaf(name, column.getPath(), new int[0]), List.of(name));
            } else if (sought.resembles(name)) {
                int[] shape = shape(
                        reader, new Leaf(name, column.getPath(), new int[column.getMaxRepetitionLevel()]), sought);
                Table.checkWidth(
                        file.name(),
                        names.size()
                                + (long) Arrays.stream(shape)
                                        .asDoubleStream()
                                        .reduce(1, (left, right) -> Math.min(left * right, 1e12)));
                add(new Leaf(name, column.getPath(), shape), ColumnName.elements(name, shape));
            } else {
                add(null, List.of(name + "[...]"));
            }
        }
    }

    public static Table open(InputFile file, WantedVariables sought) throws IOException {
        try (ParquetFileReader reader = new ParquetInput(file).reader()) {
            ParquetTables table =
                    BinaryLibraryCalls.call(file, ParquetInput.FORMAT, () -> new ParquetTables(file, reader, sought));
            if (table.names.stream().noneMatch(sought::resembles)) {
                throw NotDraws.lacking(file.name(), sought, table.names);
            }
            return new Table(ParquetInput.FORMAT, table.names, RunMetadata.UNKNOWN, table::slices);
        }
    }

    /** A field that holds one stored column names it, and so does one of Spark's dense vectors. */
    private static String name(MessageType schema, String[] path) {
        Type field = schema.getType(path[0]);
        boolean vector =
                !field.isPrimitive() && field.asGroupType().containsField("indices") && path[1].equals("values");
        return field.isPrimitive() || field.asGroupType().getFieldCount() == 1 || vector
                ? path[0]
                : path[0] + "." + path[1];
    }

    private int[] shape(ParquetFileReader reader, Leaf leaf, WantedVariables sought) throws IOException {
        for (int group = 0; group < rows.length; group++) {
            if (rows[group] > 0) {
                return ParquetSlice.readers(reader, group, List.of(leaf))
                        .get(leaf)
                        .shape(file.name());
            }
        }
        return sought.variable(leaf.name()).stream()
                .flatMap(variable -> variable.shape().stream())
                .mapToInt(length -> length)
                .toArray();
    }

    private void add(Leaf leaf, List<String> elementNames) {
        for (int element = 0; element < elementNames.size(); element++) {
            names.add(elementNames.get(element));
            leaves.add(leaf);
            elements.add(element);
        }
    }

    private List<Slice> slices(Selection selection, long splitBytes) {
        Leaf[] needed = Arrays.stream(selection.columns()).mapToObj(leaves::get).toArray(Leaf[]::new);
        int[] places = Arrays.stream(selection.columns()).map(elements::get).toArray();
        List<Slice> slices = new ArrayList<>();
        long firstRow = 0;
        for (int from = 0; from < rows.length; ) {
            int to = from + 1;
            for (long size = bytes[from]; to < rows.length && size + bytes[to] <= splitBytes; to++) {
                size += bytes[to];
            }
            long[] sizes = Arrays.copyOfRange(rows, from, to);
            slices.add(new ParquetSlice(file, needed, places, from, firstRow, sizes));
            firstRow += Arrays.stream(sizes).sum();
            from = to;
        }
        return slices;
    }
}
