package warpbridge.internal.target;

import warpbridge.run.InputException;

/** The process that computes a density died or hung. That says nothing of the density at any point, so it always ends the run. */
public final class HostFailure extends RuntimeException {
    private final boolean killed;

    /** @param killed whether it was stopped from outside, and not by its own script */
    public HostFailure(String place, String cause, String remedy, boolean killed) {
        super(new InputException(place, cause, remedy));
        this.killed = killed;
    }

    /** Whether the same run may well work if it is tried again. */
    public boolean wasKilled() {
        return killed;
    }

    /** The place, the cause and the remedy. */
    public InputException explanation() {
        return (InputException) getCause();
    }
}
