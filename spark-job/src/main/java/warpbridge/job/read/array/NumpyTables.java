package warpbridge.job.read.array;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Variable;
import warpbridge.job.read.table.NotDraws;
import warpbridge.job.read.table.RunMetadata;
import warpbridge.job.read.table.Table;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.job.text.DecodedContent;
import warpbridge.job.text.InputFile;
import warpbridge.run.InputException;
import warpbridge.run.Verdict;
import warpbridge.run.Warning;

/**
 * The draws in NumPy's files. Named arrays, or the members of a structured array, are [draw, ...] or [chain, draw, ...].
 * An array without a parameter's name holds all of them along its last axis.
 */
public final class NumpyTables {
    public static final String MAGIC = NpyHeader.MAGIC;

    private static final List<String> NAME_ARRAYS =
            List.of("names", "labels", "param_names", "parameter_names", "columns");
    private static final int MAX_NAME_BYTES = 1 << 24;

    /** Chains and draws that are looked at to tell which axis is which. */
    private static final int CORNER = 100;

    /** The bytes of one .npy file. */
    interface Source extends Serializable {
        InputStream open() throws IOException;

        /** Their number, or an upper bound. */
        long size();
    }

    private record Whole(DecodedContent content) implements Source {
        @Override
        public InputStream open() throws IOException {
            return content.open(0);
        }

        @Override
        public long size() {
            return content.seekable() ? content.file().size() : Long.MAX_VALUE;
        }
    }

    private record Stored(Source source, Strided layout, long[] shape) implements Serializable {}

    private record Store(HashMap<String, Stored> arrays) implements ArrayStore, ArrayStore.Opener {
        @Override
        public ArrayStore open() {
            return this;
        }

        @Override
        public double[] read(String array, long[] offset, int[] extent) throws IOException {
            try (InputStream in = arrays.get(array).source().open()) {
                return arrays.get(array).layout().read(in, offset, extent);
            }
        }

        @Override
        public void close() {
            // Each read opens its own stream.
        }
    }

    private final InputFile file;
    private final WantedVariables sought;
    private final Map<String, Stored> arrays = new LinkedHashMap<>();
    private final HashMap<String, Stored> used = new HashMap<>();
    private final ArrayTable table;
    /** Whether only their lengths tell the axes of chains and draws apart. */
    private boolean guessed;

    private NumpyTables(InputFile file, Map<String, Source> sources, WantedVariables sought) throws IOException {
        this.file = file;
        this.sought = sought;
        table = new ArrayTable(file);
        for (Map.Entry<String, Source> source : sources.entrySet()) {
            try (InputStream in = source.getValue().open()) {
                list(source.getKey(), source.getValue(), NpyHeader.read(in, file.name()));
            }
        }
    }

    public static Table openArray(DecodedContent content, WantedVariables sought) throws IOException {
        NumpyTables tables = new NumpyTables(content.file(), Map.of("", new Whole(content)), sought);
        return tables.holdsPlainRecords() ? tables.records() : tables.table("NumPy .npy");
    }

    public static Table openArchive(InputFile file, WantedVariables sought) throws IOException {
        return new NumpyTables(file, NpzArchive.arrays(file), sought).table("NumPy .npz");
    }

    private void list(String name, Source source, NpyHeader header) throws EOFException {
        if (header.fileSize() > source.size()) {
            throw new EOFException();
        }
        long[] outer = Strided.strides(header.shape(), header.itemSize(), !header.fortran());
        boolean pickled =
                header.members().stream().anyMatch(member -> member.type().kind() == 'O');
        for (NpyHeader.Member member : header.members()) {
            NumberType type = pickled ? new NumberType('O', 0, false) : member.type();
            Strided layout = new Strided(
                    type,
                    header.start() + member.offset(),
                    join(outer, Strided.strides(member.shape(), type.size(), true)));
            arrays.put(
                    member.name().isEmpty() ? name : member.name(),
                    new Stored(source, layout, join(header.shape(), member.shape())));
        }
    }

    private static long[] join(long[] left, long[] right) {
        return Stream.of(left, right).flatMapToLong(Arrays::stream).toArray();
    }

    private Table table(String format) throws IOException {
        List<String> named = named();
        RunMetadata sampling = RunMetadata.UNKNOWN;
        Field first;
        if (named.isEmpty()) {
            first = unnamed();
            if (first.chainAxis() > first.drawAxis() && !guessed) {
                sampling = RunMetadata.of(RunMetadata.Keys.WEIGHT, Layout.Order.ENSEMBLE);
            } else if (first.chainAxis() > first.drawAxis()) {
                Warning guess = new Warning(
                        "array-axes",
                        file.name() + " has shape " + Arrays.toString(first.shape())
                                + ", and was read as emcee's steps, walkers and parameters because its first axis is the longer. To say which axis is which, save named arrays of [chain, draw, ...] or emcee's HDF5 file.",
                        Verdict.WARNING);
                sampling = new RunMetadata(
                        RunMetadata.Keys.WEIGHT, Layout.Order.ENSEMBLE, 0, -1, 0, null, List.of(guess), Map.of());
            }
        } else {
            int leading = leadingAxes(named);
            named.forEach(name -> table.add(name, field(name, leading - 2, leading - 1)));
            first = field(named.get(0), leading - 2, leading - 1);
        }
        long[] leading = Arrays.copyOf(first.shape(), first.chainAxis() < 0 ? 1 : 2);
        for (Map.Entry<String, Stored> other : arrays.entrySet()) {
            if (!used.containsKey(other.getKey())
                    && Arrays.equals(other.getValue().shape(), leading)
                    && other.getValue().layout().type().supported()) {
                table.add(other.getKey(), field(other.getKey(), first.chainAxis(), first.drawAxis()));
            } else if (!used.containsKey(other.getKey())) {
                table.ignore(other.getKey());
            }
        }
        if (first.chainAxis() >= 0 && sampling.order() == null) {
            sampling = RunMetadata.of(RunMetadata.Keys.WEIGHT, Layout.Order.CHAINS);
        }
        return table.table(format, sampling, new Store(used), sought);
    }

    /** The arrays that are read by their names. There are none if one array holds all the parameters. */
    private List<String> named() {
        if (!sought.isSurvey()) {
            return arrays.keySet().stream().anyMatch(sought.parameters()::resembles)
                    ? arrays.keySet().stream().filter(sought::resembles).toList()
                    : List.of();
        }
        long[] leading = arrays.keySet().stream()
                .filter(sought::resembles)
                .map(name -> arrays.get(name).shape())
                .findFirst()
                .orElse(new long[1]);
        List<String> drawn = arrays.keySet().stream()
                .filter(name -> arrays.get(name).layout().type().supported()
                        && Arrays.equals(Arrays.copyOf(arrays.get(name).shape(), leading.length), leading))
                .toList();
        return drawn.stream()
                                        .filter(name -> arrays.get(name).shape().length > leading.length)
                                        .count()
                                == 1
                        && drawn.stream()
                                .noneMatch(name -> arrays.get(name).shape().length == leading.length
                                        && !sought.resembles(name)
                                        && !name.matches("\\..*|weights?|walker"))
                ? List.of()
                : drawn;
    }

    /** Whether the arrays have an axis of chains before that of draws shows in how many more axes they have than declared. */
    private int leadingAxes(List<String> named) {
        int leading = Integer.MAX_VALUE;
        for (String name : named) {
            long[] shape = arrays.get(name).shape();
            Variable variable = sought.variable(name).orElse(null);
            if (variable != null && variable.size() > 1) {
                return shape.length - variable.shape().size() > 1 ? 2 : 1;
            }
            // A single number may come with an axis of length 1 of its own.
            leading = Math.min(leading, shape.length == 2 && shape[1] == 1 ? 1 : shape.length);
        }
        return leading > 1 ? 2 : 1;
    }

    private Field unnamed() throws IOException {
        List<String> names = names();
        int width = names.isEmpty() ? sought.parameters().columns() : names.size();
        int axes = arrays.values().stream()
                .mapToInt(stored -> stored.shape().length)
                .max()
                .orElse(0);
        List<String> candidates = arrays.keySet().stream()
                .filter(name -> {
                    long[] shape = arrays.get(name).shape();
                    return arrays.size() == 1
                            || shape.length > 1
                                    && (sought.isSurvey() && names.isEmpty()
                                            ? shape.length == axes
                                            : shape[shape.length - 1] == width);
                })
                .toList();
        if (candidates.size() != 1) {
            throw new NotDraws(
                    NotDraws.Kind.OTHER,
                    file.name(),
                    "no array is named after " + sought.list() + ", and "
                            + (candidates.isEmpty() ? "none" : "more than one") + " has " + width
                            + " columns; the arrays are " + WantedVariables.abridge(List.copyOf(arrays.keySet())),
                    "Name the arrays after the parameters.");
        }
        long[] shape = arrays.get(candidates.get(0)).shape();
        int chainAxis = shape.length < 3 ? -1 : chainAxis(arrays.get(candidates.get(0)));
        Field field = field(candidates.get(0), chainAxis, chainAxis == 0 ? 1 : 0);
        if (names.size() == field.width()) {
            table.add(names, field);
        } else {
            table.addUnnamed(field, sought);
        }
        return field;
    }

    /** Of the first two axes, draws run along the one where neighbours are clearly more alike, or else the longer. */
    private int chainAxis(Stored stored) throws IOException {
        long[] shape = stored.shape();
        int[] extent = new int[shape.length];
        Arrays.setAll(extent, axis -> (int) Math.min(shape[axis], axis < 2 ? CORNER : 2));
        if (stored.layout().type().supported() && Math.min(extent[0], extent[1]) > 2 && extent[0] * extent[1] >= 200) {
            double[] corner;
            try (InputStream in = stored.source().open()) {
                corner = stored.layout().read(in, new long[shape.length], extent);
            }
            int width = corner.length / (extent[0] * extent[1]);
            int row = extent[1] * width;
            // The share of places where the step along the first axis is the shorter, less a half. The bar is five
            // standard errors.
            double nearer = IntStream.range(0, corner.length - row)
                    .filter(at -> at % row < row - width)
                    .mapToDouble(at -> Math.signum(
                                    Math.abs(corner[at + width] - corner[at]) - Math.abs(corner[at + row] - corner[at]))
                            / 2)
                    .average()
                    .orElse(0);
            if (Math.abs(nearer) > 2.5 / Math.sqrt(extent[0] * extent[1])) {
                return nearer > 0 ? 1 : 0;
            }
        }
        guessed = true;
        return shape[0] > shape[1] ? 1 : 0;
    }

    /** The columns' names, if an array of text gives them. */
    private List<String> names() throws IOException {
        Stored stored = NAME_ARRAYS.stream()
                .map(arrays::get)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
        if (stored == null) {
            return List.of();
        }
        NumberType type = stored.layout().type();
        if ("US".indexOf(type.kind()) < 0
                || stored.shape().length != 1
                || type.size() == 0
                || stored.shape()[0] > MAX_NAME_BYTES / type.size()) {
            throw new InputException(
                    file.name(),
                    "the columns' names are not a plain list of text",
                    "Save them as numpy.array(names, dtype=str).");
        }
        Charset encoding = Charset.forName(type.kind() == 'S' ? "UTF-8" : type.bigEndian() ? "UTF-32BE" : "UTF-32LE");
        List<String> names = new ArrayList<>();
        try (InputStream in = stored.source().open()) {
            in.skipNBytes(stored.layout().start());
            while (names.size() < stored.shape()[0]) {
                names.add(new String(NpyHeader.exactly(in, type.size()), encoding).replace("\0", ""));
            }
        }
        return names;
    }

    private Field field(String name, int chainAxis, int drawAxis) {
        Stored stored = arrays.get(name);
        String array = name.isEmpty() ? "the array" : "the array " + WantedVariables.abridge(name);
        if (!stored.layout().type().supported()) {
            throw new InputException(
                    file.name(),
                    array + " does not hold plain numbers",
                    "Save it as 32-bit or 64-bit floating point; pickled objects are never loaded.");
        } else if (stored.shape().length <= drawAxis) {
            throw new InputException(
                    file.name(),
                    array + " has shape " + Arrays.toString(stored.shape()) + ", with no axis of draws",
                    "Save arrays that are all [draw, ...] or all [chain, draw, ...].");
        }
        used.put(name, stored);
        return new Field(name, stored.shape(), chainAxis, drawAxis);
    }

    private boolean holdsPlainRecords() {
        return arrays.size() > 1
                && arrays.values().stream().allMatch(stored -> stored.shape().length == 1)
                && arrays.values().stream()
                                .map(stored -> stored.layout().type())
                                .distinct()
                                .count()
                        == 1;
    }

    /** A record of like numbers for each draw is a matrix with named columns, which is read in one pass. */
    private Table records() {
        List<String> names = List.copyOf(arrays.keySet());
        Stored first = arrays.get(names.get(0));
        Strided cells = first.layout();
        arrays.put(
                "",
                new Stored(
                        first.source(),
                        new Strided(cells.type(), cells.start(), new long[] {
                            cells.strides()[0], cells.type().size()
                        }),
                        new long[] {first.shape()[0], names.size()}));
        table.add(names, field("", -1, 0));
        return table.table("NumPy .npy", RunMetadata.UNKNOWN, new Store(used), sought);
    }
}
