package warpbridge.job.text;

import java.io.Serializable;
import java.util.Map;
import java.util.function.LongPredicate;

/**
 * What a table's log says about one of its data files.
 *
 * @param partition the columns that have one value in the whole file and are not stored in it; a value may be null
 * @param columns each column's name by its name in the file, or by "#" and its field id; null if the names are the same
 * @param deleted null if every row is live
 */
public record TableEntry(Map<String, String> partition, Map<String, String> columns, DeletedRows deleted)
        implements Serializable {
    /** For a file that belongs to no table. */
    public static final TableEntry NONE = new TableEntry(Map.of(), null, null);

    /** Rows that are still in the file, but no longer in the table. */
    public interface DeletedRows extends Serializable {
        /** A test of a row's position in the file, from 0. */
        LongPredicate load();

        /** Differs whenever the rows do. */
        String id();
    }
}
