package warpbridge.internal.space;

/** A draw that breaks its constraint by more than rounding can explain. */
final class Outside extends RuntimeException {
    /** The column at which the offending element, vector or matrix starts. */
    final int column;
    /** Whether the message is about a whole vector or matrix. */
    final boolean whole;

    Outside(int column, boolean whole, String predicate) {
        super(predicate, null, false, false);
        this.column = column;
        this.whole = whole;
    }
}
