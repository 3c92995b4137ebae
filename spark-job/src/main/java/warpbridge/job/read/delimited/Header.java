package warpbridge.job.read.delimited;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import warpbridge.job.read.table.Table;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.run.InputException;

/**
 * A text table's names and dialect. The header is the line above the first numbers that, split one way or another,
 * names the most of what is sought; so titles may stand above it.
 *
 * @param firstRow the index in the head of the first row of values
 */
record Header(List<String> names, Dialect dialect, Head.Line line, int firstRow) {
    private static final char[] SEPARATORS = {',', ';', '\t', '|', Dialect.BLANKS};

    /** Rows that decide the decimal mark, and whether there are row names. */
    private static final int SAMPLE = 10;

    private record Candidate(List<String> names, char separator, Head.Line line, int firstRow, long score) {}

    static Optional<Header> find(Head head, WantedVariables sought) throws IOException {
        Candidate best = null;
        boolean numbers = false;
        for (int row = 0; !numbers && head.row(row) != null; row++) {
            Head.Line line = head.row(row);
            for (char separator : SEPARATORS) {
                Table.checkWidth(
                        head.place(line),
                        line.bytes().length < Table.MAX_COLUMNS ? 0 : Dialect.count(line.bytes(), separator));
            }
            if (line.above() != null
                    && (best == null || isNumbers(line, best.separator()))
                    && (best == null || best.firstRow() < row)) {
                best = better(best, line.above(), row, sought);
            }
            numbers = best != null && isNumbers(line, best.separator());
            best = numbers ? best : better(best, line, row + 1, sought);
        }
        if (best == null
                || !numbers && isProse(best, head.row(best.firstRow()), sought)
                || isScript(head, best, sought)) {
            return Optional.empty();
        }

        refuseRowsAbove(head, best);
        return Optional.of(complete(head, best, sought));
    }

    private static Candidate better(Candidate sofar, Head.Line line, int firstRow, WantedVariables sought) {
        Candidate best = null;
        String text = new String(line.bytes(), StandardCharsets.ISO_8859_1);
        for (char separator : SEPARATORS) {
            if (separator == Dialect.BLANKS || text.indexOf(separator) >= 0) {
                List<String> names = separator == ',' ? joinBrackets(line.cells(separator)) : line.cells(separator);
                long score = names.stream().filter(sought::resembles).count();
                // A summary has the parameters' names too, but beside numbers.
                if (score > (best == null ? 0 : best.score()) && names.stream().noneMatch(Header::isFraction)) {
                    best = new Candidate(names, separator, line, firstRow, score);
                }
            }
        }
        return best != null && (sofar == null || best.score() >= sofar.score() || isTitle(sofar, best)) ? best : sofar;
    }

    /** Prose that mentions parameters gives way to a line with real separators. */
    private static boolean isTitle(Candidate earlier, Candidate later) {
        return earlier.separator() == Dialect.BLANKS && later.separator() != Dialect.BLANKS;
    }

    /** With no numbers below it, a line is a header only if the rest looks like a table. */
    private static boolean isProse(Candidate header, Head.Line next, WantedVariables sought) {
        boolean words = header.separator() == Dialect.BLANKS
                ? !header.names().stream().allMatch(sought::resembles)
                : header.names().stream().anyMatch(name -> name.contains(" "));
        return words
                && (next == null
                        || next.cells(header.separator()).size()
                                != header.names().size());
    }

    /** Logs, scripts and initial values name parameters between blanks too, but most lines below give them no number. */
    private static boolean isScript(Head head, Candidate header, WantedVariables sought) throws IOException {
        List<String> names = header.names();
        if (header.separator() != Dialect.BLANKS || names.stream().allMatch(sought::resembles)) {
            return false;
        }
        int balance = 0;
        for (int row = header.firstRow(); row < header.firstRow() + SAMPLE && head.row(row) != null; row++) {
            List<String> cells = head.row(row).cells(Dialect.BLANKS);
            int shift = cells.size() - names.size();
            boolean fits = shift >= 0
                    && IntStream.range(0, names.size())
                            .filter(i -> sought.resembles(names.get(i)))
                            .allMatch(i -> NumberParser.isNumber(cells.get(i + shift)));
            balance += fits || cells.stream().allMatch(NumberParser::isNumber) ? 1 : -1;
        }
        return balance < 0 || names.contains("=") || names.contains("<-");
    }

    private static boolean isFraction(String cell) {
        return !cell.isEmpty() && cell.charAt(0) <= '9' && cell.contains(".") && NumberParser.isNumber(cell);
    }

    /** Mends names such as Sigma[1,2] that were written between commas without quotes. */
    private static List<String> joinBrackets(List<String> cells) {
        List<String> names = new ArrayList<>();
        for (int i = 0; i < cells.size(); i++) {
            int last = i;
            if (cells.get(i).lastIndexOf('[') > cells.get(i).lastIndexOf(']')) {
                do {
                    last++;
                } while (last < cells.size() - 1
                        && last < i + 16
                        && !cells.get(last).contains("]"));
                last = last < cells.size()
                                && cells.get(last).endsWith("]")
                                && !cells.get(last).contains("[")
                        ? last
                        : i;
            }
            names.add(last == i ? cells.get(i) : String.join(",", cells.subList(i, last + 1)));
            i = last;
        }
        return names;
    }

    /** Whether at least half of the line's first cells are numbers, or two of them are. */
    private static boolean isNumbers(Head.Line line, char separator) {
        List<String> cells = line.cells(separator).stream()
                .filter(cell -> !cell.isEmpty())
                .limit(50)
                .toList();
        long numbers = cells.stream().filter(NumberParser::isNumber).count();
        return numbers >= 2 || numbers == 1 && cells.size() <= 2;
    }

    private static void refuseRowsAbove(Head head, Candidate header) throws IOException {
        for (int row = 0; row < header.firstRow() && head.row(row) != header.line(); row++) {
            List<String> cells = head.row(row).cells(header.separator());
            if (cells.size() == header.names().size() && cells.stream().allMatch(NumberParser::isNumber)) {
                throw new InputException(
                        head.place(head.row(row)),
                        "a row of numbers stands above the header, which is on line "
                                + header.line().number(),
                        "Move the header to the top.");
            }
        }
    }

    private static Header complete(Head head, Candidate header, WantedVariables sought) throws IOException {
        List<String> names = new ArrayList<>(header.names());
        names.subList(filled(names), names.size()).clear();
        int sampled = names.size() > 1000 ? 2 : SAMPLE;
        List<List<String>> sample = new ArrayList<>();
        for (int row = header.firstRow(); sample.size() < sampled && head.row(row) != null; row++) {
            sample.add(head.row(row).cells(header.separator()));
        }
        if (hasRowNames(sample, names, header.separator())) {
            // A spreadsheet pads such a header on the right, and then the nameless column could be at either end.
            if (sample.get(0).size() == header.names().size() && !sought.resembles(names.get(0))) {
                throw new InputException(
                        head.place(header.line()),
                        "the last column has no name, so the first may hold row names and shift the others",
                        "Give every column a name.");
            }
            names.add(0, "");
        } else {
            int widest = sample.stream().mapToInt(Header::filled).max().orElse(0);
            names.addAll(Collections.nCopies(
                    Math.max(0, Math.min(widest, header.names().size()) - names.size()), ""));
        }
        boolean point = false;
        boolean comma = false;
        for (List<String> cells : sample) {
            for (int i = 0; i < Math.min(cells.size(), names.size()); i++) {
                if (sought.resembles(names.get(i)) && NumberParser.isNumber(cells.get(i))) {
                    point |= cells.get(i).contains(".");
                    comma |= cells.get(i).contains(",");
                }
            }
        }
        char decimal = !point && (comma || header.separator() == ';') ? ',' : '.';
        return new Header(
                names, new Dialect(header.separator(), decimal, names.size()), header.line(), header.firstRow());
    }

    /** R's write.table starts each row with its name, and gives that column no heading. */
    private static boolean hasRowNames(List<List<String>> sample, List<String> headings, char separator) {
        Set<String> seen = new HashSet<>();
        for (List<String> cells : sample) {
            // Rows of bare digits between commas are more likely numbers that decimal commas have split.
            boolean split = separator == ',' && cells.stream().noneMatch(cell -> cell.contains("."));
            if (filled(cells) != headings.size() + 1 || split || !seen.add(cells.get(0))) {
                return false;
            }
        }
        // If the first cells are values, the extra cell is somewhere else and the columns cannot be told.
        return !sample.isEmpty()
                && !headings.get(0).isEmpty()
                && seen.stream()
                        .noneMatch(name ->
                                NumberParser.isNumber(name) && !name.chars().allMatch(Character::isDigit));
    }

    /** The number of cells up to the last that is not empty. */
    private static int filled(List<String> cells) {
        int count = cells.size();
        while (count > 0 && cells.get(count - 1).isEmpty()) {
            count--;
        }
        return count;
    }
}
