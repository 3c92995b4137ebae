package warpbridge.internal.modes;

import java.io.Serializable;

/** The chances of a {@link GuidedChain}'s kinds of step. What they leave goes to the random walk. */
public record Moves(double jump, double warp, double radial) implements Serializable {
    /** Steps that keep a chain in its mode. */
    static final Moves WITHIN_MODE = new Moves(0, 0, 0.2);
    /** Every kind. Most are jumps, since each one that is accepted is an independent draw. */
    public static final Moves ALL = new Moves(0.5, 0.15, 0.1);
}
