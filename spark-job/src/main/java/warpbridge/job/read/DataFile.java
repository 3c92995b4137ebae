package warpbridge.job.read;

import java.util.Map;
import warpbridge.model.Data;

/**
 * A model's data as numbers, and beside them what else an R model would see in the file: factors, names, data frames.
 *
 * @param logical for JSON, the entries that hold true and false. Each is 1 if it holds nothing else, and otherwise has
 *     the entry's own keys or items, each marked in the same way or 0
 * @param dump the text of an R dump, or nothing
 * @param saved the object of an .rds or .RData file as R serialises it, or nothing
 */
public record DataFile(Data values, Map<String, Object> logical, String dump, byte[] saved) {
    public static DataFile of(Data values) {
        return new DataFile(values, Map.of(), "", new byte[0]);
    }
}
