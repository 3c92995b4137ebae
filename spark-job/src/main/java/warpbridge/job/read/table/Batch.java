package warpbridge.job.read.table;

/**
 * Some rows of the selected columns.
 *
 * @param chain the chain within the file, for formats that hold several without a chain column
 * @param label what stands before a row's number in messages
 */
public record Batch(int chain, double[][] columns, String label, long[] numbers) {}
