package warpbridge.internal.fit;

import java.util.List;
import java.util.OptionalDouble;
import warpbridge.internal.draws.Points;
import warpbridge.internal.fit.conditional.HeldOutLoss;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Proposal;
import warpbridge.internal.target.GradientCheck;
import warpbridge.internal.target.Target;
import warpbridge.internal.verdict.Decision;

/**
 * One fold's proposal, with how it was found.
 *
 * @param shrinkage of the correlations, for further EM
 * @param loss about half the variance of l on held-out points; empty if the fit did not use log q
 * @param decisions that were made on the way to it
 */
public record Fit(
        Proposal proposal,
        double shrinkage,
        OptionalDouble loss,
        List<Candidate> tried,
        Effort effort,
        List<Decision> decisions) {
    /**
     * What a fit asked of the model.
     *
     * @param gradients the evaluations that also gave the model's own gradient
     */
    public record Effort(long evaluations, long gradients, GradientCheck check) {
        public static final Effort NONE = new Effort(0, 0, GradientCheck.NONE);
    }

    /** A proposal that the search tried. Its score is its mean log density on held-out draws, less the best one's. */
    public record Candidate(
            int components, String covariance, String base, boolean marginalWarps, double score, boolean chosen) {}

    public static Fit of(Proposal proposal) {
        return new Fit(proposal, 0, OptionalDouble.empty(), List.of(), Effort.NONE, List.of());
    }

    /** With a mixture that EM has carried on, which has no loss yet. */
    Fit with(Mixture mixture) {
        return new Fit(
                new Proposal(proposal.transport(), mixture),
                shrinkage,
                OptionalDouble.empty(),
                tried,
                Effort.NONE,
                List.of());
    }

    public Fit withLoss(double measured) {
        return new Fit(proposal, shrinkage, OptionalDouble.of(measured), tried, effort, decisions);
    }

    public Fit after(Effort spent, List<Decision> made) {
        return new Fit(proposal, shrinkage, loss, tried, spent, made);
    }

    /** The loss, which is measured on these draws if the fit has none. */
    public double lossOn(Points draws) {
        return loss.orElseGet(() -> HeldOutLoss.of(proposal, draws.known().thinned(400)));
    }

    /** Whether the model's own gradient may be used: it passed its check, or this fit was given and made none. */
    public boolean hasGradient(Target target) {
        return effort.evaluations() == 0 ? target.hasGradient() : effort.check().passed();
    }
}
