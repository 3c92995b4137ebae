package warpbridge.internal.warp;

import java.io.Serializable;
import warpbridge.internal.draws.Points;

/** Gives l at draws. Random choices depend on the key and each draw's index alone. */
@FunctionalInterface
public interface LogRatio extends Serializable {
    /** The draws' log q must be known. */
    LogRatios at(Points draws, long key, ModelCalls calls);

    /** Evaluations of q for each point, its own included. */
    default int cost() {
        return 1;
    }
}
