package warpbridge.internal.draws;

import java.io.Serializable;
import java.util.Arrays;

/**
 * The shape of a set of draws. A draw's index counts through the chains one after another.
 *
 * @param lengths of the chains, after warm-up, burn-in and thinning; none is zero
 */
public record Layout(long[] lengths, Order order, boolean weighted, Recorded recorded) implements Serializable {
    /** What the order of the draws means. */
    public enum Order {
        /** Independent Markov chains. */
        CHAINS,
        /** Chains that depend on each other at equal positions, as the walkers of an ensemble do. */
        ENSEMBLE,
        /** A weighted sample whose order means nothing, or is sorted, as in nested sampling. */
        UNORDERED
    }

    /** What {@link Block#recorded} holds, up to a constant. */
    public enum Recorded {
        NOTHING,
        /** Log q on the natural scale, as emcee and GetDist record it. */
        NATURAL,
        /** Log q plus the Jacobian of the sampler's own transform, as Stan and PyMC record it. */
        UNCONSTRAINED
    }

    public int chains() {
        return lengths.length;
    }

    public long draws() {
        return Arrays.stream(lengths).sum();
    }

    /** The index of each chain's first draw, and last the number of draws. */
    public long[] offsets() {
        long[] offsets = new long[lengths.length + 1];
        for (int chain = 0; chain < lengths.length; chain++) {
            offsets[chain + 1] = offsets[chain] + lengths[chain];
        }
        return offsets;
    }
}
