package warpbridge.internal.bridge;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Objects;

/**
 * One sample's log ratios, by stratum and by batch. A stratum is a mixture component. A batch is a run of consecutive
 * draws, or one scrambling of the auxiliary draws; differences between batches give the error.
 */
public final class BatchedLogRatios implements Serializable {
    private final LogRatioHistogram[][] cells;

    public BatchedLogRatios(int strata, int batches) {
        cells = new LogRatioHistogram[strata][batches];
    }

    public LogRatioHistogram cell(int stratum, int batch) {
        if (cells[stratum][batch] == null) {
            cells[stratum][batch] = new LogRatioHistogram();
        }
        return cells[stratum][batch];
    }

    /** The cell, or null if nothing was put there. */
    LogRatioHistogram peek(int stratum, int batch) {
        return cells[stratum][batch];
    }

    int strata() {
        return cells.length;
    }

    int batches() {
        return cells[0].length;
    }

    public boolean hasShapeOf(BatchedLogRatios other) {
        return strata() == other.strata() && batches() == other.batches();
    }

    public long count() {
        return Arrays.stream(cells)
                .flatMap(Arrays::stream)
                .filter(Objects::nonNull)
                .mapToLong(LogRatioHistogram::count)
                .sum();
    }

    public BatchedLogRatios merge(BatchedLogRatios other) {
        for (int k = 0; k < strata(); k++) {
            for (int b = 0; b < batches(); b++) {
                if (other.cells[k][b] != null) {
                    cell(k, b).merge(other.cells[k][b]);
                }
            }
        }
        return this;
    }

    public void write(DataOutput out) throws IOException {
        out.writeInt(strata());
        out.writeInt(batches());
        for (LogRatioHistogram[] row : cells) {
            for (LogRatioHistogram cell : row) {
                out.writeBoolean(cell != null);
                if (cell != null) {
                    cell.write(out);
                }
            }
        }
    }

    public static BatchedLogRatios read(DataInput in) throws IOException {
        BatchedLogRatios sums = new BatchedLogRatios(in.readInt(), in.readInt());
        for (LogRatioHistogram[] row : sums.cells) {
            for (int b = 0; b < row.length; b++) {
                row[b] = in.readBoolean() ? LogRatioHistogram.read(in) : null;
            }
        }
        return sums;
    }
}
