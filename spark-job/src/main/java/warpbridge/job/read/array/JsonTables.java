package warpbridge.job.read.array;

import java.io.IOException;
import java.io.Serializable;
import java.lang.reflect.Array;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import warpbridge.internal.json.Json;
import warpbridge.job.read.table.Table;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.job.text.InputFile;
import warpbridge.job.text.TextFiles;
import warpbridge.model.Data;

/** The draws in a JSON file that ArviZ or bilby wrote. They are parsed once, and held in memory. */
public final class JsonTables implements GroupedArrays {
    private final InputFile file;
    private final Map<?, ?> tree;
    private final Store store = new Store(new HashMap<>());

    private record Stored(long[] shape, double[] values) implements Serializable {}

    private record Store(HashMap<String, Stored> arrays) implements ArrayStore, ArrayStore.Opener {
        @Override
        public ArrayStore open() {
            return this;
        }

        @Override
        public double[] read(String array, long[] offset, int[] extent) {
            Stored stored = arrays.get(array);
            Box box = new Box(offset, extent);
            box.fill(new long[offset.length], stored.shape, true, at -> stored.values[at]);
            return box.values();
        }

        @Override
        public void close() {
            // It holds no file.
        }
    }

    private JsonTables(InputFile file, Map<?, ?> tree) {
        this.file = file;
        this.tree = tree;
    }

    /** The file's text must start with a brace. */
    public static Table open(InputFile file, WantedVariables sought) throws IOException {
        Map<?, ?> tree = (Map<?, ?>) Json.read(TextFiles.read(file), file.name());
        if (!(tree.get(PosteriorGroup.POSTERIOR) instanceof Map<?, ?> posterior)) {
            throw PosteriorGroup.missing(
                    file, tree.keySet().stream().map(String::valueOf).toList());
        }
        PosteriorGroup group =
                new PosteriorGroup(file, new JsonTables(file, tree), sought, new ArrayTable(file, false));
        return posterior.containsKey("__dataframe__")
                ? group.bilby("bilby JSON", tree.get("nested_samples") != null, 1)
                : group.arviz("ArviZ JSON", PosteriorGroup.POSTERIOR);
    }

    private Map<?, ?> group(String name) {
        Map<?, ?> group = tree.get(name) instanceof Map<?, ?> found ? found : Map.of();
        return group.containsKey("__dataframe__") && group.get("content") instanceof Map<?, ?> content
                ? content
                : group;
    }

    @Override
    public List<String> names(String group) {
        return group(group).keySet().stream().map(String::valueOf).toList();
    }

    @Override
    public Array array(String group, String name) {
        String path = group + "/" + name;
        Data data = Data.of(Collections.singletonMap(name, group(group).get(name)), file.name());
        if (!data.hasNumbers(name)) {
            throw GroupedArrays.notNumbers(file, path);
        }
        long[] shape = Arrays.stream(data.shape(name)).asLongStream().toArray();
        store.arrays.put(path, new Stored(shape, data.values(name)));
        return new Array(path, shape, null);
    }

    @Override
    public String attribute(String group, String name) {
        return Objects.toString(group(group + "_attrs").get(name), "");
    }

    @Override
    public Object value(String name) {
        return tree.get(name);
    }

    @Override
    public ArrayStore.Opener opener() {
        return store;
    }
}
