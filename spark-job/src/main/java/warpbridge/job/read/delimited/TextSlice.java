package warpbridge.job.read.delimited;

import java.io.EOFException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import warpbridge.job.read.rows.RowFault;
import warpbridge.job.read.rows.Rows;
import warpbridge.job.read.table.Batch;
import warpbridge.job.read.table.Selection;
import warpbridge.job.read.table.Slice;
import warpbridge.job.read.table.Table;
import warpbridge.job.text.DecodedContent;
import warpbridge.job.text.Lines;

/**
 * The rows of a text table whose first bytes lie in a range.
 *
 * @param from 0 for the first slice, which passes over the header
 * @param headerLines the lines before the first row
 * @param endsRows whether the file's writer ends every row, so that a row without a line end has been cut
 */
record TextSlice(DecodedContent content, Dialect dialect, long from, long to, long headerLines, boolean endsRows)
        implements Slice {
    /** The slices of a table whose rows start at the given line and offset. */
    static Table.Slicer slicer(DecodedContent content, Dialect dialect, Head.Line firstRow, boolean endsRows) {
        long headerLines = firstRow.number() - 1;
        long start = firstRow.offset();
        return (selection, bytes) -> {
            long count = content.seekable() ? Math.max(1, (content.file().size() - start + bytes / 2) / bytes) : 1;
            List<Slice> slices = new ArrayList<>();
            for (long i = 0; i < count; i++) {
                long to = i == count - 1 ? Long.MAX_VALUE : start + (i + 1) * bytes;
                slices.add(new TextSlice(content, dialect, i == 0 ? 0 : start + i * bytes, to, headerLines, endsRows));
            }
            return slices;
        };
    }

    @Override
    public long read(Selection selection, Consumer<Batch> action) throws IOException {
        return read(selection, rows -> false, action);
    }

    @Override
    public long read(Selection selection, IntPredicate passes, Consumer<Batch> action) throws IOException {
        String label = content.file().name() + ", line ";
        try (Lines lines = from == 0 ? new Lines(content) : Lines.from(content, from)) {
            try {
                while (from == 0 && lines.number() < headerLines) {
                    if (!lines.advance()) {
                        throw new EOFException();
                    }
                }
                RowParser parser = new RowParser(dialect, selection, label);
                // Small batches come first, so that ten thousand short files do not each fill a large one.
                int size = Rows.batchSize(selection.size());
                for (int capacity = Math.min(size, 1024);
                        passes.test(capacity)
                                ? pass(lines, capacity)
                                : readBatch(lines, parser, selection.size(), capacity, label, action); ) {
                    capacity = size;
                }
                return lines.number();
            } catch (Lines.TooLong e) {
                throw new RowFault(label, lines.number() + 1, e.getMessage(), Head.LONG_LINE_REMEDY);
            } catch (EOFException e) {
                throw new RowFault(label, lines.number() + 1, "the file is cut short", "Copy or write it again.");
            }
        }
    }

    @Override
    public Slice leading(long bytes) {
        return content.seekable() ? this : new TextSlice(content, dialect, 0, bytes, headerLines, endsRows);
    }

    /** Counts off rows, and returns whether more may follow. */
    private boolean pass(Lines lines, int count) throws IOException {
        int rows = 0;
        while (rows < count && lines.nextOffset() < to && lines.advance()) {
            rows += LineKind.of(lines.buffer(), lines.start(), lines.end()) == LineKind.ROW ? 1 : 0;
        }
        return rows == count;
    }

    /** Returns whether more rows may follow. */
    private boolean readBatch(
            Lines lines, RowParser parser, int width, int capacity, String label, Consumer<Batch> action)
            throws IOException {
        double[][] columns = new double[width][capacity];
        long[] numbers = new long[capacity];
        int rows = 0;
        while (rows < capacity && lines.nextOffset() < to && lines.advance()) {
            if (LineKind.of(lines.buffer(), lines.start(), lines.end()) == LineKind.ROW) {
                if (endsRows && !lines.ended()) {
                    throw new RowFault(
                            label,
                            lines.number(),
                            "the file is cut short in the middle of this row",
                            "Let the sampler finish, copy the file again, or remove the row.");
                } else if (width > 0 || !lines.ended()) {
                    parser.parse(lines, columns, rows);
                }
                numbers[rows++] = lines.number();
            }
        }
        if (rows < capacity) {
            for (int c = 0; c < width; c++) {
                columns[c] = Arrays.copyOf(columns[c], rows);
            }
            numbers = Arrays.copyOf(numbers, rows);
        }
        if (rows > 0) {
            action.accept(new Batch(0, columns, label, numbers));
        }
        return rows == capacity;
    }
}
