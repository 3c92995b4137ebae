package warpbridge.internal.target.constrain;

/** A draw that breaks its constraint by more than rounding can explain. */
public final class OutsideSupportException extends RuntimeException {
    /** The column at which the offending element, vector or matrix starts. */
    public final int column;
    /** Whether the message is about a whole vector or matrix. */
    public final boolean whole;

    public OutsideSupportException(int column, boolean whole, String predicate) {
        super(predicate, null, false, false);
        this.column = column;
        this.whole = whole;
    }
}
