package warpbridge.job.read;

import warpbridge.job.read.rows.RowSort;
import warpbridge.run.InputException;

/**
 * How draws are read.
 *
 * @param burnIn rows dropped from the start of each chain, after any warm-up that the file marks
 * @param thin every this many of the remaining rows, the first is kept
 * @param splitBytes about how much of a file one task reads, or 0 to choose by the input's size
 * @param previewBytes about how much of the input's start is read; every header is read regardless
 */
public record ReadOptions(long burnIn, int thin, long splitBytes, RowSort sort, long previewBytes) {
    public ReadOptions {
        if (burnIn < 0) {
            throw new InputException(
                    "--burn-in", burnIn + " is negative", "Give the number of draws to drop from each chain.");
        }
        if (thin < 1) {
            throw new InputException("--thin", thin + " is less than 1", "Give 1 to keep every draw.");
        }
    }

    public static ReadOptions defaults() {
        return new ReadOptions(0, 1, 0, RowSort.IN_MEMORY, Long.MAX_VALUE);
    }

    public ReadOptions withBurnIn(long rows) {
        return new ReadOptions(rows, thin, splitBytes, sort, previewBytes);
    }

    public ReadOptions withThin(int step) {
        return new ReadOptions(burnIn, step, splitBytes, sort, previewBytes);
    }

    public ReadOptions withSplitBytes(long bytes) {
        return new ReadOptions(burnIn, thin, bytes, sort, previewBytes);
    }

    public ReadOptions withSort(RowSort other) {
        return new ReadOptions(burnIn, thin, splitBytes, other, previewBytes);
    }

    public ReadOptions withPreview(long bytes) {
        return new ReadOptions(burnIn, thin, splitBytes, sort, bytes);
    }
}
