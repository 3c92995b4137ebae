package warpbridge.job.text;

import java.io.IOException;
import java.io.Serializable;
import java.net.URI;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystems;
import java.nio.file.PathMatcher;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import warpbridge.job.storage.HadoopSettings;
import warpbridge.job.storage.HadoopStorage;
import warpbridge.job.storage.LocalPaths;
import warpbridge.job.storage.LocalStorage;
import warpbridge.job.storage.Storage;
import warpbridge.run.InputException;

/**
 * Turns what the user typed into files. A path that exists is taken literally, whatever characters it holds; only
 * otherwise is it a pattern. Hadoop's own globbing cannot do that, and fails on colons.
 */
public final class InputFiles {
    /** Orders names as people do: chain_2 before chain_10. */
    public static final Comparator<String> NATURAL = InputFiles::compareNaturally;

    private static final Pattern URI = Pattern.compile("(?s)([A-Za-z][A-Za-z0-9+.-]+):(?://([^/]*))?(/.*)?");
    private static final Pattern WILDCARD = Pattern.compile("[*?\\[{]");

    private final HadoopSettings hadoop;
    private final Map<String, Storage> remote = new HashMap<>();

    /** @param inFolder whether the user named only the file's folder */
    public record Found(InputFile file, boolean inFolder) implements Serializable {}

    private InputFiles(HadoopSettings hadoop) {
        this.hadoop = hadoop;
    }

    /** @param hadoop null makes paths without a scheme local, and loads Hadoop only for the others */
    public static InputFiles on(HadoopSettings hadoop) {
        return new InputFiles(hadoop);
    }

    /** The files that these files, folders and patterns stand for, in natural order. */
    public List<InputFile> expand(List<String> paths) {
        return find(paths).stream().map(Found::file).toList();
    }

    public List<Found> find(List<String> paths) {
        return find(paths, matches -> {
            List<Found> found = new ArrayList<>();
            matches.forEach(match -> add(match, false, found));
            return found;
        });
    }

    /** @param contents the files that one path's matches stand for */
    public List<Found> find(List<String> paths, Function<List<InputFile>, List<Found>> contents) {
        List<Found> found = new ArrayList<>();
        for (String path : paths) {
            int before = found.size();
            found.addAll(contents.apply(matches(path)));
            if (found.size() == before) {
                throw new InputException(
                        path, "the folder holds no files", "Name the folder that holds the files themselves.");
            }
        }
        found.sort(Comparator.comparing(item -> item.file().location(), NATURAL));
        return found;
    }

    /** The file at an absolute path that a table's log describes. It may be gone, if the log drops it later. */
    public InputFile described(String path, long size, long modified) {
        Matcher uri = URI.matcher(path);
        boolean local = !uri.matches() || uri.group(1).equalsIgnoreCase("file");
        return new InputFile(
                local ? new LocalStorage() : remote(uri.group(1), uri.group(2)),
                uri.matches() ? uri.group(3) : path,
                path,
                new Storage.Entry("", false, size, modified));
    }

    /** The one file at this path. */
    public InputFile file(String path) {
        List<InputFile> matches = matches(path);
        if (matches.size() > 1 || matches.get(0).isFolder()) {
            throw new InputException(
                    path,
                    matches.size() > 1 ? "the pattern matches several files" : "this is a folder",
                    "Name one file.");
        }
        return matches.get(0);
    }

    private static void add(InputFile file, boolean inFolder, List<Found> found) {
        if (!file.isFolder()) {
            found.add(new Found(file, inFolder));
            return;
        }
        for (InputFile child : file.children()) {
            if (belongsToFolder(child)) {
                add(child, true, found);
            }
        }
    }

    /** Whether naming a folder names this entry of it. Spark partitions a table into folders named key=value. */
    public static boolean belongsToFolder(InputFile child) {
        return !hidden(child.baseName())
                && (!child.isFolder() || child.baseName().matches("(?s).*(=.*|\\.zarr)"));
    }

    private static boolean hidden(String name) {
        return name.startsWith(".") || name.startsWith("~$") || name.startsWith("_") && !name.contains(".");
    }

    /** The files and folders at a path or pattern: at least one. */
    public List<InputFile> matches(String path) {
        try {
            List<InputFile> matches = path.isEmpty() ? List.of() : search(path);
            if (matches.isEmpty()) {
                throw new InputException(
                        path,
                        WILDCARD.matcher(path).find()
                                ? "no file has this name or matches it as a pattern"
                                : "no such file or folder",
                        "Check the path.");
            }
            return matches;
        } catch (IOException e) {
            throw InputFile.unreadable(path, e);
        }
    }

    private List<InputFile> search(String path) throws IOException {
        Matcher uri = URI.matcher(path);
        boolean hasScheme = uri.matches() && (uri.group(2) != null || uri.group(3) != null);
        if (hasScheme && uri.group(2) == null && !local(path).isEmpty()) {
            return local(path);
        } else if (hasScheme) {
            String rest = uri.group(3) == null ? "/" : uri.group(3);
            Storage storage =
                    uri.group(1).equalsIgnoreCase("file") ? new LocalStorage() : remote(uri.group(1), uri.group(2));
            String prefix = path.substring(0, uri.group(3) == null ? path.length() : uri.start(3));
            List<InputFile> matches = walk(storage, "/", prefix + "/", rest);
            boolean escaped = rest.contains("%")
                    && !Pattern.compile("%(?!\\p{XDigit}{2})").matcher(rest).find();
            return matches.isEmpty() && escaped
                    ? walk(
                            storage,
                            "/",
                            prefix + "/",
                            URLDecoder.decode(rest.replace("+", "%2B"), StandardCharsets.UTF_8))
                    : matches;
        }
        Optional<HadoopStorage> usual = hadoop == null ? Optional.empty() : HadoopStorage.ofDefault(hadoop);
        if (usual.isPresent()) {
            Storage storage = remote.computeIfAbsent("", key -> usual.get());
            List<InputFile> matches = path.startsWith("/")
                    ? walk(storage, "/", "/", path)
                    : walk(storage, usual.get().workingFolder(), "", path);
            if (!matches.isEmpty()) {
                return matches;
            }
        }
        return local(path);
    }

    private Storage remote(String scheme, String authority) {
        return remote.computeIfAbsent(scheme + "://" + authority, key -> new HadoopStorage(scheme, authority, hadoop));
    }

    private static List<InputFile> local(String path) throws IOException {
        LocalPaths.Split name = LocalPaths.HERE.split(path, System.getProperty("user.dir"));
        return walk(new LocalStorage(), name.root(), name.rootName(), name.rest());
    }

    private static List<InputFile> walk(Storage storage, String root, String rootName, String path) throws IOException {
        InputFile start = new InputFile(storage, root, rootName, new Storage.Entry("", true, 0, 0));
        Optional<InputFile> literal = start.child(path.replaceFirst("^/+", ""));
        if (literal.isPresent()) {
            return List.of(literal.get());
        }
        List<InputFile> level = List.of(start);
        for (String step : path.split("/")) {
            List<InputFile> next = new ArrayList<>();
            for (InputFile folder : level) {
                if (folder.isFolder()) {
                    Optional<InputFile> exact = step.isEmpty() ? Optional.of(folder) : folder.child(step);
                    next.addAll(exact.isPresent() ? List.of(exact.get()) : glob(folder, step));
                }
            }
            level = next;
        }
        return level;
    }

    private static List<InputFile> glob(InputFile folder, String pattern) {
        if (!WILDCARD.matcher(pattern).find()) {
            return List.of();
        }
        try {
            PathMatcher matcher = FileSystems.getDefault().getPathMatcher("glob:" + pattern.replace("[^", "[!"));
            return folder.children().stream()
                    .filter(child -> !hidden(child.baseName()) && matcher.matches(LocalStorage.parse(child.baseName())))
                    .toList();
        } catch (PatternSyntaxException e) {
            return List.of();
        }
    }

    private static int compareNaturally(String left, String right) {
        int i = 0;
        int j = 0;
        while (i < left.length() && j < right.length()) {
            int leftEnd = digitsEnd(left, i);
            int rightEnd = digitsEnd(right, j);
            if (leftEnd > i && rightEnd > j && leftEnd - i != rightEnd - j) {
                return (leftEnd - i) - (rightEnd - j);
            }
            int length = leftEnd > i && rightEnd > j ? leftEnd - i : 1;
            for (int k = 0; k < length; k++) {
                int order = left.charAt(i++) - right.charAt(j++);
                if (order != 0) {
                    return order;
                }
            }
        }
        return left.length() - right.length();
    }

    private static int digitsEnd(String text, int start) {
        int end = start;
        while (end < text.length() && text.charAt(end) >= '0' && text.charAt(end) <= '9') {
            end++;
        }
        return end;
    }
}
