package warpbridge.job.read.delimited;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import warpbridge.job.read.table.NotDraws;
import warpbridge.job.text.DecodedContent;
import warpbridge.job.text.Encodings;
import warpbridge.job.text.Lines;

/** The first lines of a text file, read only as far as they are asked for. */
final class Head implements Closeable {
    static final String LONG_LINE_REMEDY = "Check that this is a table, with a row on each line.";

    /** A header comes within this many rows that are not prose, and this many comments are kept. */
    private static final int MAX_LINES = 200;

    /** And within this many of any kind, which allows for a sampler's log above it. */
    private static final int MAX_PROSE = 20_000;

    private static final int MAX_COMMENT = 1 << 20;

    private final DecodedContent content;
    private final Lines lines;
    private final List<Line> rows = new ArrayList<>();
    private final List<Line> comments = new ArrayList<>();
    private Line lastComment;
    private long bytesKept;
    private int proseRows;
    private boolean done;

    /** @param above the nearest comment between this row and the one before, without its mark, or null */
    record Line(byte[] bytes, long number, long offset, Line above) {
        String text() {
            return Encodings.decode(bytes, 0, bytes.length);
        }

        List<String> cells(char separator) {
            return Dialect.cells(bytes, separator);
        }
    }

    Head(DecodedContent content) throws IOException {
        this.content = content;
        lines = new Lines(content);
    }

    DecodedContent content() {
        return content;
    }

    String place() {
        return content.file().name();
    }

    String place(Line line) {
        return place() + ", line " + line.number();
    }

    /** A line that is neither empty nor a comment, counting from 0; null past the end of the head. */
    Line row(int index) throws IOException {
        while (index >= rows.size() && !done) {
            readLine();
        }
        return index < rows.size() ? rows.get(index) : null;
    }

    /** The row with this index, or the end of the file if it has no such row. */
    Line rowOrEnd(int index) throws IOException {
        Line row = row(index);
        if (row != null) {
            return row;
        }
        Line last = rows.get(rows.size() - 1);
        return new Line(new byte[0], last.number() + 1, last.offset() + last.bytes().length, null);
    }

    /** The comments that have been passed, without their marks. */
    List<Line> comments() {
        return comments;
    }

    private void readLine() throws IOException {
        long offset = lines.nextOffset();
        try {
            done = !lines.advance();
        } catch (Lines.TooLong e) {
            throw new NotDraws(
                    NotDraws.Kind.OTHER, place() + ", line " + (lines.number() + 1), e.getMessage(), LONG_LINE_REMEDY);
        }
        LineKind kind = done ? LineKind.EMPTY : LineKind.of(lines.buffer(), lines.start(), lines.end());
        if (kind == LineKind.ROW) {
            rows.add(new Line(
                    Arrays.copyOfRange(lines.buffer(), lines.start(), lines.end()),
                    lines.number(),
                    offset,
                    lastComment));
            lastComment = null;
            bytesKept += lines.end() - lines.start();
            proseRows += isProse(rows.get(rows.size() - 1).bytes()) ? 1 : 0;
            done = rows.size() - proseRows == MAX_LINES
                    || proseRows == MAX_PROSE
                    || bytesKept > Lines.MAX_BYTES / 4 && rows.size() > 2;
        } else if (kind == LineKind.COMMENT && lines.end() - lines.start() < MAX_COMMENT) {
            int start = lines.start();
            while (lines.buffer()[start++] != '#') {
                // Padding, or the quote that a spreadsheet puts around a comment.
            }
            lastComment =
                    new Line(Arrays.copyOfRange(lines.buffer(), start, lines.end()), lines.number(), offset, null);
            if (comments.size() < MAX_LINES && lastComment.bytes().length < 1000) {
                comments.add(lastComment);
            }
        }
    }

    /** A row of numbers has hardly a letter but for its exponents. */
    private static boolean isProse(byte[] row) {
        int letters = 0;
        for (byte character : row) {
            letters += Character.isLetter(character) ? 1 : 0;
        }
        return 4 * letters > row.length;
    }

    @Override
    public void close() throws IOException {
        lines.close();
    }
}
