package warpbridge.job.read;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Layout;
import warpbridge.job.read.rows.ChainLabels;
import warpbridge.job.read.rows.Traits;
import warpbridge.job.read.table.RunMetadata;
import warpbridge.job.read.table.Selection;
import warpbridge.job.read.table.Slice;
import warpbridge.job.read.table.Table;
import warpbridge.job.text.InputFile;

/**
 * A file whose columns have been matched. It keeps no list of all their names, since there may be thousands of files.
 */
record OpenFile(
        InputFile file,
        String format,
        RunMetadata sampling,
        Selection selection,
        FileSegment.Shape shape,
        List<Slice> slices,
        Traits.Weights weights,
        Layout.Recorded recorded,
        Layout.Order order)
        implements Serializable {
    OpenFile {
        selection = selection.shared();
        format = format.intern();
    }

    private static final Pattern CHAIN_FOLDER =
            Pattern.compile("/\\.?chain(?:__|_id)?=([^/]+)/", Pattern.CASE_INSENSITIVE);

    static OpenFile of(InputFile file, Table table, Columns columns, boolean gaps, long splitBytes) {
        int[] selected = IntStream.concat(
                        IntStream.concat(
                                IntStream.of(columns.chain(), columns.draw(), columns.weight(), columns.divergent()),
                                Arrays.stream(columns.indices())),
                        IntStream.of(columns.recorded()))
                .filter(column -> column >= 0)
                .toArray();
        List<String> names =
                Arrays.stream(selected).mapToObj(table.names()::get).toList();
        boolean recorded = columns.recorded() >= 0;

        int sign = columns.recordedIsNegated() ? -1 : 1;
        FileSegment.Shape shape = new FileSegment.Shape(
                columns.chain() >= 0,
                columns.draw() >= 0,
                columns.weight() >= 0,
                columns.divergent() >= 0,
                recorded ? sign : 0);
        Selection selection = new Selection(
                selected,
                names,
                shape.chain() ? 0 : -1,
                recorded ? selected.length - 1 : -1,
                shape.divergent() ? shape.keys() - 1 : -1,
                gaps ? shape.keys() : Integer.MAX_VALUE);
        Layout.Order known = table.sampling().order();
        return new OpenFile(
                file,
                table.format(),
                table.sampling(),
                selection,
                shape,
                selected.length == 0 ? List.of() : table.slicer().slices(selection, splitBytes),
                columns.weights(),
                columns.recordedKind(),
                known == null ? columns.order() : known);
    }

    /** Whether this is one of the files that Spark cuts a table into. Such a file may have no rows. */
    static boolean isPart(InputFile file) {
        return file.baseName().startsWith("part-");
    }

    /** The label of the file's chain, if no column gives it. */
    double ownChain(int index) {
        if (sampling.keys() == RunMetadata.Keys.ALL) {
            Matcher folder = CHAIN_FOLDER.matcher(file.location());
            if (folder.find()) {
                return ChainLabels.ofName(folder.group(1));
            } else if (shape.draw() && isPart(file)) {
                return 1;
            }
        }
        return ChainLabels.ofFile(index, 0);
    }

    /** The names of the parameters' columns. */
    List<String> used() {
        return selection.names().subList(shape.keys(), selection.size() - Math.abs(shape.recordedSign()));
    }

    /** The columns that describe the rows, by what they give. */
    Map<String, String> roles() {
        Map<String, String> roles = new LinkedHashMap<>();
        Iterator<String> names = selection.names().iterator();
        if (shape.chain()) {
            roles.put("chain", names.next());
        }
        if (shape.draw()) {
            roles.put("draw", names.next());
        }
        if (shape.weight()) {
            roles.put("weight", names.next());
        }
        if (shape.divergent()) {
            roles.put("divergence", names.next());
        }
        if (shape.recordedSign() != 0) {
            roles.put("log density", selection.names().get(selection.size() - 1));
        }
        return roles;
    }
}
