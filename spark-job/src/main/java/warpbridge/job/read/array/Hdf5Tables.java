package warpbridge.job.read.array;

import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import java.io.IOException;
import java.lang.reflect.Array;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.json.Json;
import warpbridge.job.read.table.BinaryLibraryCalls;
import warpbridge.job.read.table.RunMetadata;
import warpbridge.job.read.table.Table;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.job.text.InputFile;
import warpbridge.run.InputException;

/** The draws in ArviZ's netCDF files, bilby's results and emcee's backend, all of which are HDF5. */
public final class Hdf5Tables implements GroupedArrays {
    private final InputFile file;
    private final Group root;
    private final WantedVariables sought;
    private final ArrayTable table;
    private final Map<String, Map<String, Dataset>> groups = new HashMap<>();

    private Hdf5Tables(InputFile file, Group root, WantedVariables sought) {
        this.file = file;
        this.root = root;
        this.sought = sought;
        table = new ArrayTable(file);
    }

    public static Table open(InputFile file, WantedVariables sought) throws IOException {
        try (Hdf5Store store = new Hdf5Store(file)) {
            return BinaryLibraryCalls.call(file, Hdf5Store.FORMAT, new Hdf5Tables(file, store.root(), sought)::find);
        }
    }

    private Table find() throws IOException {
        Map<String, Node> children = root.getChildren();
        PosteriorGroup posterior = new PosteriorGroup(file, this, sought, table);
        if (children.get(PosteriorGroup.POSTERIOR) instanceof Group) {
            return children.containsKey("search_parameter_keys")
                    ? posterior.bilby("bilby HDF5", children.get("nested_samples") instanceof Group, 0)
                    : posterior.arviz("ArviZ netCDF", PosteriorGroup.POSTERIOR);
        } else if (children.get("chain") instanceof Dataset && children.get("draw") instanceof Dataset) {
            return posterior.arviz("ArviZ netCDF", "");
        }
        List<Group> runs = children.values().stream()
                .filter(node -> node instanceof Group group
                        && group.getAttribute("iteration") != null
                        && group.getChild("chain") instanceof Dataset)
                .map(Group.class::cast)
                .toList();
        if (runs.size() > 1) {
            throw new InputException(
                    file.name(),
                    "it holds several emcee runs (" + WantedVariables.abridge(List.copyOf(children.keySet())) + ")",
                    "Save the run that you want in a file of its own.");
        } else if (runs.isEmpty()) {
            throw PosteriorGroup.missing(file, children.keySet());
        }
        return emcee(runs.get(0));
    }

    private Optional<Group> group(String name) {
        return Optional.ofNullable(name.isEmpty() ? root : root.getChildren().get(name))
                .filter(Group.class::isInstance)
                .map(Group.class::cast);
    }

    /** A group's arrays by their variables' names, without the coordinates of its dimensions. */
    private Map<String, Dataset> datasets(String group) {
        return groups.computeIfAbsent(group, key -> {
            Map<String, Dataset> found = new LinkedHashMap<>();
            for (Node node :
                    group(group).map(Hdf5Links::children).orElse(Map.of()).values()) {
                if (node instanceof Dataset array && !text(array, "CLASS").equals("DIMENSION_SCALE")) {
                    found.put(array.getName().replaceFirst("^_nc4_non_coord_", ""), array);
                }
            }
            return found;
        });
    }

    @Override
    public List<String> names(String group) {
        return List.copyOf(datasets(group).keySet());
    }

    /** An array's dimensions are references to the arrays of their coordinates. */
    @Override
    public Array array(String group, String name) {
        Dataset array = datasets(group).get(name);
        Attribute references = array.getAttribute("DIMENSION_LIST");
        return new Array(
                path(array),
                array.getDimensionsAsLong(),
                references == null
                        ? null
                        : Arrays.stream((Object[]) references.getData())
                                .map(axis -> dimension(group(group).orElseThrow(), (long[]) axis))
                                .toList());
    }

    private String dimension(Group group, long[] addresses) {
        for (String name : List.of("chain", "draw", "sample")) {
            Node scale =
                    group.getChildren().getOrDefault(name, root.getChildren().get(name));
            if (scale != null && Arrays.stream(addresses).anyMatch(address -> address == scale.getAddress())) {
                return name;
            }
        }
        return "";
    }

    @Override
    public String attribute(String group, String name) {
        return text(group(group).orElseThrow(), name);
    }

    @Override
    public Object value(String name) {
        return root.getChildren().get(name) instanceof Dataset entry && !entry.isEmpty()
                ? Json.tree(entry.getData())
                : null;
    }

    @Override
    public ArrayStore.Opener opener() {
        InputFile source = file;
        return () -> new Hdf5Store(source);
    }

    private String path(Dataset array) {
        if (Hdf5Store.type(array).isEmpty()) {
            throw GroupedArrays.notNumbers(file, array.getPath());
        }
        return array.getPath();
    }

    /** The arrays are [step, walker, ...], and are allocated ahead of the steps that have been taken. */
    private Table emcee(Group run) {
        Dataset chain = (Dataset) run.getChild("chain");
        long[] shape = chain.getDimensionsAsLong().clone();
        long steps = ((Number) scalar(run.getAttribute("iteration"))).longValue();
        if (shape.length != 3 || steps > shape[0]) {
            throw new InputException(
                    file.name(),
                    "the emcee chain has shape " + Arrays.toString(shape) + " after " + steps + " steps",
                    "Write the file again.");
        }
        shape[0] = steps;
        table.addUnnamed(new Field(path(chain), shape, 1, 0), sought);
        if (run.getChild("log_prob") instanceof Dataset density) {
            table.add(List.of(RunMetadata.LOG_DENSITY), new Field(path(density), Arrays.copyOf(shape, 2), 1, 0));
        }
        return table.table(
                "emcee HDF5", RunMetadata.of(RunMetadata.Keys.NONE, Layout.Order.ENSEMBLE), opener(), sought);
    }

    private static String text(Node node, String name) {
        Attribute attribute = node.getAttribute(name);
        return attribute == null || attribute.isEmpty()
                ? ""
                : String.valueOf(scalar(attribute)).strip();
    }

    private static Object scalar(Attribute attribute) {
        Object value = attribute.getData();
        return value.getClass().isArray() ? java.lang.reflect.Array.get(value, 0) : value;
    }
}
