package warpbridge.job.read;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import warpbridge.internal.json.Json;
import warpbridge.job.text.TextFiles;
import warpbridge.model.Data;
import warpbridge.run.InputException;

/** Reads a model's data: JSON in Stan's layout, or R's dump format. */
public final class DataFiles {
    private static final Pattern FENCE = Pattern.compile("(?m)^```\\w*[ \\t]*$");

    private DataFiles() {}

    /** @param hadoop may be null, as for {@link InputFiles#on} */
    public static Data read(String path, Configuration hadoop) {
        return parse(TextFiles.read(path, hadoop), path);
    }

    static Data parse(String saved, String place) {
        String text =
                saved.stripLeading().startsWith("```") ? FENCE.matcher(saved).replaceAll("") : saved;
        String start = text.stripLeading();
        if (start.isEmpty()) {
            throw new InputException(
                    place, "the file is empty", "Give the data as JSON or an R dump; {} stands for none.");
        }
        if ("{[/".indexOf(start.charAt(0)) < 0) {
            return Data.of(RDump.parse(text, place), place);
        } else if (Json.read(text, place) instanceof Map<?, ?> tree) {
            Map<String, Object> entries = new LinkedHashMap<>();
            tree.forEach((name, value) -> entries.put(name.toString(), value));
            return Data.of(entries, place);
        }
        throw new InputException(place, "the JSON value is not an object", "Write it as {\"name\": value, ...}.");
    }
}
