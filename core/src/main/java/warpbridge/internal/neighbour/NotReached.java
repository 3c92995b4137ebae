package warpbridge.internal.neighbour;

/** A constant that cannot be had with an honest error. Its message is a clause that says why. */
public final class NotReached extends RuntimeException {
    public NotReached(String reason) {
        super(reason, null, false, false);
    }
}
