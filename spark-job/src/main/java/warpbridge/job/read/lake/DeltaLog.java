package warpbridge.job.read.lake;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import warpbridge.internal.json.Json;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.job.text.InputFile;
import warpbridge.job.text.InputFiles;
import warpbridge.job.text.TableEntry;
import warpbridge.run.InputException;

/**
 * The newest snapshot of a Delta table: its last whole checkpoint, and the commits after it. It follows the Delta
 * Transaction Log Protocol (PROTOCOL.md of delta-io/delta), and refuses a table that needs a feature it does not know.
 */
final class DeltaLog {
    static final String FOLDER = "_delta_log";

    private static final Pattern COMMIT = Pattern.compile("(\\d{20})\\.json");

    /** Classic, in parts (the second number counts them), or named by a UUID. */
    private static final Pattern CHECKPOINT =
            Pattern.compile("(\\d{20})\\.checkpoint(?:\\.\\d{10}\\.(\\d{10})|\\.[-\\w]+)?\\.(?:parquet|json)");

    private static final int NEWEST_READER = 3;

    /** Those that are read here, and those about types, which leave a column of numbers as Parquet describes it. */
    private static final Pattern KNOWN_FEATURES = Pattern.compile("columnMapping|deletionVectors|v2Checkpoint"
            + "|vacuumProtocolCheck|timestampNtz|(typeWidening|variantType|variantShredding)(-preview)?");

    private final InputFile table;
    private final InputFiles files;
    private final InputFile log;

    /** By path and deletion vector, which together identify a logical file. */
    private final Map<List<String>, Added> live = new HashMap<>();

    private Map<?, ?> protocol;
    private Map<?, ?> metadata;

    private record Added(InputFile file, Map<?, ?> partition, DeletionVector deleted) {}

    private DeltaLog(InputFile table, InputFiles files) {
        this.table = table;
        this.files = files;
        log = table.listed(FOLDER, 0, 0);
    }

    static List<InputFile> liveFiles(InputFile table, InputFiles files) {
        DeltaLog log = new DeltaLog(table, files);
        try {
            log.replay();
            return log.snapshot();
        } catch (ClassCastException | NullPointerException | IllegalArgumentException | IndexOutOfBoundsException e) {
            throw log.damaged("an action in it lacks a field, or has one of the wrong kind");
        }
    }

    private void replay() {
        TreeMap<Long, InputFile> commits = new TreeMap<>();
        Map<String, List<InputFile>> parts = new HashMap<>();
        long start = -1;
        List<InputFile> checkpoint = List.of();
        for (InputFile file : log.files()) {
            Matcher name = CHECKPOINT.matcher(file.baseName());
            if (COMMIT.matcher(file.baseName()).matches()) {
                commits.put(Long.parseLong(file.baseName().substring(0, 20)), file);
            } else if (name.matches() && file.size() > 0) {
                List<InputFile> known = parts.computeIfAbsent(
                        name.group(2) == null ? file.baseName() : name.group(1) + name.group(2),
                        key -> new ArrayList<>());
                known.add(file);
                boolean whole = name.group(2) == null || known.size() == Long.parseLong(name.group(2));
                if (whole && Long.parseLong(name.group(1)) > start) {
                    start = Long.parseLong(name.group(1));
                    checkpoint = known;
                }
            }
        }
        checkpoint.forEach(file -> read(file, true));
        for (long version = start + 1; !commits.isEmpty() && version <= commits.lastKey(); version++) {
            if (!commits.containsKey(version)) {
                throw damaged("commit " + version + " is missing");
            }
            read(commits.get(version), false);
        }
    }

    private void read(InputFile file, boolean checkpoint) {
        if (file.baseName().endsWith(".parquet")) {
            CheckpointActions.forEach(file, action -> apply(action, true));
            return;
        }
        try (BufferedReader lines = new BufferedReader(new InputStreamReader(file.stream(0), StandardCharsets.UTF_8))) {
            for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                if (!line.isBlank()) {
                    apply((Map<?, ?>) Json.read(line, file.name()), checkpoint);
                }
            }
        } catch (IOException e) {
            throw file.unreadable(e);
        }
    }

    private void apply(Map<?, ?> action, boolean checkpoint) {
        if (action.get("add") instanceof Map<?, ?> add) {
            Object partition = add.get("partitionValues");
            live.put(
                    key(add),
                    new Added(
                            file(table, add),
                            partition == null ? Map.of() : (Map<?, ?>) partition,
                            add.get("deletionVector") instanceof Map<?, ?> vector
                                    ? DeletionVector.of(vector, table, files)
                                    : null));
        } else if (action.get("remove") instanceof Map<?, ?> remove && !checkpoint) {
            live.remove(key(remove));
        } else if (action.get("sidecar") instanceof Map<?, ?> sidecar) {
            read(file(log.listed("_sidecars", 0, 0), sidecar), true);
        }
        protocol = action.get("protocol") instanceof Map<?, ?> given ? given : protocol;
        metadata = action.get("metaData") instanceof Map<?, ?> given ? given : metadata;
    }

    private static List<String> key(Map<?, ?> action) {
        return List.of(
                decoded((String) action.get("path")),
                action.get("deletionVector") instanceof Map<?, ?> vector ? DeletionVector.id(vector) : "");
    }

    /** A path is a URI, relative to a folder unless the table is a shallow clone. */
    private InputFile file(InputFile folder, Map<?, ?> action) {
        String path = (String) action.get("path");
        long size = (Long) action.get(action.containsKey("size") ? "size" : "sizeInBytes");
        return path.matches("(?s)([A-Za-z][A-Za-z0-9+.-]+:)?/.*")
                ? files.described(decoded(path), size, (Long) action.get("modificationTime"))
                : folder.listed(decoded(path), size, (Long) action.get("modificationTime"));
    }

    static String decoded(String uri) {
        return URLDecoder.decode(uri.replace("+", "%2B"), StandardCharsets.UTF_8);
    }

    private List<InputFile> snapshot() {
        if (protocol == null || metadata == null) {
            throw damaged("it does not describe the table");
        }
        checkProtocol();
        Object mode = metadata.get("configuration") instanceof Map<?, ?> settings
                ? settings.get("delta.columnMapping.mode")
                : null;
        boolean mapped = (Long) protocol.get("minReaderVersion") > 1 && ("name".equals(mode) || "id".equals(mode));
        Map<String, String> byName = mapped ? columns("physicalName", "") : null;
        Map<String, String> columns = mapped && "id".equals(mode) ? columns("id", "#") : byName;
        Map<String, InputFile> found = new HashMap<>();
        for (Added added : live.values()) {
            Map<String, String> partition = new TreeMap<>();
            added.partition.forEach((key, value) ->
                    partition.put(mapped ? byName.getOrDefault(key, (String) key) : (String) key, (String) value));
            InputFile file = added.file.inTable(new TableEntry(partition, columns, added.deleted));
            if (found.put(file.location(), file) != null) {
                throw damaged("it lists " + file.baseName() + " twice");
            }
        }
        if (found.isEmpty()) {
            throw new InputException(table.name(), "the Delta table has no rows", "Check that the draws were written.");
        }
        return List.copyOf(found.values());
    }

    private void checkProtocol() {
        List<String> unknown = new ArrayList<>();
        if ((Long) protocol.get("minReaderVersion") > NEWEST_READER) {
            unknown.add("reader version " + protocol.get("minReaderVersion"));
        }
        if (protocol.get("readerFeatures") instanceof List<?> features) {
            features.stream()
                    .map(String::valueOf)
                    .filter(feature -> !KNOWN_FEATURES.matcher(feature).matches())
                    .forEach(unknown::add);
        }
        if (!unknown.isEmpty()) {
            throw new InputException(
                    table.name(),
                    "the Delta table needs " + WantedVariables.abridge(unknown) + ", which is not read from a folder",
                    TableFormats.REMEDY);
        }
    }

    /** The names of the schema's columns, by one of the keys of column mapping. */
    private Map<String, String> columns(String key, String prefix) {
        Map<?, ?> schema = (Map<?, ?>) Json.read((String) metadata.get("schemaString"), log.name());
        Map<String, String> columns = new HashMap<>();
        for (Object item : (List<?>) schema.get("fields")) {
            Map<?, ?> field = (Map<?, ?>) item;
            columns.put(prefix + ((Map<?, ?>) field.get("metadata")).get("delta.columnMapping." + key), (String)
                    field.get("name"));
        }
        return columns;
    }

    private InputException damaged(String cause) {
        return new InputException(
                log.name(), "the Delta log is damaged: " + cause, "Copy the whole table again, with its log.");
    }
}
