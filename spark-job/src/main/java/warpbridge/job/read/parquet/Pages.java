package warpbridge.job.read.parquet;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteOrder;
import java.util.BitSet;
import java.util.function.DoubleSupplier;
import java.util.function.IntSupplier;
import org.apache.parquet.bytes.ByteBufferInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.bytes.BytesUtils;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Dictionary;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.ValuesType;
import org.apache.parquet.column.page.DataPage;
import org.apache.parquet.column.page.DataPageV1;
import org.apache.parquet.column.page.DataPageV2;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.column.values.ValuesReader;
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridDecoder;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import warpbridge.job.read.rows.ChainLabels;

/**
 * Decodes a stored column a page at a time, into arrays. The library's own column reader makes several virtual calls
 * for each value, which costs more than all the rest of reading. Text becomes chain labels.
 */
final class Pages {
    private final ColumnDescriptor column;
    private final PageReader source;
    private final PrimitiveTypeName type;
    private final Integer scale;
    private final Dictionary dictionary;
    private double[] values = new double[0];
    private int[] repetitions = new int[0];
    private final BitSet missing = new BitSet();
    private int size;

    Pages(ColumnDescriptor column, PageReader source) throws IOException {
        this.column = column;
        this.source = source;
        type = column.getPrimitiveType().getPrimitiveTypeName();
        scale = column.getPrimitiveType().getLogicalTypeAnnotation() instanceof DecimalLogicalTypeAnnotation decimal
                ? decimal.getScale()
                : null;
        DictionaryPage words = source.readDictionaryPage();
        dictionary = words == null ? null : words.getEncoding().initDictionary(column, words);
    }

    boolean holdsText() {
        return scale == null && !type.javaType.isPrimitive();
    }

    int size() {
        return size;
    }

    /** NaN where a value is missing. */
    double[] values() {
        return values;
    }

    /** The depth of the list that a value continues, or 0 if it starts a row. Only for a column of lists. */
    int repetition(int index) {
        return repetitions[index];
    }

    /** The first null or empty list at or after an index, or the page's size. */
    int nextMissing(int from) {
        int index = missing.nextSetBit(from);
        return index < 0 ? size : index;
    }

    /** Moves to the next page, if there is one. */
    boolean advance() throws IOException {
        DataPage page = source.readPage();
        if (page == null) {
            return false;
        }
        size = page.getValueCount();
        if (size > values.length) {
            values = new double[size];
            repetitions = new int[column.getMaxRepetitionLevel() > 0 ? size : 0];
        }
        if (page instanceof DataPageV1 old) {
            ByteBufferInputStream in = old.getBytes().toInputStream();
            IntSupplier repeated = levels(old.getRlEncoding(), ValuesType.REPETITION_LEVEL, in);
            readLevels(repeated, levels(old.getDlEncoding(), ValuesType.DEFINITION_LEVEL, in));
            readValues(old.getValueEncoding(), in);
        } else {
            DataPageV2 modern = (DataPageV2) page;
            readLevels(
                    levels(modern.getRepetitionLevels(), column.getMaxRepetitionLevel()),
                    levels(modern.getDefinitionLevels(), column.getMaxDefinitionLevel()));
            readValues(modern.getDataEncoding(), modern.getData().toInputStream());
        }
        return true;
    }

    private IntSupplier levels(Encoding encoding, ValuesType kind, ByteBufferInputStream in) throws IOException {
        ValuesReader reader = encoding.getValuesReader(column, kind);
        reader.initFromPage(size, in);
        return reader::readInteger;
    }

    private static IntSupplier levels(BytesInput bytes, int largest) throws IOException {
        RunLengthBitPackingHybridDecoder decoder =
                new RunLengthBitPackingHybridDecoder(BytesUtils.getWidthFromMaxInt(largest), bytes.toInputStream());
        return () -> {
            try {
                return decoder.readInt();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        };
    }

    private void readLevels(IntSupplier repeated, IntSupplier defined) {
        for (int i = 0; i < Math.min(size, repetitions.length); i++) {
            repetitions[i] = repeated.getAsInt();
        }
        missing.clear();
        int present = column.getMaxDefinitionLevel();
        for (int i = 0; i < size && present > 0; i++) {
            if (defined.getAsInt() != present) {
                missing.set(i);
            }
        }
    }

    private void readValues(Encoding encoding, ByteBufferInputStream in) throws IOException {
        if (encoding == Encoding.PLAIN && type == PrimitiveTypeName.DOUBLE && missing.isEmpty()) {
            in.slice(size * Double.BYTES)
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .asDoubleBuffer()
                    .get(values, 0, size);
            return;
        }
        ValuesReader reader = encoding.usesDictionary()
                ? encoding.getDictionaryBasedValuesReader(column, ValuesType.VALUES, dictionary)
                : encoding.getValuesReader(column, ValuesType.VALUES);
        reader.initFromPage(size, in);
        DoubleSupplier next = numbers(reader);
        for (int i = 0; i < size; i++) {
            values[i] = missing.get(i) ? Double.NaN : next.getAsDouble();
        }
    }

    private DoubleSupplier numbers(ValuesReader reader) {
        return switch (type) {
            case DOUBLE -> reader::readDouble;
            case FLOAT -> reader::readFloat;
            case BOOLEAN -> () -> reader.readBoolean() ? 1 : 0;
            case INT32 -> () -> scaled(reader.readInteger());
            case INT64 -> () -> scaled(reader.readLong());
            default ->
                scale == null
                        ? () -> ChainLabels.ofName(reader.readBytes().toStringUsingUTF8())
                        : () -> new BigDecimal(new BigInteger(reader.readBytes().getBytes()), scale).doubleValue();
        };
    }

    private double scaled(long whole) {
        return scale == null ? whole : BigDecimal.valueOf(whole, scale).doubleValue();
    }
}
