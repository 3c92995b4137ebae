package warpbridge.job.read.array;

import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import warpbridge.job.read.rows.Rows;
import warpbridge.job.read.table.Batch;
import warpbridge.job.read.table.Selection;
import warpbridge.job.read.table.Slice;
import warpbridge.job.text.InputFile;

/**
 * Some draws of some chains, from arrays.
 *
 * @param fields for each selected column, its array
 * @param elements for each selected column, its place within one draw of the array
 */
record ArraySlice(
        InputFile file,
        ArrayStore.Opener opener,
        Field[] fields,
        int[] elements,
        int firstChain,
        int chains,
        long firstDraw,
        int draws)
        implements Slice {
    @Override
    public long read(Selection selection, Consumer<Batch> action) throws IOException {
        Map<Field, double[]> boxes = new HashMap<>();
        if (selection.size() > 0) {
            try (ArrayStore store = opener.open()) {
                for (Field field : Arrays.copyOf(fields, selection.size())) {
                    if (!boxes.containsKey(field)) {
                        boxes.put(
                                field,
                                store.read(
                                        field.array(),
                                        offset(field),
                                        Arrays.stream(extent(field))
                                                .mapToInt(Math::toIntExact)
                                                .toArray()));
                    }
                }
            }
        }
        int size = Rows.batchSize(selection.size());
        for (int chain = 0; chain < chains; chain++) {
            String label =
                    file.name() + (fields[0].chainAxis() < 0 ? "" : ", chain " + (firstChain + chain + 1)) + ", draw ";
            for (int from = 0; from < draws; from += size) {
                long first = firstDraw + from + 1;
                long[] numbers = new long[Math.min(size, draws - from)];
                Arrays.setAll(numbers, i -> first + i);
                double[][] columns = new double[selection.size()][numbers.length];
                for (int c = 0; c < columns.length; c++) {
                    gather(boxes.get(fields[c]), c, chain, from, columns[c]);
                }
                action.accept(new Batch(firstChain + chain, columns, label, numbers));
            }
        }
        return 0;
    }

    private void gather(double[] box, int column, int chain, int from, double[] target) {
        Field field = fields[column];
        long[] steps = Strided.strides(extent(field), 1, true);
        long at = from * steps[field.drawAxis()] + (field.chainAxis() < 0 ? 0 : chain * steps[field.chainAxis()]);
        long rest = elements[column];
        for (int axis = steps.length - 1; axis >= 0; axis--) {
            if (axis != field.chainAxis() && axis != field.drawAxis()) {
                at += rest % field.shape()[axis] * steps[axis];
                rest /= field.shape()[axis];
            }
        }
        for (int i = 0; i < target.length; i++) {
            target[i] = box[(int) (at + i * steps[field.drawAxis()])];
        }
    }

    private long[] offset(Field field) {
        return along(field, new long[field.shape().length], firstChain, firstDraw);
    }

    private long[] extent(Field field) {
        return along(field, field.shape().clone(), chains, draws);
    }

    private static long[] along(Field field, long[] axes, long chain, long draw) {
        if (field.chainAxis() >= 0) {
            axes[field.chainAxis()] = chain;
        }
        axes[field.drawAxis()] = draw;
        return axes;
    }
}
