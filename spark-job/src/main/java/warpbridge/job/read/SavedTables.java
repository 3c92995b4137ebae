package warpbridge.job.read;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import warpbridge.job.read.table.Batch;
import warpbridge.job.read.table.NotDraws;
import warpbridge.job.read.table.RunMetadata;
import warpbridge.job.read.table.Selection;
import warpbridge.job.read.table.Slice;
import warpbridge.job.read.table.Table;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.job.text.InputFile;
import warpbridge.run.InputException;

/** Draws in an .rds or .RData file. R reads it once, on the driver, and the slices carry the values. */
final class SavedTables {
    /** The most numbers in one slice, which keeps a task below the size at which Spark complains. */
    private static final int SLICE_VALUES = 1 << 16;

    /** @param name of the object in the file */
    private record Saved(String name, List<String> names, double[][] columns) {}

    private record Values(double[][] columns, String label, int from) implements Slice {
        @Override
        public long read(Selection selection, Consumer<Batch> action) {
            double[][] wanted = Arrays.stream(columns, 0, selection.size())
                    .map(double[]::clone)
                    .toArray(double[][]::new);
            long[] rows =
                    LongStream.rangeClosed(from + 1, from + columns[0].length).toArray();
            action.accept(new Batch(0, wanted, label, rows));
            return 0;
        }
    }

    private SavedTables() {}

    static Table open(InputFile file, WantedVariables sought) {
        List<Saved> all = SavedObjects.convert(file, "draws", SavedTables::read);
        List<Saved> named = all.stream()
                .filter(saved -> saved.names().stream().anyMatch(sought::resembles))
                .toList();
        if (named.isEmpty()) {
            throw NotDraws.lacking(
                    file.name(),
                    sought,
                    all.stream().flatMap(saved -> saved.names().stream()).toList());
        } else if (named.size() > 1) {
            throw new InputException(
                    file.name(),
                    "more than one object holds draws of " + sought.list() + ": "
                            + WantedVariables.abridge(
                                    named.stream().map(Saved::name).toList()),
                    "Save the one that is meant with saveRDS().");
        }
        Saved saved = named.get(0);
        Table.checkWidth(file.name(), saved.names().size());
        return new Table(
                "R object",
                saved.names(),
                RunMetadata.UNKNOWN,
                (selection, bytes) -> slices(saved.columns(), file.name() + ", row ", selection));
    }

    private static List<Slice> slices(double[][] columns, String label, Selection selection) {
        int rows = columns[0].length;
        int step = Math.max(1, SLICE_VALUES / selection.size());
        List<Slice> slices = new ArrayList<>();
        for (int from = 0; from < rows; from += step) {
            double[][] part = new double[selection.size()][];
            for (int c = 0; c < part.length; c++) {
                part[c] = Arrays.copyOfRange(columns[selection.columns()[c]], from, Math.min(rows, from + step));
            }
            slices.add(new Values(part, label, from));
        }
        return slices;
    }

    private static List<Saved> read(Path folder) throws IOException {
        try (DataInputStream in =
                new DataInputStream(new BufferedInputStream(Files.newInputStream(folder.resolve("tables.bin"))))) {
            List<Saved> tables = new ArrayList<>();
            for (int left = in.readInt(); left > 0; left--) {
                String name = text(in);
                int rows = in.readInt();
                double[][] columns = new double[in.readInt()][rows];
                List<String> names = new ArrayList<>();
                while (names.size() < columns.length) {
                    names.add(text(in));
                }
                for (double[] column : columns) {
                    ByteBuffer.wrap(in.readNBytes(Math.multiplyExact(rows, Double.BYTES)))
                            .asDoubleBuffer()
                            .get(column);
                }
                tables.add(new Saved(name, names, columns));
            }
            return tables;
        }
    }

    private static String text(DataInputStream in) throws IOException {
        return new String(in.readNBytes(in.readInt()), StandardCharsets.UTF_8);
    }
}
