package warpbridge.job.read.table;

import java.util.List;
import warpbridge.run.InputException;

/**
 * A file of draws as named columns, whatever its format.
 *
 * @param format its name for users
 */
public record Table(String format, List<String> names, RunMetadata sampling, Slicer slicer) {
    public static final int MAX_COLUMNS = 500_000;

    @FunctionalInterface
    public interface Slicer {
        /** Slices of about this many bytes, in the file's order. They hold none of the table's names. */
        List<Slice> slices(Selection selection, long bytes);
    }

    public static void checkWidth(String place, long columns) {
        if (columns > MAX_COLUMNS) {
            throw new InputException(
                    place,
                    "there are more columns than the limit of " + MAX_COLUMNS,
                    "Save the draws without the quantities that are not parameters.");
        }
    }
}
