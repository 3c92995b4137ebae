package warpbridge.job.read.parquet;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReaderImpl;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.io.api.PrimitiveConverter;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import warpbridge.job.read.rows.ChainLabels;
import warpbridge.job.read.rows.RowFault;
import warpbridge.job.read.table.Table;

/** Reads one stored column of a row group: a number in each row, or nested lists of one shape. */
final class LeafReader {
    private final ColumnDescriptor column;
    private final ColumnReader reader;
    private final PrimitiveTypeName type;
    private final int defined;
    private final Integer scale;
    private long left;

    LeafReader(ColumnDescriptor column, PageReadStore group) {
        this.column = column;
        PageReader pages = group.getPageReader(column);
        left = pages.getTotalValueCount();
        reader = new ColumnReaderImpl(column, pages, new PrimitiveConverter() {}, null);
        type = column.getPrimitiveType().getPrimitiveTypeName();
        defined = column.getMaxDefinitionLevel();
        scale = column.getPrimitiveType().getLogicalTypeAnnotation()
                        instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation decimal
                ? decimal.getScale()
                : null;
    }

    /** The shape of the next row, which it passes over. A value's repetition level names the list that it continues. */
    int[] shape(String place) {
        int[] shape = new int[column.getMaxRepetitionLevel()];
        Arrays.fill(shape, 1);
        int outermost = shape.length;
        long count = 1;
        for (pass(); left > 0 && reader.getCurrentRepetitionLevel() > 0; pass()) {
            int level = reader.getCurrentRepetitionLevel();
            outermost = Math.min(outermost, level);
            shape[level - 1] += level == outermost ? 1 : 0;
            Table.checkWidth(place, ++count);
        }
        return shape;
    }

    /**
     * Fills the arrays with the next rows.
     *
     * @param targets for each element its array, or null if it is not needed
     */
    void read(
            ParquetSlice.Leaf leaf,
            double[][] targets,
            String label,
            long[] numbers,
            boolean labels,
            boolean optional) {
        int[] levels = levels(leaf.shape());
        boolean lists = leaf.shape().length > 0;
        for (int row = 0; row < numbers.length; row++) {
            for (int element = 0; element < levels.length; element++) {
                if (left == 0 || lists && reader.getCurrentRepetitionLevel() != levels[element]) {
                    throw ragged(leaf, label, numbers[row]);
                } else if (targets[element] == null) {
                    pass();
                    continue;
                } else if (reader.getCurrentDefinitionLevel() == defined) {
                    targets[element][row] = value(labels, optional, leaf, label, numbers[row]);
                } else if (optional) {
                    targets[element][row] = Double.NaN;
                } else {
                    throw new RowFault(
                            label,
                            numbers[row],
                            "the value of " + leaf.name() + " is null or empty",
                            "Fill it in, or remove the row.");
                }
                reader.consume();
                left--;
            }
            if (lists && left > 0 && reader.getCurrentRepetitionLevel() > 0) {
                throw ragged(leaf, label, numbers[row]);
            }
        }
    }

    private static RowFault ragged(ParquetSlice.Leaf leaf, String label, long number) {
        return new RowFault(
                label,
                number,
                leaf.name() + " is null or differs from the shape " + Arrays.toString(leaf.shape())
                        + " that it has in the first row",
                "Give it the same size in every row.");
    }

    private static int[] levels(int[] shape) {
        int[] levels = new int[Arrays.stream(shape).reduce(1, Math::multiplyExact)];
        for (int element = 1; element < levels.length; element++) {
            int axis = shape.length - 1;
            for (int rest = element; rest % shape[axis] == 0; axis--) {
                rest /= shape[axis];
            }
            levels[element] = axis + 1;
        }
        return levels;
    }

    private void pass() {
        if (reader.getCurrentDefinitionLevel() == defined) {
            reader.skip();
        }
        reader.consume();
        left--;
    }

    private double value(boolean labels, boolean optional, ParquetSlice.Leaf leaf, String label, long number) {
        if (type == PrimitiveTypeName.DOUBLE) {
            return reader.getDouble();
        } else if (type == PrimitiveTypeName.FLOAT) {
            return reader.getFloat();
        } else if (type == PrimitiveTypeName.BOOLEAN) {
            return reader.getBoolean() ? 1 : 0;
        } else if (type == PrimitiveTypeName.INT32 || type == PrimitiveTypeName.INT64) {
            long whole = type == PrimitiveTypeName.INT32 ? reader.getInteger() : reader.getLong();
            return scale == null ? whole : BigDecimal.valueOf(whole, scale).doubleValue();
        } else if (scale != null) {
            return new BigDecimal(new BigInteger(reader.getBinary().getBytes()), scale).doubleValue();
        } else if (labels) {
            return ChainLabels.ofName(reader.getBinary().toStringUsingUTF8());
        } else if (optional) {
            reader.skip();
            return Double.NaN;
        }
        throw new RowFault(
                label,
                number,
                "the column " + leaf.name() + " holds text or bytes, not numbers",
                "Cast it to double before writing.");
    }
}
