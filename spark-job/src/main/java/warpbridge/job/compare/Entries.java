package warpbridge.job.compare;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import warpbridge.internal.json.Json;
import warpbridge.internal.math.Tabulate;
import warpbridge.job.report.Figures;
import warpbridge.job.storage.HadoopSettings;
import warpbridge.job.text.TextFiles;
import warpbridge.run.InputException;

/** The folders that a comparison was given, and the names of their models. */
public final class Entries {
    private static final String RESULT = "result.json";

    private final List<String> folders;
    private final List<String> names;

    /**
     * @param paths folders, or the {@code result.json} in them
     * @param names one for each, or none
     */
    public Entries(List<String> paths, List<String> names) {
        if (paths.size() < 2) {
            throw new InputException("compare", "one folder is not a comparison", "Give two or more.");
        } else if (!names.isEmpty() && names.size() != paths.size()) {
            throw new InputException(
                    "--name",
                    Figures.count(names.size(), "name") + " for " + paths.size() + " folders",
                    "Give the option once for each folder, in the same order.");
        }
        folders = paths.stream().map(Entries::folder).toList();
        List<String> brief = Tabulate.list(folders, folder -> place(folder).replaceFirst("(?s).*/", ""));
        this.names = !names.isEmpty() ? names : new HashSet<>(brief).size() == brief.size() ? brief : folders;
    }

    /** Writing into one of the folders would put the comparison in the place of that estimate. */
    public void requireApartFrom(String out) {
        if (folders.stream().map(Entries::place).anyMatch(place(folder(out))::equals)) {
            throw new InputException(
                    "--out", out + " holds one of the estimates", "Give the comparison a folder of its own.");
        }
    }

    public List<Entry> read(HadoopSettings hadoop) {
        List<Entry> entries = new ArrayList<>();
        for (int i = 0; i < folders.size(); i++) {
            String folder = folders.get(i);
            String path = folder + "/" + RESULT;
            if (!folder.contains("://") && hadoop == null && !Files.exists(Path.of(place(folder), RESULT))) {
                throw new InputException(
                        folder,
                        Files.isDirectory(Path.of(place(folder)))
                                ? "there is no result.json, so no run has finished here"
                                : "there is no such folder",
                        "Give the --out folder of a finished `warpbridge estimate`.");
            }
            entries.add(Entry.of(names.get(i), folder, Json.read(TextFiles.read(path, hadoop), path)));
        }
        return entries;
    }

    private static String folder(String path) {
        return path.equals(RESULT) ? "." : path.replaceFirst("(?<=.)/+(result\\.json)?$", "");
    }

    /** One spelling for each local folder, whatever links and dots lead to it. */
    private static String place(String folder) {
        String local = folder.replaceFirst("^file:", "");
        try {
            return local.contains("://") ? folder : Path.of(local).toRealPath().toString();
        } catch (IOException e) {
            return local;
        }
    }
}
