package warpbridge.job.read.table;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import warpbridge.job.text.InputFile;

/** Finds the files that lie beside a file of draws. Each folder is listed once, and only if a format asks. */
public final class Neighbours {
    private final Map<String, List<InputFile>> found = new ConcurrentHashMap<>();

    /** The files in the same folder whose names match, in any letter case. */
    public List<InputFile> of(InputFile file, String pattern) {
        InputFile folder = file.parent();
        List<InputFile> all = found.computeIfAbsent(folder.location(), key -> folder.files());
        return found.computeIfAbsent(folder.location() + "\0" + pattern, key -> {
            Pattern names = Pattern.compile(pattern, Pattern.CASE_INSENSITIVE);
            return all.stream()
                    .filter(other -> names.matcher(other.baseName()).matches())
                    .toList();
        });
    }
}
