package warpbridge.job.read.parquet;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.SeekableByteChannel;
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
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.values.ValuesReader;
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridDecoder;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.Util;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import warpbridge.job.read.rows.ChainLabels;

/**
 * Fetches and decodes a column chunk a page at a time, into arrays. The library's own reader holds a whole row group,
 * and makes several virtual calls for each value, which costs more than all the rest of reading. Text becomes chain
 * labels.
 */
final class Pages {
    private final Footer.Leaf leaf;
    private final ColumnDescriptor column;
    private final ColumnMetaData chunk;
    private final ChunkBytes in;
    private final PageBodies bodies;
    private final PrimitiveTypeName type;
    private final Integer scale;
    private final long first;
    private final BitSet missing = new BitSet();
    private Dictionary dictionary;
    private double[] values = new double[0];
    private int[] repetitions = new int[0];
    private int size;
    private long valuesLeft;
    private long pageStart;
    private boolean released;

    Pages(Footer.Leaf leaf, ColumnMetaData chunk, SeekableByteChannel channel, PageBodies bodies, int readAhead) {
        this.leaf = leaf;
        this.chunk = chunk;
        this.bodies = bodies;
        column = leaf.descriptor();
        type = column.getPrimitiveType().getPrimitiveTypeName();
        scale = leaf.scale();
        long words = chunk.getDictionary_page_offset();
        long data = chunk.getData_page_offset();
        first = words > 0 && words < data ? words : data;
        in = new ChunkBytes(channel, first, first + chunk.getTotal_compressed_size(), readAhead);
        valuesLeft = chunk.getNum_values();
    }

    String name() {
        return leaf.name();
    }

    boolean holdsText() {
        return scale == null && !type.javaType.isPrimitive() && !leaf.isFloat16();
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

    /** About the memory that {@link #release} would free. */
    long heldBytes() {
        long words = dictionary == null ? 0 : dictionary.getMaxId() + 1;
        return in.heldBytes() + (values.length + words) * Double.BYTES + (long) repetitions.length * Integer.BYTES;
    }

    /** Lets go of the page, until {@link #restore} fetches it again. */
    void release() {
        released = size > 0;
        values = new double[0];
        repetitions = new int[0];
        dictionary = null;
        in.release();
    }

    void restore() throws IOException {
        if (released) {
            released = false;
            valuesLeft += size;
            in.seek(pageStart);
            advance();
        }
    }

    /** Jumps over the whole pages that hold up to this many values, and returns how many they held. {@link #advance} follows. */
    long skip(long most) throws IOException {
        long skipped = 0;
        while (valuesLeft > 0) {
            long start = in.position();
            PageHeader header = header();
            int count = count(header);
            if (count > most - skipped) {
                in.seek(start);
                break;
            }
            in.seek(in.position() + header.getCompressed_page_size());
            valuesLeft -= count;
            skipped += count;
        }
        return skipped;
    }

    private PageHeader header() throws IOException {
        PageHeader header = Util.readPageHeader(in);
        if (header.getCompressed_page_size() < 0) {
            throw new IOException("a page has a negative size");
        } else if (count(header) < 0 || count(header) > valuesLeft) {
            throw new IOException("a page claims more values than its column");
        }
        return header;
    }

    private static int count(PageHeader header) {
        if (header.isSetData_page_header()) {
            return header.getData_page_header().getNum_values();
        }
        return header.isSetData_page_header_v2()
                ? header.getData_page_header_v2().getNum_values()
                : 0;
    }

    /** Moves to the next page, if there is one. */
    boolean advance() throws IOException {
        while (valuesLeft > 0) {
            pageStart = in.position();
            PageHeader header = header();
            if (header.isSetData_page_header() || header.isSetData_page_header_v2()) {
                decode(header);
                valuesLeft -= size;
                return true;
            }
            in.seek(in.position() + header.getCompressed_page_size());
        }
        return false;
    }

    private void decode(PageHeader header) throws IOException {
        DataPageHeader old = header.getData_page_header();
        DataPageHeaderV2 modern = header.getData_page_header_v2();
        Encoding encoding = encoding(old == null ? modern.getEncoding() : old.getEncoding());
        // A writer gives a dictionary up when it grows, and never returns to it.
        dictionary = !encoding.usesDictionary() ? null : dictionary == null ? dictionary() : dictionary;
        size = count(header);
        if (size > values.length) {
            values = new double[size];
            repetitions = new int[leaf.repetitions() > 0 ? size : 0];
        }
        ByteBufferInputStream body = ByteBufferInputStream.wrap(bodies.read(in, header, chunk.getCodec()));
        if (old == null) {
            readRepetitions(levels(body.slice(modern.getRepetition_levels_byte_length()), leaf.repetitions()));
            readDefinitions(body.slice(modern.getDefinition_levels_byte_length()));
        } else {
            readRepetitions(levels(old.getRepetition_level_encoding(), ValuesType.REPETITION_LEVEL, body));
            if (leaf.definitions() > 0 && encoding(old.getDefinition_level_encoding()) == Encoding.RLE) {
                readDefinitions(body.slice(BytesUtils.readIntLittleEndian(body)));
            } else {
                readDefinitions(levels(old.getDefinition_level_encoding(), ValuesType.DEFINITION_LEVEL, body));
            }
        }
        readValues(encoding, body);
    }

    /** It is the chunk's first page. */
    private Dictionary dictionary() throws IOException {
        long back = in.position();
        in.seek(first);
        PageHeader header = Util.readPageHeader(in);
        ByteBuffer body = bodies.read(in, header, chunk.getCodec());
        in.seek(back);
        byte[] bytes = new byte[body.remaining()];
        body.get(bytes);
        Encoding encoding = encoding(header.getDictionary_page_header().getEncoding());
        int words = header.getDictionary_page_header().getNum_values();
        return encoding.initDictionary(column, new DictionaryPage(BytesInput.from(bytes), words, encoding));
    }

    private static Encoding encoding(org.apache.parquet.format.Encoding stored) {
        return Encoding.valueOf(stored.name());
    }

    private IntSupplier levels(org.apache.parquet.format.Encoding stored, ValuesType kind, ByteBufferInputStream body)
            throws IOException {
        ValuesReader reader = encoding(stored).getValuesReader(column, kind);
        reader.initFromPage(size, body);
        return reader::readInteger;
    }

    private static IntSupplier levels(ByteBuffer bytes, int largest) {
        RunLengthBitPackingHybridDecoder decoder = new RunLengthBitPackingHybridDecoder(
                BytesUtils.getWidthFromMaxInt(largest), ByteBufferInputStream.wrap(bytes));
        return () -> {
            try {
                return decoder.readInt();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        };
    }

    private void readRepetitions(IntSupplier repeated) {
        for (int i = 0; i < Math.min(size, repetitions.length); i++) {
            repetitions[i] = repeated.getAsInt();
        }
    }

    /** A page without nulls is one run: twice its length, and then the level. */
    private void readDefinitions(ByteBuffer runs) throws IOException {
        InputStream start = ByteBufferInputStream.wrap(runs.duplicate());
        if (runs.hasRemaining()
                && BytesUtils.readUnsignedVarInt(start) == 2L * size
                && start.read() == leaf.definitions()) {
            missing.clear();
        } else {
            readDefinitions(levels(runs, leaf.definitions()));
        }
    }

    private void readDefinitions(IntSupplier defined) {
        missing.clear();
        int present = leaf.definitions();
        for (int i = 0; i < size && present > 0; i++) {
            if (defined.getAsInt() != present) {
                missing.set(i);
            }
        }
    }

    private void readValues(Encoding encoding, ByteBufferInputStream body) throws IOException {
        if (encoding == Encoding.PLAIN && type == PrimitiveTypeName.DOUBLE && missing.isEmpty()) {
            body.slice(size * Double.BYTES)
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .asDoubleBuffer()
                    .get(values, 0, size);
            return;
        }
        ValuesReader reader = encoding.usesDictionary()
                ? encoding.getDictionaryBasedValuesReader(column, ValuesType.VALUES, dictionary)
                : encoding.getValuesReader(column, ValuesType.VALUES);
        reader.initFromPage(size, body);
        DoubleSupplier next = numbers(reader);
        for (int i = 0; i < size; i++) {
            values[i] = missing.get(i) ? Double.NaN : next.getAsDouble();
        }
    }

    private DoubleSupplier numbers(ValuesReader reader) {
        if (leaf.isFloat16()) {
            return () -> half(reader.readBytes().getBytes());
        }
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

    /** IEEE 754 binary16, low byte first: a sign, 5 bits of exponent with a bias of 15, and 10 of fraction. */
    private static double half(byte[] bytes) {
        int exponent = bytes[1] >> 2 & 31;
        int fraction = (bytes[1] & 3) << 8 | bytes[0] & 0xff;
        double size = exponent == 31
                ? fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN
                : Math.scalb((double) (exponent == 0 ? fraction : 1024 + fraction), Math.max(1, exponent) - 25);
        return bytes[1] < 0 ? -size : size;
    }

    private double scaled(long whole) {
        return scale == null ? whole : BigDecimal.valueOf(whole, scale).doubleValue();
    }
}
