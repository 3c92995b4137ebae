package warpbridge.internal.fit;

import java.util.List;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Proposal;

/**
 * One fold's proposal, with how it was found.
 *
 * @param shrinkage of the correlations, for further EM
 * @param loss the held-out loss of the regression on log q, or NaN if there was none
 */
public record Fit(Proposal proposal, double shrinkage, double loss, List<Candidate> tried) {
    /** A proposal that the search tried. Its score is its mean log density on held-out draws, less the best one's. */
    public record Candidate(
            int components, String covariance, String base, boolean marginalWarps, double score, boolean chosen) {}

    public static Fit of(Proposal proposal) {
        return new Fit(proposal, 0, Double.NaN, List.of());
    }

    public boolean isRefitted() {
        return !Double.isNaN(loss);
    }

    Fit with(Mixture mixture, double otherLoss) {
        return new Fit(new Proposal(proposal.transport(), mixture), shrinkage, otherLoss, tried);
    }
}
