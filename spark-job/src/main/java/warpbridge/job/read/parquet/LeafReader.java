package warpbridge.job.read.parquet;

import java.io.EOFException;
import java.io.IOException;
import java.util.Arrays;
import warpbridge.job.read.rows.RowFault;
import warpbridge.job.read.table.Table;

/** Reads the rows of one stored column in a row group: a number in each, or nested lists of one shape. */
final class LeafReader {
    private final int[] shape;
    private final Pages pages;
    private int at;

    /** The number of the next row. */
    private long next;

    /** @param shape empty unless the column holds lists */
    LeafReader(int[] shape, Pages pages, long firstNumber) {
        this.shape = shape;
        this.pages = pages;
        next = firstNumber;
    }

    Pages pages() {
        return pages;
    }

    /** The shape of one row of a column of lists, nested as deep as the given shape is long. */
    int[] shape(String place, long number) throws IOException {
        skipTo(number);
        Arrays.fill(shape, 1);
        int outermost = shape.length;
        long count = 1;
        if (hasNext()) {
            for (at++; hasNext() && pages.repetition(at) > 0; at++) {
                int level = pages.repetition(at);
                outermost = Math.min(outermost, level);
                shape[level - 1] += level == outermost ? 1 : 0;
                Table.checkWidth(place, ++count);
            }
        }
        return shape;
    }

    /**
     * Fills the arrays with the rows of these numbers, which rise. Rows between them are passed over unchecked.
     *
     * @param targets for each element its array, or null if it is not needed
     * @param labels whether the column may hold names
     * @param optional whether what is not a number becomes NaN
     */
    void read(double[][] targets, String label, long[] numbers, boolean labels, boolean optional) throws IOException {
        pages.restore();
        if (pages.holdsText() && optional) {
            Arrays.fill(targets[0], Double.NaN);
        } else if (pages.holdsText() && !labels) {
            throw new RowFault(
                    label,
                    numbers[0],
                    "the column " + pages.name() + " holds text or bytes, not numbers",
                    "Cast it to double before writing.");
        } else if (shape.length == 0) {
            readNumbers(targets[0], label, numbers, optional);
        } else {
            readLists(targets, label, numbers);
        }
    }

    private void readNumbers(double[] target, String label, long[] numbers, boolean optional) throws IOException {
        for (int row = 0; row < target.length; ) {
            skipTo(numbers[row]);
            if (!hasNext()) {
                throw new EOFException();
            }
            int count = Math.min(target.length - row, pages.size() - at);
            if (numbers[row + count - 1] - numbers[row] >= count) {
                count = 1;
                while (numbers[row + count] == numbers[row] + count) {
                    count++;
                }
            }
            next += count;
            if (!optional && pages.nextMissing(at) < at + count) {
                throw missing(label, numbers[row + pages.nextMissing(at) - at]);
            }
            System.arraycopy(pages.values(), at, target, row, count);
            at += count;
            row += count;
        }
    }

    private void readLists(double[][] targets, String label, long[] numbers) throws IOException {
        int[] levels = levels(shape, targets.length);
        for (int row = 0; row < numbers.length; row++, next++) {
            skipTo(numbers[row]);
            for (int element = 0; element < levels.length; element++, at++) {
                if (!hasNext() || pages.repetition(at) != levels[element]) {
                    throw ragged(label, numbers[row]);
                } else if (targets[element] != null) {
                    double value = pages.values()[at];
                    if (Double.isNaN(value) && pages.nextMissing(at) == at) {
                        throw missing(label, numbers[row]);
                    }
                    targets[element][row] = value;
                }
            }
            if (hasNext() && pages.repetition(at) > 0) {
                throw ragged(label, numbers[row]);
            }
        }
    }

    private void skipTo(long number) throws IOException {
        while (next < number) {
            // Only without lists does a page's header tell its rows.
            if (shape.length == 0 && at == pages.size()) {
                next += pages.skip(number - next);
            }
            if (!hasNext()) {
                throw new EOFException();
            }
            int rows = shape.length == 0 ? (int) Math.min(number - next, pages.size() - at) : 1;
            at += rows;
            next += rows;
            while (shape.length > 0 && hasNext() && pages.repetition(at) > 0) {
                at++;
            }
        }
    }

    private boolean hasNext() throws IOException {
        while (at == pages.size()) {
            if (!pages.advance()) {
                return false;
            }
            at = 0;
        }
        return true;
    }

    private RowFault missing(String label, long number) {
        return new RowFault(
                label, number, "the value of " + pages.name() + " is null or empty", "Fill it in, or remove the row.");
    }

    private RowFault ragged(String label, long number) {
        return new RowFault(
                label,
                number,
                pages.name() + " differs from the shape " + Arrays.toString(shape) + " that it has in the first row",
                "Give it the same size in every row.");
    }

    /** The repetition level that each element of a row has if the row is of this shape. */
    private static int[] levels(int[] shape, int size) {
        int[] levels = new int[size];
        for (int element = 1; element < size; element++) {
            int axis = shape.length - 1;
            for (int rest = element; rest % shape[axis] == 0; axis--) {
                rest /= shape[axis];
            }
            levels[element] = axis + 1;
        }
        return levels;
    }
}
