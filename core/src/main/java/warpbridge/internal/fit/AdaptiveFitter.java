package warpbridge.internal.fit;

import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;
import warpbridge.internal.draws.Points;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Transport;
import warpbridge.run.Method;
import warpbridge.run.Settings;

/**
 * The default fit. Held-out draws choose the transport and the form of the mixture ({@link ProposalSearch}), and the
 * values of log q then refine it ({@link Refitting}). A later fold starts from the one before.
 *
 * @param affine whether the proposal is for Warp-I, II or III, which take one component as it comes from EM
 */
public record AdaptiveFitter(Settings settings, boolean affine) implements ProposalFitter {
    /** The search tries each of these beside the identity. */
    private static final List<Function<Points, Transport>> TRANSPORTS = List.of(SplineEstimation::of);
    /** A bound on the time of the search, which on every target measured stops well before it. */
    private static final int MOST_COMPONENTS = 64;
    /** With fewer evaluations a draw than this, the draws bound the bridge's terms, and the defensive weight shrinks. */
    private static final int EVALUATIONS_FOR_FULL_DEFENCE = 20;

    @Override
    public Fit fit(FittingDraws draws) {
        Fit fit =
                draws.previous() != null ? draws.previous() : draws.start() != null ? restarted(draws) : search(draws);
        if (draws.distributed() != null) {
            PenalisedEm em = new PenalisedEm(draws.step(fit, ScalePrior.POOLED), 20, 1e-5);
            return fit.with(draws.distributed().run(em, fit.proposal()));
        }
        if (!affine && draws.heldOut().known().size() >= 10) {
            // Warp-U pays for every component at every point, so it keeps the K that the search could afford.
            boolean mayGrow =
                    draws.auxiliary() != null && settings.components().isEmpty() && settings.method() != Method.WARP_U;
            double each = (double) draws.run().evaluations() / draws.run().draws();
            return new Refitting(fit, draws.training().known(), draws.heldOut().known(), draws.auxiliary(), settings)
                    .run(mayGrow, Math.min(1, each / EVALUATIONS_FOR_FULL_DEFENCE), draws.key());
        }
        return byEm(fit, draws, draws.all());
    }

    /** The form of a neighbour's mixture is kept, and EM moves it to these draws. */
    private static Fit restarted(FittingDraws draws) {
        Mixture mixture = draws.start().proposal().mixture();
        return byEm(
                draws.start().with(mixture.withBase(mixture.base().withDefensiveWeight(0))), draws, draws.training());
    }

    private static Fit byEm(Fit fit, FittingDraws draws, Points points) {
        Points moved = fit.proposal().transport().forward(points).normalised();
        PenalisedEm em = new PenalisedEm(draws.step(fit, ScalePrior.POOLED), 20, 1e-3);
        return fit.with(
                em.run(fit.proposal().mixture(), PenalisedEm.local(moved)).mixture());
    }

    private Fit search(FittingDraws draws) {
        // Warp-U pays K evaluations a point, so a cap on evaluations is a cap on K.
        long affordable = settings.method() == Method.WARP_U
                ? draws.run().evaluationsLeft() / Math.min(draws.run().draws(), 10_000)
                : MOST_COMPONENTS;
        int most = affine ? 1 : settings.components().orElse((int) Math.max(1, Math.min(MOST_COMPONENTS, affordable)));
        OptionalDouble degrees = settings.method() == Method.WARP_1
                ? OptionalDouble.of(settings.baseDegrees().orElse(Double.POSITIVE_INFINITY))
                : settings.baseDegrees();
        SearchSpace space = new SearchSpace(
                settings.components().orElse(1),
                most,
                settings.covariance(),
                degrees,
                affine ? List.of() : TRANSPORTS,
                settings.restarts());
        return ProposalSearch.run(space, draws.training(), draws.heldOut(), draws.key());
    }
}
