package warpbridge.job.read.array;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import warpbridge.internal.json.Json;
import warpbridge.job.read.table.BinaryLibraryCalls;
import warpbridge.job.read.table.Table;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.job.text.InputFile;
import warpbridge.job.text.TextFiles;

/** The draws in a Zarr store that ArviZ or xarray wrote. The store is known by the file that marks its top folder. */
public final class ZarrTables implements GroupedArrays {
    private final InputFile top;
    private final Store store = new Store(new HashMap<>());

    private record Store(HashMap<String, ZarrArray> arrays) implements ArrayStore, ArrayStore.Opener {
        @Override
        public ArrayStore open() {
            return this;
        }

        @Override
        public double[] read(String array, long[] offset, int[] extent) {
            return BinaryLibraryCalls.call(
                    arrays.get(array).folder(),
                    ZarrArray.FORMAT,
                    () -> arrays.get(array).read(offset, extent));
        }

        @Override
        public void close() {
            // Each chunk is opened when it is read.
        }
    }

    private ZarrTables(InputFile top) {
        this.top = top;
    }

    public static Table open(InputFile marker, WantedVariables sought) {
        ZarrTables arrays = new ZarrTables(marker.parent());
        List<String> groups = arrays.names("");
        boolean grouped = groups.contains(PosteriorGroup.POSTERIOR);
        if (!grouped && !groups.contains("draw")) {
            throw PosteriorGroup.missing(marker, groups);
        }
        PosteriorGroup posterior = new PosteriorGroup(marker, arrays, sought, new ArrayTable(marker, false));
        return BinaryLibraryCalls.call(
                marker, ZarrArray.FORMAT, () -> posterior.arviz("ArviZ Zarr", grouped ? PosteriorGroup.POSTERIOR : ""));
    }

    private Optional<InputFile> folder(String group) {
        return group.isEmpty() ? Optional.of(top) : top.find(group);
    }

    /** The first of the two versions' files that the folder has. */
    private static Map<?, ?> metadata(InputFile folder, String oldName) {
        return folder.find("zarr.json")
                .or(() -> folder.find(oldName))
                .<Map<?, ?>>map(file -> (Map<?, ?>) Json.read(TextFiles.read(file), file.name()))
                .orElse(Map.of());
    }

    private static Object attribute(InputFile folder, String name) {
        Map<?, ?> metadata = metadata(folder, ".zattrs");
        return metadata.containsKey("zarr_format") ? ZarrArray.entry(metadata, "attributes", name) : metadata.get(name);
    }

    @Override
    public List<String> names(String group) {
        return folder(group).stream()
                .flatMap(folder -> folder.folders().stream())
                .map(InputFile::baseName)
                .sorted()
                .toList();
    }

    @Override
    public Array array(String group, String name) {
        InputFile folder = folder(group).flatMap(parent -> parent.find(name)).orElseThrow();
        return BinaryLibraryCalls.call(folder, ZarrArray.FORMAT, () -> {
            Map<?, ?> metadata = metadata(folder, ".zarray");
            ZarrArray array = ZarrArray.of(folder, metadata);
            if (attribute(folder, "scale_factor") != null || attribute(folder, "add_offset") != null) {
                throw GroupedArrays.notNumbers(folder, name);
            }
            store.arrays.put(group + "/" + name, array);
            Object axes = metadata.containsKey("codecs")
                    ? metadata.get("dimension_names")
                    : attribute(folder, "_ARRAY_DIMENSIONS");
            return new Array(
                    group + "/" + name,
                    array.shape(),
                    axes instanceof List<?> names
                            ? names.stream().map(String::valueOf).toList()
                            : null);
        });
    }

    @Override
    public String attribute(String group, String name) {
        return Objects.toString(attribute(folder(group).orElseThrow(), name), "");
    }

    @Override
    public ArrayStore.Opener opener() {
        return store;
    }
}
