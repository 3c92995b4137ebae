package warpbridge.job.read.delimited;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import warpbridge.job.read.table.Table;
import warpbridge.job.text.Encodings;

/**
 * How a text table is written.
 *
 * @param separator a blank stands for any run of blanks and tabs
 * @param decimal the decimal mark
 * @param width the cells in a row
 */
record Dialect(char separator, char decimal, int width) implements Serializable {
    static final char BLANKS = ' ';

    /** Where the cell that starts here ends: at its separator or the line's end; -1 if its quote is never closed. */
    static int cellEnd(byte[] line, int start, int end, char separator) {
        int at = start;
        while (at < end && isBlank(line[at]) && (separator == BLANKS || line[at] != separator)) {
            at++;
        }
        if (at < end && line[at] == '"') {
            do {
                do {
                    at++;
                } while (at < end && line[at] != '"');
                if (at++ == end) {
                    return -1;
                }
            } while (at < end && line[at] == '"');
        }
        while (at < end && line[at] != separator && !(separator == BLANKS && line[at] == '\t')) {
            at++;
        }
        return at;
    }

    /** A cell without its padding and quotes. */
    static String text(byte[] line, int start, int end) {
        String text = Encodings.decode(line, start, end).strip();
        boolean quoted = text.length() > 1 && text.startsWith("\"") && text.endsWith("\"");
        return quoted
                ? text.substring(1, text.length() - 1).replace("\"\"", "\"").strip()
                : text;
    }

    /** The number of cells in a line, or 0 if a quote is never closed. */
    static int count(byte[] line, char separator) {
        int end = separator == BLANKS ? trimmedEnd(line, 0, line.length) : line.length;
        int cells = 0;
        for (int at = 0; at <= end; cells++) {
            at = cellEnd(line, at, end, separator) + 1;
            if (at == 0) {
                return 0;
            }
        }
        return cells;
    }

    /** The cells of a line; none if a quote is never closed, or if they are more than a table may have. */
    static List<String> cells(byte[] line, char separator) {
        int count = count(line, separator);
        List<String> cells = new ArrayList<>();
        for (int at = 0; count <= Table.MAX_COLUMNS && cells.size() < count; ) {
            int stop = cellEnd(line, at, line.length, separator);
            cells.add(at == stop ? "" : text(line, at, stop));
            at = stop + 1;
        }
        return cells;
    }

    static int trimmedEnd(byte[] line, int start, int end) {
        int at = end;
        while (at > start && isBlank(line[at - 1])) {
            at--;
        }
        return at;
    }

    static boolean isBlank(byte character) {
        return character == ' ' || character == '\t';
    }
}
