package warpbridge.job.read.lake;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import warpbridge.internal.engine.Engine;
import warpbridge.internal.engine.Transform;
import warpbridge.job.storage.HadoopSettings;
import warpbridge.job.text.InputFile;
import warpbridge.job.text.InputFiles;
import warpbridge.job.text.InputFiles.Found;
import warpbridge.run.InputException;

/**
 * Finds the files that some paths stand for. A table format keeps dropped files beside live ones, so of a Delta table,
 * or of any part of one, only the live files are taken, and the other formats are refused.
 */
public final class DrawListing {
    /** More folders than this at one depth are listed on the engine. */
    private static final int FEW_FOLDERS = 16;

    private final InputFiles files;
    private final Engine engine;
    private final Map<String, Optional<InputFile>> tablesAround = new HashMap<>();
    private final Map<String, TreeMap<String, InputFile>> snapshots = new HashMap<>();

    private DrawListing(InputFiles files, Engine engine) {
        this.files = files;
        this.engine = engine;
    }

    /** @param hadoop may be null, as for {@link InputFiles#on} */
    public static List<Found> find(List<String> paths, HadoopSettings hadoop, Engine engine) {
        InputFiles files = InputFiles.on(hadoop);
        return files.find(paths, new DrawListing(files, engine)::contents);
    }

    private List<Found> contents(List<InputFile> matches) {
        List<Found> found = new ArrayList<>();
        List<InputFile> folders = new ArrayList<>();
        InputFile table = null;
        for (InputFile match : matches) {
            InputFile plain = match.normalised();
            Optional<InputFile> around = tableAround(plain.parent().normalised());
            if (around.isPresent() && !(match.isFolder() && holds(match, DeltaLog.FOLDER))) {
                table = around.get();
                TreeMap<String, InputFile> live = snapshot(table);
                String at = plain.location();
                // "0" is the character after "/".
                Stream.concat(Stream.ofNullable(live.get(at)), live.subMap(at + "/", at + "0").values().stream())
                        .forEach(file -> found.add(new Found(file, false)));
            } else if (match.isFolder()) {
                folders.add(match);
            } else {
                found.add(new Found(match, false));
            }
        }
        for (boolean named = true; !folders.isEmpty(); named = false) {
            folders = descend(folders, named, found);
        }
        if (found.isEmpty() && table != null) {
            throw new InputException(
                    matches.get(0).name(),
                    "this lies in the Delta table " + table.name() + ", and holds none of its live rows",
                    "Name the table's folder, or copy the file out of it.");
        }
        return found;
    }

    /** Adds the files in these folders, and returns the folders in them. */
    private List<InputFile> descend(List<InputFile> folders, boolean named, List<Found> found) {
        Transform<InputFile, ArrayList<InputFile>> list = folder -> new ArrayList<>(folder.children());
        List<ArrayList<InputFile>> listings = folders.size() > FEW_FOLDERS
                ? engine.map(folders, list)
                : folders.stream().map(list::apply).toList();
        List<InputFile> below = new ArrayList<>();
        for (int i = 0; i < folders.size(); i++) {
            Set<String> names = listings.get(i).stream()
                    .filter(InputFile::isFolder)
                    .map(InputFile::baseName)
                    .collect(Collectors.toSet());
            if (names.contains(DeltaLog.FOLDER)) {
                snapshot(folders.get(i)).values().forEach(file -> found.add(new Found(file, false)));
                continue;
            }
            Optional<InputFile> zarr =
                    listings.get(i).stream().filter(InputFile::marksZarr).findFirst();
            if (zarr.isPresent()) {
                found.add(new Found(zarr.get(), !named));
                continue;
            }
            TableFormats.refuse(folders.get(i), names);
            for (InputFile child : listings.get(i)) {
                if (InputFiles.belongsToFolder(child) && child.isFolder()) {
                    below.add(child);
                } else if (InputFiles.belongsToFolder(child)) {
                    found.add(new Found(child, true));
                }
            }
        }
        return below;
    }

    /** The Delta table at this folder, or above it across folders of the kinds that tables make. */
    private Optional<InputFile> tableAround(InputFile folder) {
        Optional<InputFile> table = tablesAround.get(folder.location());
        if (table == null) {
            String name = folder.baseName();
            if (holds(folder, DeltaLog.FOLDER)) {
                table = Optional.of(folder);
            } else {
                TableFormats.refuse(
                        folder,
                        TableFormats.MARKS.stream()
                                .filter(mark -> holds(folder, mark))
                                .collect(Collectors.toSet()));
                // Partitions, Delta's random prefixes, and Iceberg's folder of data files.
                table = name.matches("(?s).*=.*|\\p{Alnum}{1,2}|data")
                        ? tableAround(folder.parent().normalised())
                        : Optional.empty();
            }
            tablesAround.put(folder.location(), table);
        }
        return table;
    }

    private static boolean holds(InputFile folder, String subfolder) {
        try {
            return folder.child(subfolder).filter(InputFile::isFolder).isPresent();
        } catch (IOException e) {
            // The user may be allowed to read a file and nothing around it.
            if (e instanceof AccessDeniedException
                    || e.getClass().getSimpleName().equals("AccessControlException")) {
                return false;
            }
            throw folder.unreadable(e);
        }
    }

    private TreeMap<String, InputFile> snapshot(InputFile table) {
        return snapshots.computeIfAbsent(table.location(), key -> {
            TreeMap<String, InputFile> live = new TreeMap<>();
            DeltaLog.liveFiles(table, files).forEach(file -> live.put(file.location(), file));
            return live;
        });
    }
}
