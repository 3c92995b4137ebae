package warpbridge.internal.fit;

/** A way to get each fold's proposal. */
public interface ProposalFitter {
    Fit fit(FittingDraws draws);

    /** L: about how many draws fitted this proposal, out of those that it was offered. */
    default long drawsUsed(Fit fit, long offered) {
        return offered;
    }
}
