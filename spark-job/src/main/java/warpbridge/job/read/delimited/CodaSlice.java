package warpbridge.job.read.delimited;

import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import warpbridge.job.read.rows.RowFault;
import warpbridge.job.read.rows.Rows;
import warpbridge.job.read.table.Batch;
import warpbridge.job.read.table.Selection;
import warpbridge.job.read.table.Slice;
import warpbridge.job.text.DecodedContent;
import warpbridge.job.text.Lines;

/**
 * Some iterations of a CODA chain.
 *
 * @param firsts for each selected column, its first row in the file, counting from 1
 * @param total the rows that the index accounts for
 */
record CodaSlice(DecodedContent content, char decimal, long[] firsts, long from, int count, long total)
        implements Slice {
    private static final String MISMATCH_REMEDY = "Check that the chain file is whole and belongs to the index.";

    @Override
    public long read(Selection selection, Consumer<Batch> action) throws IOException {
        long[] iterations = new long[count];
        double[][] columns = new double[selection.size()][count];
        if (selection.size() > 0 || from == 0) {
            try (Lines lines = new Lines(content)) {
                fill(lines, selection, columns, iterations);
            }
        }
        int size = Rows.batchSize(columns.length);
        for (int start = 0; start < count; start += size) {
            int end = Math.min(count, start + size);
            double[][] batch = new double[columns.length][];
            for (int c = 0; c < batch.length; c++) {
                batch[c] = Arrays.copyOfRange(columns[c], start, end);
            }
            action.accept(new Batch(
                    0, batch, content.file().name() + ", iteration ", Arrays.copyOfRange(iterations, start, end)));
        }
        return 0;
    }

    private void fill(Lines lines, Selection selection, double[][] columns, long[] iterations) throws IOException {
        String label = content.file().name() + ", line ";
        List<Integer> slots = IntStream.range(0, columns.length)
                .boxed()
                .sorted(Comparator.comparingLong(slot -> firsts[slot]))
                .toList();
        double[][] pair = new double[2][1];
        long row = 0;
        for (int slot : slots) {
            String name = selection.names().get(slot);
            Selection cells = new Selection(new int[] {0, 1}, List.of("the iteration", name), -1, -1, -1);
            RowParser parser = new RowParser(new Dialect(Dialect.BLANKS, decimal, 2), cells, label);
            if (row >= firsts[slot] + from) {
                throw new RowFault(
                        label,
                        lines.number(),
                        "the index gives this line to both " + name + " and another quantity",
                        MISMATCH_REMEDY);
            }
            for (int i = 0; i < count; i++) {
                row = moveTo(lines, row, firsts[slot] + from + i, label);
                parser.parse(lines, pair, 0);
                long iteration = (long) pair[0][0];
                if (slot == slots.get(0) ? i > 0 && iteration <= iterations[i - 1] : iteration != iterations[i]) {
                    throw new RowFault(
                            label,
                            lines.number(),
                            "iteration " + iteration + " of " + name + " is out of step with the others",
                            MISMATCH_REMEDY);
                }
                iterations[i] = iteration;
                columns[slot][i] = pair[1][0];
            }
        }
        if (columns.length == 0) {
            moveTo(lines, row, total, label);
            if (nextRow(lines)) {
                throw new RowFault(
                        label,
                        lines.number(),
                        "the file goes on after the " + total + " rows that its index lists",
                        MISMATCH_REMEDY);
            }
        }
    }

    private long moveTo(Lines lines, long row, long target, String label) throws IOException {
        for (long at = row; at < target; at++) {
            if (!nextRow(lines)) {
                throw new RowFault(
                        label,
                        lines.number(),
                        "the file is cut short: it ends after " + at + " of the " + total
                                + " rows that its index lists",
                        MISMATCH_REMEDY);
            }
        }
        return target;
    }

    private static boolean nextRow(Lines lines) throws IOException {
        while (lines.advance()) {
            if (LineKind.of(lines.buffer(), lines.start(), lines.end()) == LineKind.ROW) {
                return true;
            }
        }
        return false;
    }
}
