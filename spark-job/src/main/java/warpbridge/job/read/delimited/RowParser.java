package warpbridge.job.read.delimited;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import warpbridge.job.read.rows.ChainLabels;
import warpbridge.job.read.rows.RowFault;
import warpbridge.job.read.table.Selection;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.job.text.Bytes;
import warpbridge.job.text.Lines;

/** Takes the selected cells from a row's bytes, and only counts the others. */
final class RowParser {
    private static final String REWRITE = "Correct the row, or write the file again.";

    private static final Set<String> SUMMARIES = Set.of("total", "totals", "grand total", "sum", "mean", "average");

    private final Dialect dialect;
    private final char separator;
    private final Selection selection;
    private final String label;
    private final NumberParser numbers;
    /** Positions in the selection, in the row's order. */
    private final int[] slots;
    /** The cells to pass over before each selected one, and last those that are left. */
    private final int[] gaps;

    /** A count of rows and divergences leaves the rest of each row to the scan that reads it. */
    private final boolean onlyFlag;

    private Lines lines;
    private byte[] line;
    private int end;
    private int at;

    RowParser(Dialect dialect, Selection selection, String label) {
        this.dialect = dialect;
        this.selection = selection;
        this.label = label;
        separator = dialect.separator();
        numbers = new NumberParser(dialect.decimal());
        onlyFlag = selection.size() == 1 && selection.flag() == 0;
        int[] columns = selection.columns();
        slots = IntStream.range(0, columns.length)
                .boxed()
                .sorted(Comparator.comparingInt(slot -> columns[slot]))
                .mapToInt(slot -> slot)
                .toArray();
        gaps = new int[slots.length + 1];
        int next = 0;
        for (int i = 0; i < slots.length; i++) {
            gaps[i] = columns[slots[i]] - next;
            next = columns[slots[i]] + 1;
        }
        gaps[slots.length] = dialect.width() - next;
    }

    /** Puts the current line's values into one row of the columns. */
    void parse(Lines source, double[][] columns, int row) {
        lines = source;
        line = source.buffer();
        at = source.start();
        end = separator == Dialect.BLANKS ? Dialect.trimmedEnd(line, at, source.end()) : source.end();
        if (line[at] >= 'A' || line[at] == '"' && at + 1 < end && line[at + 1] >= 'A') {
            refuseSummary();
        }
        for (int i = 0; i < slots.length; i++) {
            if (gaps[i] > 0) {
                skip(gaps[i]);
            }
            columns[slots[i]][row] = value(slots[i]);
        }
        if (onlyFlag && source.ended()) {
            return;
        }
        skip(gaps[slots.length]);
        for (; at < end; at++) {
            if (line[at] != separator && line[at] != '"' && !Dialect.isBlank(line[at])) {
                throw wrongWidth();
            }
        }
    }

    /** A spreadsheet's closing row has numbers in every needed cell, and would pass for a draw. */
    private void refuseSummary() {
        String first = Dialect.text(line, at, Math.max(at, Dialect.cellEnd(line, at, end, separator)));
        if (SUMMARIES.contains(first.toLowerCase(Locale.ROOT))) {
            throw fault("the row \"" + first + "\" is a summary, not a draw", "Remove it.");
        }
    }

    private double value(int slot) {
        int start = at;
        while (start < end && line[start] == ' ') {
            start++;
        }
        double value = numbers.parse(line, start, end);
        int stop = numbers.stop();
        if (Double.isNaN(value) || stop < end && line[stop] != separator) {
            return unusual(slot);
        }
        at = stop + 1;
        return value;
    }

    private double unusual(int slot) {
        int start = at;
        skipOne();
        int stop = at - 1;
        if (stop - start > 2 && line[start] == '"' && line[stop - 1] == '"') {
            double quoted = numbers.parse(line, start + 1, stop - 1);
            if (!Double.isNaN(quoted) && numbers.stop() == stop - 1) {
                return quoted;
            }
        }
        String cell = Dialect.text(line, start, stop);
        Double value = numbers.parse(cell);
        boolean blank = cell.isEmpty() || cell.equals("NA");
        if (slot >= selection.firstGap() && blank) {
            return Double.NaN;
        } else if (slot >= selection.firstGap() && slot != selection.optional() && Objects.equals(value, Double.NaN)) {
            throw fault(
                    selection.names().get(slot) + " is NaN",
                    "Give a number, -inf where the density is zero, or nothing if it was not computed.");
        } else if (value != null) {
            return value;
        } else if (slot == selection.flag()) {
            return cell.equalsIgnoreCase("true") || cell.equals("T") ? 1 : 0;
        } else if (slot == selection.optional()) {
            return Double.NaN;
        } else if (slot == selection.labels()
                && !blank
                && !cell.equals(selection.names().get(slot))) {
            return ChainLabels.ofName(cell);
        }
        throw notANumber(selection.names().get(slot), cell);
    }

    private RowFault notANumber(String name, String cell) {
        String holds = "the cell for " + name + " holds \"" + WantedVariables.abridge(cell) + "\"";
        if (cell.isEmpty()) {
            return fault("the cell for " + name + " is empty", "Fill it in, or remove the row.");
        } else if (cell.equals(name)) {
            return fault("the header comes again, as when files are joined", "Give the files separately.");
        } else if (NumberParser.isNumber(cell)) {
            return fault(
                    holds + ", but the file's decimal mark is \"" + dialect.decimal() + "\"",
                    "Use one decimal mark throughout, and no thousands separators.");
        }
        return fault(holds + ", which is not a number", "Correct the cell, or remove the row if it is not a draw.");
    }

    /** Passes over cells by counting separators eight bytes at a time, up to any quote. */
    private void skip(int cells) {
        int left = cells;
        while (left > 0) {
            for (int from = at; from <= end - Long.BYTES && separator != Dialect.BLANKS; from += Long.BYTES) {
                long word = Bytes.word(line, from);
                if (Bytes.matches(word, '"') != 0) {
                    break;
                }
                long found = Bytes.matches(word, separator);
                int count = Long.bitCount(found);
                if (count >= left) {
                    for (; left > 1; left--) {
                        found &= found - 1;
                    }
                    at = from + (Long.numberOfTrailingZeros(found) >>> 3) + 1;
                    return;
                }
                left -= count;
                at = count == 0 ? at : from + Long.BYTES - (Long.numberOfLeadingZeros(found) >>> 3);
            }
            skipOne();
            left--;
        }
    }

    private void skipOne() {
        if (at > end) {
            throw wrongWidth();
        }
        at = Dialect.cellEnd(line, at, end, separator) + 1;
        if (at == 0) {
            throw fault(
                    "a quote is not closed on its line" + (lines.ended() ? "" : "; the file seems to be cut short"),
                    REWRITE);
        }
    }

    private RowFault wrongWidth() {
        int cells = Dialect.count(Arrays.copyOfRange(line, lines.start(), end), separator);
        String cause = "the row has " + cells + (cells == 1 ? " cell" : " cells") + " where " + dialect.width()
                + " are expected";
        if (cells > dialect.width()) {
            return fault(
                    cause, separator == ',' ? "Correct the row; decimal commas need semicolons or quotes." : REWRITE);
        }
        return fault(cause + (lines.ended() ? "" : "; the file seems to be cut short"), REWRITE);
    }

    private RowFault fault(String cause, String remedy) {
        return new RowFault(label, lines.number(), cause, remedy);
    }
}
