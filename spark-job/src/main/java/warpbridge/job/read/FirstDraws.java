package warpbridge.job.read;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.job.read.rows.RowFault;
import warpbridge.job.read.table.Batch;
import warpbridge.job.read.table.Slice;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.job.storage.HadoopSettings;

/** A look at the start of the first file, for a model whose form depends on how its draws were saved. */
public final class FirstDraws {
    private static final int ROWS = 100;
    private static final long BYTES = 1 << 20;

    private FirstDraws() {}

    /** Up to 100 values of each of the variables' elements, in the order of the file's columns. */
    public static Map<String, double[]> read(List<String> paths, List<Variable> variables, HadoopSettings hadoop) {
        List<OpenFile> files = new FileSet(
                        paths, new WantedVariables(variables), ReadOptions.defaults(), new LocalEngine(), hadoop)
                .files();
        OpenFile open = files.stream()
                .filter(file -> !file.slices().isEmpty())
                .findFirst()
                .orElse(files.get(0));
        List<Batch> batches = new ArrayList<>();
        try {
            for (Slice slice : open.slices()) {
                if (batches.isEmpty()) {
                    slice.leading(BYTES).read(open.selection(), batches::add);
                }
            }
        } catch (RowFault e) {
            throw e.after(0);
        } catch (IOException e) {
            throw open.file().unreadable(e);
        }
        List<String> names = Variable.columnNames(variables);
        int first = open.shape().keys();
        Map<String, double[]> columns = new LinkedHashMap<>();
        IntStream.range(0, names.size())
                .boxed()
                .sorted(Comparator.comparingInt(c -> open.selection().columns()[first + c]))
                .forEach(c -> {
                    double[] values =
                            batches.isEmpty() ? new double[0] : batches.get(0).columns()[first + c];
                    columns.put(names.get(c), Arrays.copyOf(values, Math.min(ROWS, values.length)));
                });
        return columns;
    }
}
