package warpbridge.job.read.array;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.math.Tabulate;
import warpbridge.job.read.rows.ChainLabels;
import warpbridge.job.read.table.ColumnName;
import warpbridge.job.read.table.NotDraws;
import warpbridge.job.read.table.RunMetadata;
import warpbridge.job.read.table.Selection;
import warpbridge.job.read.table.Slice;
import warpbridge.job.read.table.Table;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.job.text.InputFile;
import warpbridge.run.InputException;

/** Lays arrays of draws side by side as a table, a column for each element. */
final class ArrayTable {
    /** The most numbers that one slice holds in memory. */
    private static final int MAX_VALUES = 1 << 22;

    /** Deflate shrinks data by at most about this factor, so a shape that claims more is damaged. */
    private static final int MAX_COMPRESSION = 1100;

    /** The same guard where the arrays' size is not known. */
    private static final double MAX_DRAWS = 1e10;

    private final InputFile file;
    private final boolean measured;
    private final List<String> names = new ArrayList<>();
    private final List<Field> fields = new ArrayList<>();
    private final List<Integer> elements = new ArrayList<>();
    private final List<String> unopened = new ArrayList<>();

    ArrayTable(InputFile file) {
        this(file, true);
    }

    /** @param measured whether the file's size is that of the arrays, so that it can size their slices */
    ArrayTable(InputFile file, boolean measured) {
        this.file = file;
        this.measured = measured;
    }

    /** An array whose elements are known by its name and their indices. */
    void add(String name, Field field) {
        Table.checkWidth(file.name(), names.size() + field.width());
        add(
                field.width() == 0
                        ? List.of()
                        : ColumnName.elements(
                                name,
                                Arrays.stream(field.innerAxes())
                                        .map(axis -> (int) field.shape()[axis])
                                        .toArray()),
                field);
    }

    void add(List<String> elementNames, Field field) {
        if (!fits(field)) {
            throw new InputException(
                    file.name(),
                    size(field) + ", but " + size(fields.get(0)),
                    "Save arrays with the same chains and draws.");
        }
        for (int element = 0; element < elementNames.size(); element++) {
            names.add(elementNames.get(element));
            fields.add(field);
            elements.add(element);
        }
    }

    /** Whether an array has the chains and draws of those added so far. */
    boolean fits(Field field) {
        return fields.isEmpty()
                || field.chains() == fields.get(0).chains()
                        && field.draws() == fields.get(0).draws();
    }

    private static String size(Field field) {
        return WantedVariables.abridge(field.array()) + " has " + field.chains() + " chains of " + field.draws()
                + " draws";
    }

    /** An array with no names, which must hold exactly the model's parameters in their declared order. */
    void addUnnamed(Field field, WantedVariables wanted) {
        if (wanted.isSurvey()) {
            Table.checkWidth(file.name(), field.width());
            add(Tabulate.list((int) field.width(), c -> "column " + (c + 1)), field);
            return;
        }
        WantedVariables sought = wanted.parameters();
        if (field.width() != sought.columns()) {
            throw new InputException(
                    file.name(),
                    "the array has no names and " + field.width() + " values a draw, but the model declares "
                            + sought.columns() + " (" + sought.list() + ")",
                    "Save exactly the parameters, in their declared order along the last axis, or save named arrays.");
        }
        add(Variable.columnNames(sought.variables()), field);
    }

    /** An array that is listed for the user and never read. */
    void ignore(String name) {
        unopened.add(name);
    }

    Table table(String format, RunMetadata sampling, ArrayStore.Opener opener, WantedVariables sought) {
        if (names.isEmpty() || !sought.isSurvey() && names.stream().noneMatch(sought::resembles)) {
            throw NotDraws.lacking(
                    file.name(),
                    sought,
                    Stream.concat(names.stream(), unopened.stream()).toList());
        }
        Field first = fields.get(0);
        if (first.chains() >= ChainLabels.MAX_PER_FILE
                || (double) first.chains() * first.draws()
                        > (measured ? (double) file.size() * MAX_COMPRESSION : MAX_DRAWS)) {
            throw new InputException(
                    file.name(),
                    size(first) + ", more than the file can hold or than the limit of " + ChainLabels.MAX_PER_FILE
                            + " chains",
                    "Write the file again.");
        }
        List<String> all = Stream.concat(names.stream(), unopened.stream().map(name -> name + "[...]"))
                .toList();
        return new Table(
                format,
                all,
                sampling,
                (selection, bytes) -> slices(selection, measured ? Math.min(bytes, MAX_VALUES) : MAX_VALUES, opener));
    }

    private List<Slice> slices(Selection selection, long values, ArrayStore.Opener opener) {
        Field[] needed =
                Arrays.stream(selection.columns()).mapToObj(fields::get).toArray(Field[]::new);
        int[] places = Arrays.stream(selection.columns()).map(elements::get).toArray();
        Field first = needed[0];
        long rows = Math.max(
                1,
                values
                        / Arrays.stream(needed)
                                .distinct()
                                .mapToLong(Field::width)
                                .sum());
        // A slice follows the order of storage: whole chains, or all the walkers for some steps.
        long chains = first.chainAxis() > first.drawAxis()
                ? Math.min(first.chains(), rows)
                : rows / Math.max(1, first.draws());
        chains = Math.max(1, chains);
        long draws = rows / chains;
        List<Slice> slices = new ArrayList<>();
        for (long chain = 0; chain < first.chains(); chain += chains) {
            for (long draw = 0; draw < first.draws(); draw += draws) {
                slices.add(new ArraySlice(
                        file,
                        opener,
                        needed,
                        places,
                        (int) chain,
                        (int) Math.min(chains, first.chains() - chain),
                        draw,
                        (int) Math.min(draws, first.draws() - draw)));
            }
        }
        return slices;
    }
}
