package warpbridge.job.read;

import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import warpbridge.job.read.rows.Rows;
import warpbridge.job.read.rows.Segment;
import warpbridge.job.read.table.Batch;
import warpbridge.job.read.table.Selection;
import warpbridge.job.read.table.Slice;
import warpbridge.job.text.InputFile;

/**
 * A slice of a file as rows. The selection holds the chain, draw, weight and divergence columns that there are, then the
 * parameters, then any recorded density.
 *
 * @param ownChain the label of the rows' chain when there is no chain column; a format's further chains follow it
 */
record FileSegment(InputFile file, Slice slice, Selection selection, Shape shape, double ownChain) implements Segment {
    /** @param recordedSign 1 or -1, or 0 if no density is recorded */
    record Shape(boolean chain, boolean draw, boolean weight, boolean divergent, int recordedSign)
            implements Serializable {
        int keys() {
            return (chain ? 1 : 0) + (draw ? 1 : 0) + (weight ? 1 : 0) + (divergent ? 1 : 0);
        }
    }

    @Override
    public long read(boolean values, Consumer<Rows> action) {
        return read(values, rows -> false, action);
    }

    @Override
    public void readSome(IntPredicate passes, Consumer<Rows> action) {
        read(true, passes, action);
    }

    private long read(boolean values, IntPredicate passes, Consumer<Rows> action) {
        try {
            return slice.read(
                    values ? selection : selection.first(shape.keys()),
                    passes,
                    batch -> action.accept(rows(batch, values)));
        } catch (IOException e) {
            throw file.unreadable(e);
        }
    }

    private Rows rows(Batch batch, boolean values) {
        double[][] columns = batch.columns();
        int next = 0;
        double[] chains = shape.chain() ? columns[next++] : new double[batch.numbers().length];
        if (!shape.chain()) {
            Arrays.fill(chains, ownChain + batch.chain());
        }
        double[] draws = shape.draw() ? columns[next++] : null;
        double[] weights = shape.weight() ? columns[next++] : null;
        double[] divergent = shape.divergent() ? columns[next++] : null;
        int end = columns.length;
        double[] recorded = values && shape.recordedSign() != 0 ? columns[--end] : null;
        if (recorded != null && shape.recordedSign() < 0) {
            recorded = Arrays.stream(recorded).map(value -> -value).toArray();
        }
        return new Rows(
                chains,
                draws,
                Arrays.copyOfRange(columns, next, end),
                weights,
                recorded,
                divergent,
                batch.label(),
                batch.numbers());
    }
}
