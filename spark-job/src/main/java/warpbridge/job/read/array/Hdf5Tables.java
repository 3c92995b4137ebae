package warpbridge.job.read.array;

import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import java.io.IOException;
import java.lang.reflect.Array;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import warpbridge.internal.draws.Layout;
import warpbridge.job.read.table.BinaryLibraryCalls;
import warpbridge.job.read.table.NotDraws;
import warpbridge.job.read.table.RunMetadata;
import warpbridge.job.read.table.Table;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.job.text.InputFile;
import warpbridge.run.InputException;

/** The draws in ArviZ's netCDF files and in emcee's backend, both of which are HDF5. */
public final class Hdf5Tables {
    /** Converters whose "lp" is known to have the right sign. Some of NumPyro's give the potential energy. */
    private static final Set<String> TRUSTED_LP =
            Set.of("pymc", "pymc3", "cmdstan", "cmdstanpy", "pystan", "stan", "emcee");

    private final InputFile file;
    private final Hdf5Store store;
    private final Group root;
    private final WantedVariables sought;
    private final ArrayTable table;
    private long unplacedDivergences;

    private Hdf5Tables(InputFile file, Hdf5Store store, WantedVariables sought) {
        this.file = file;
        this.store = store;
        root = store.root();
        this.sought = sought;
        table = new ArrayTable(file);
    }

    public static Table open(InputFile file, WantedVariables sought) throws IOException {
        try (Hdf5Store store = new Hdf5Store(file)) {
            return BinaryLibraryCalls.call(file, Hdf5Store.FORMAT, new Hdf5Tables(file, store, sought)::find);
        }
    }

    private Table find() {
        Map<String, Node> children = root.getChildren();
        if (children.get("posterior") instanceof Group posterior) {
            return arviz(posterior);
        } else if (children.get("chain") instanceof Dataset && children.get("draw") instanceof Dataset) {
            return arviz(root);
        }
        List<Group> runs = children.values().stream()
                .filter(node -> node instanceof Group group
                        && group.getAttribute("iteration") != null
                        && group.getChild("chain") instanceof Dataset)
                .map(Group.class::cast)
                .toList();
        String groups = WantedVariables.abridge(List.copyOf(children.keySet()));
        if (runs.size() > 1) {
            throw new InputException(
                    file.name(),
                    "it holds several emcee runs (" + groups + ")",
                    "Save the run that you want in a file of its own.");
        } else if (runs.isEmpty()) {
            NotDraws.Kind kind = children.containsKey("prior") || children.containsKey("warmup_posterior")
                    ? NotDraws.Kind.LOOKALIKE
                    : NotDraws.Kind.OTHER;
            throw new NotDraws(
                    kind,
                    file.name(),
                    "it has neither ArviZ's posterior group nor an emcee run, only: " + groups,
                    "Save draws from the posterior.");
        }
        return emcee(runs.get(0));
    }

    private Table arviz(Group posterior) {
        for (Node node : posterior.getChildren().values()) {
            if (node instanceof Dataset array && !text(array, "CLASS").equals("DIMENSION_SCALE")) {
                String name = array.getName().replaceFirst("^_nc4_non_coord_", "");
                if (sought.resembles(name)) {
                    field(posterior, array).ifPresentOrElse(field -> table.add(name, field), () -> table.ignore(name));
                } else {
                    table.ignore(name);
                }
            }
        }
        String library = text(posterior, "inference_library");
        boolean ensemble = library.equals("emcee");
        if (root.getChild("sample_stats") instanceof Group statistics) {
            if (Stream.of("lp_approx", "log_g", "log_q").anyMatch(statistics.getChildren()::containsKey)) {
                throw new NotDraws(
                        NotDraws.Kind.LOOKALIKE,
                        file.name(),
                        "these draws are from a variational, Pathfinder or Laplace approximation, not from the posterior",
                        "Give the output of an MCMC sampler.");
            }
            if (TRUSTED_LP.contains(library) && statistics.getChild("lp") instanceof Dataset lp) {
                // A posterior that was thinned by hand no longer lines up with its statistics.
                field(statistics, lp)
                        .filter(field -> field.width() == 1 && table.fits(field))
                        .ifPresent(field -> table.add(List.of(ensemble ? RunMetadata.LOG_DENSITY : "lp__"), field));
            }
            if (statistics.getChild("diverging") instanceof Dataset diverging) {
                field(statistics, diverging).ifPresent(this::addDivergences);
            }
        }
        return finish("ArviZ netCDF", ensemble ? Layout.Order.ENSEMBLE : Layout.Order.CHAINS);
    }

    private void addDivergences(Field field) {
        if (field.width() == 1 && table.fits(field)) {
            table.add(List.of(RunMetadata.DIVERGENT), field);
        } else {
            int[] extent =
                    Arrays.stream(field.shape()).mapToInt(Math::toIntExact).toArray();
            unplacedDivergences = Arrays.stream(store.read(field.array(), new long[extent.length], extent))
                    .filter(mark -> mark == 1)
                    .count();
        }
    }

    /** An array's dimensions are references to the arrays of their coordinates, in any order. */
    private Optional<Field> field(Group group, Dataset array) {
        long[] shape = array.getDimensionsAsLong();
        Attribute dimensions = array.getAttribute("DIMENSION_LIST");
        int chain = dimensions == null ? 0 : axis(group, dimensions, "chain");
        int draw = dimensions == null ? 1 : axis(group, dimensions, "draw");
        if (draw < 0 || Math.max(chain, draw) >= shape.length) {
            return Optional.empty();
        }
        return Optional.of(numeric(array, shape, chain, draw));
    }

    private Field numeric(Dataset array, long[] shape, int chain, int draw) {
        if (Hdf5Store.type(array).isEmpty()) {
            throw new InputException(
                    file.name(),
                    "the array " + WantedVariables.abridge(array.getPath()) + " does not hold plain numbers",
                    "Save it as 32-bit or 64-bit floating point.");
        }
        return new Field(array.getPath(), shape, chain, draw);
    }

    private int axis(Group group, Attribute dimensions, String name) {
        Node scale = group.getChildren().getOrDefault(name, root.getChildren().get(name));
        Object[] references = (Object[]) dimensions.getData();
        return IntStream.range(0, references.length)
                .filter(axis -> scale != null
                        && Arrays.stream((long[]) references[axis]).anyMatch(address -> address == scale.getAddress()))
                .findFirst()
                .orElse(-1);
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
        table.addUnnamed(numeric(chain, shape, 1, 0), sought);
        if (run.getChild("log_prob") instanceof Dataset density) {
            table.add(List.of(RunMetadata.LOG_DENSITY), numeric(density, Arrays.copyOf(shape, 2), 1, 0));
        }
        return finish("emcee HDF5", Layout.Order.ENSEMBLE);
    }

    private Table finish(String format, Layout.Order order) {
        InputFile source = file;
        return table.table(
                format,
                RunMetadata.of(RunMetadata.Keys.NONE, order).withDivergences(unplacedDivergences),
                () -> new Hdf5Store(source),
                sought);
    }

    private static String text(Node node, String name) {
        Attribute attribute = node.getAttribute(name);
        return attribute == null || attribute.isEmpty()
                ? ""
                : String.valueOf(scalar(attribute)).strip();
    }

    private static Object scalar(Attribute attribute) {
        Object value = attribute.getData();
        return value.getClass().isArray() ? Array.get(value, 0) : value;
    }
}
