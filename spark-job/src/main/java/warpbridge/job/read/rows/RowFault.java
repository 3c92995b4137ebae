package warpbridge.job.read.rows;

import warpbridge.run.InputException;

/**
 * A fault in a row. A task that starts in the middle of a text file does not know its line numbers, so the place
 * stays open until the lines before it have been counted.
 */
public final class RowFault extends RuntimeException {
    private final String label;
    private final long number;
    private final String remedy;

    public RowFault(String label, long number, String cause, String remedy) {
        super(cause, null, false, false);
        this.label = label;
        this.number = number;
        this.remedy = remedy;
    }

    public InputException after(long linesBefore) {
        return new InputException(label + (linesBefore + number), getMessage(), remedy);
    }
}
