package warpbridge.internal.fit;

import java.util.List;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Proposal;

/**
 * One fold's proposal, with how it was found.
 *
 * @param shrinkage of the correlations, for further EM
 * @param loss about half the variance of l on held-out points, or NaN if the fit did not use log q
 */
public record Fit(Proposal proposal, double shrinkage, double loss, List<Candidate> tried, Effort effort) {
    /**
     * What a fit asked of the model.
     *
     * @param gradients the evaluations that also gave the model's own gradient
     * @param wrongGradient a parameter whose gradient failed its check, or null
     */
    public record Effort(long evaluations, long gradients, String wrongGradient) {
        public static final Effort NONE = new Effort(0, 0, null);

        /** A model's own gradient is used at many more points than the two of its check. */
        public boolean byDifferences() {
            return gradients <= 2;
        }

        public Effort plus(Effort other) {
            return new Effort(
                    evaluations + other.evaluations,
                    gradients + other.gradients,
                    wrongGradient == null ? other.wrongGradient : wrongGradient);
        }
    }

    Fit(Proposal proposal, double shrinkage, double loss, List<Candidate> tried) {
        this(proposal, shrinkage, loss, tried, Effort.NONE);
    }

    Fit after(Effort spent) {
        return new Fit(proposal, shrinkage, loss, tried, spent);
    }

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
