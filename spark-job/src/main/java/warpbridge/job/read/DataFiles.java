package warpbridge.job.read;

import java.nio.file.Files;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import warpbridge.internal.json.Json;
import warpbridge.job.storage.HadoopSettings;
import warpbridge.job.text.DecodedContent;
import warpbridge.job.text.InputFile;
import warpbridge.job.text.InputFiles;
import warpbridge.job.text.TextFiles;
import warpbridge.model.Data;
import warpbridge.run.InputException;

/** Reads a model's data: JSON in Stan's layout, R's dump format, or an .rds or .RData file. */
public final class DataFiles {
    private static final Pattern FENCE = Pattern.compile("(?m)^```\\w*[ \\t]*$");

    private DataFiles() {}

    /** @param hadoop may be null, as for {@link InputFiles#on} */
    public static Data read(String path, HadoopSettings hadoop) {
        return open(path, hadoop).values();
    }

    public static DataFile open(String path, HadoopSettings hadoop) {
        InputFile file = InputFiles.on(hadoop).file(path);
        // A pipe has no size, and can be read only once.
        if (file.size() == 0 || !SavedObjects.matches(DecodedContent.of(file))) {
            return parse(TextFiles.read(file), path);
        }
        return SavedObjects.convert(file, "data", folder -> {
            Data values =
                    parse(SavedObjects.text(folder.resolve("data.json")), path).values();
            return new DataFile(values, Map.of(), "", Files.readAllBytes(folder.resolve("data.bin")));
        });
    }

    static DataFile parse(String saved, String place) {
        String text =
                saved.stripLeading().startsWith("```") ? FENCE.matcher(saved).replaceAll("") : saved;
        String start = text.stripLeading();
        if (start.isEmpty()) {
            throw new InputException(
                    place, "the file is empty", "Give the data as JSON or an R dump; {} stands for none.");
        }
        if ("{[/".indexOf(start.charAt(0)) < 0) {
            return new DataFile(Data.of(RDump.parse(text, place), place), Map.of(), text, new byte[0]);
        } else if (Json.read(text, place) instanceof Map<?, ?> tree) {
            Map<String, Object> entries = new LinkedHashMap<>();
            tree.forEach((name, value) -> entries.put(name.toString(), value));
            return new DataFile(Data.of(entries, place), logical(tree), "", new byte[0]);
        }
        throw new InputException(place, "the JSON value is not an object", "Write it as {\"name\": value, ...}.");
    }

    /** See {@link DataFile#logical}. */
    private static Map<String, Object> logical(Map<?, ?> entries) {
        Map<String, Object> marks = new LinkedHashMap<>();
        entries.forEach((name, value) -> {
            if (holdsBoolean(value)) {
                marks.put(name.toString(), mark(value));
            }
        });
        return marks;
    }

    private static Object mark(Object tree) {
        if (tree instanceof Map<?, ?> entries) {
            return logical(entries);
        } else if (!holdsBoolean(tree)) {
            return 0;
        } else if (tree instanceof List<?> items && !isLogicalArray(items)) {
            return items.stream().map(DataFiles::mark).toList();
        }
        return 1;
    }

    /** jsonlite writes a missing value as null or "NA". */
    private static boolean isLogicalArray(Object tree) {
        return tree instanceof List<?> items
                ? items.stream().allMatch(DataFiles::isLogicalArray)
                : tree == null || tree instanceof Boolean || tree.equals("NA");
    }

    private static boolean holdsBoolean(Object tree) {
        Collection<?> items =
                tree instanceof Map<?, ?> map ? map.values() : tree instanceof List<?> list ? list : List.of();
        for (Object item : items) {
            if (holdsBoolean(item)) {
                return true;
            }
        }
        return tree instanceof Boolean;
    }
}
