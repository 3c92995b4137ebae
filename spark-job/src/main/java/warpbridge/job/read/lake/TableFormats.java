package warpbridge.job.read.lake;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import warpbridge.job.text.InputFile;
import warpbridge.run.InputException;

/** Knows the table formats that are not read from their folders, by the folders that they keep beside their data. */
final class TableFormats {
    /** The folders whose presence {@link #refuse} needs to know. */
    static final List<String> MARKS = List.of("metadata", ".hoodie", "snapshot", "_versions");

    static final String REMEDY =
            "Give its name with --table, on a Spark that has its connector, or write its rows as Parquet.";

    private TableFormats() {}

    static void refuse(InputFile folder, Set<String> subfolders) {
        name(folder, subfolders).ifPresent(format -> {
            throw new InputException(
                    folder.name(),
                    "this is " + format + " table, whose folder may hold rows that were deleted",
                    REMEDY);
        });
    }

    private static Optional<String> name(InputFile folder, Set<String> subfolders) {
        if (subfolders.contains(".hoodie")) {
            return Optional.of("a Hudi");
        } else if (subfolders.contains("metadata") && holds(folder, "metadata", ".*\\.metadata\\.json(\\.gz)?")) {
            return Optional.of("an Iceberg");
        } else if (subfolders.contains("snapshot") && holds(folder, "snapshot", "snapshot-\\d+")) {
            return Optional.of("a Paimon");
        } else if (subfolders.contains("_versions") && holds(folder, "_versions", ".*\\.manifest")) {
            return Optional.of("a Lance");
        } else if (subfolders.stream()
                .anyMatch(name -> name.matches("(base|(delete_)?delta_\\d{7,})_\\d{7,}(_\\w+)?"))) {
            return Optional.of("a transactional Hive");
        }
        return Optional.empty();
    }

    private static boolean holds(InputFile folder, String subfolder, String pattern) {
        return folder.listed(subfolder, 0, 0).children().stream()
                .anyMatch(file -> file.baseName().matches(pattern));
    }
}
