package warpbridge.job.read.delimited;

import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;

/** What a line of a text table is. */
enum LineKind {
    /** Nothing but blanks and separators, or the fence of a code block. */
    EMPTY,
    COMMENT,
    ROW;

    /** A spreadsheet's error in a row's first cell starts as a comment does. */
    private static final Pattern ERROR_CELL =
            Pattern.compile("(?s)(#(N/[AD]|NV|[A-Z][A-Z/0]+[!?])\"?([,;\t].*)?|##+\"?[,;\t]\"?-?\\d.*)");

    static LineKind of(byte[] line, int start, int end) {
        if (start < end && line[start] >= '-' && line[start] <= '9') {
            return ROW;
        }
        int at = start;
        boolean separated = false;
        while (at < end && " \t,;|\"".indexOf(line[at]) >= 0) {
            separated |= line[at] != ' ' && line[at] != '"';
            at++;
        }
        if (at == end) {
            // pandas writes a missing value in a table of one column as a pair of quotes.
            return end - start == 2 && line[start] == '"' ? ROW : EMPTY;
        } else if (line[at] == '#' && (!separated || Dialect.trimmedEnd(line, start, at) == start)) {
            String text = new String(line, at, Math.min(end - at, 40), StandardCharsets.ISO_8859_1);
            return ERROR_CELL.matcher(text).matches() ? ROW : COMMENT;
        }
        return end - start >= 3 && line[start] == '`' && line[start + 1] == '`' && line[start + 2] == '`' ? EMPTY : ROW;
    }
}
