package warpbridge.job.read.table;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * The columns to read, by their indices in the table.
 *
 * @param names of those columns, for messages
 * @param labels the position in {@code columns} of the chain column, which may hold names, or -1
 * @param optional the position of a column whose bad values become NaN, or -1
 * @param flag the position of a column that may hold true and false, or -1
 * @param firstGap the position from which on empty cells become NaN
 */
public record Selection(int[] columns, List<String> names, int labels, int optional, int flag, int firstGap)
        implements Serializable {
    private static final Interner<Selection> KNOWN = new Interner<>();

    /** With no empty cells. */
    public Selection(int[] columns, List<String> names, int labels, int optional, int flag) {
        this(columns, names, labels, optional, flag, Integer.MAX_VALUE);
    }

    /** The one instance that all files with these columns share. */
    public Selection shared() {
        return KNOWN.intern(this);
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof Selection that
                && Arrays.equals(columns, that.columns)
                && names.equals(that.names)
                && List.of(labels, optional, flag, firstGap)
                        .equals(List.of(that.labels, that.optional, that.flag, that.firstGap));
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(columns);
    }

    public int size() {
        return columns.length;
    }

    /** The first columns only. */
    public Selection first(int count) {
        return new Selection(
                Arrays.copyOf(columns, count),
                List.copyOf(names.subList(0, count)),
                labels < count ? labels : -1,
                optional < count ? optional : -1,
                flag < count ? flag : -1,
                firstGap);
    }
}
