package warpbridge.internal.fit;

import java.util.List;
import warpbridge.internal.draws.Points;
import warpbridge.internal.fit.conditional.ConditionalWarpSearch;
import warpbridge.internal.fit.conditional.GradientSource;
import warpbridge.internal.fit.conditional.HeldOutLoss;
import warpbridge.internal.proposal.ConditionalWarp;
import warpbridge.internal.target.Target;

/**
 * Offers a conditional warp beside the mixture that another fitter finds, and keeps the one under which l varies less on
 * held-out draws.
 *
 * @param pursued whether there is a target error. If both fits are poor, only annealed paths can reach one, and they need the warp
 */
public record ConditionalFitter(ProposalFitter mixtures, boolean pursued) implements ProposalFitter {
    /** Up to this dimension the mixture is fitted first, since it is then cheap and often all but exact. */
    private static final int FEW_DIMENSIONS = 32;
    /** A mixture with a loss under this gives an error near 0.001 at the default cost, and needs no rival. */
    private static final double GOOD_MIXTURE = 0.1;
    /** The mixture's loss falls by about this factor in the second fold, which learns from the first. */
    private static final double MIXTURE_GAIN = 2;
    /** Above this loss, auxiliary draws alone would need 55 times the points of an exact fit. */
    private static final double POOR_FIT = 2;

    /** The evaluations that differences may add to the default cost, for each coordinate. */
    public static final int DIFFERENCES = 500;

    @Override
    public Fit fit(FittingDraws draws) {
        if (draws.previous() != null) {
            return draws.previous().proposal().transport() instanceof ConditionalWarp
                    ? draws.previous().after(Fit.Effort.NONE)
                    : mixtures.fit(draws).after(Fit.Effort.NONE);
        }
        int d = draws.training().dimension();
        Points heldOut = draws.heldOut().known().thinned(400);
        Fit mixture = d <= FEW_DIMENSIONS || heldOut.size() < 4 ? mixtures.fit(draws) : null;
        if (mixture != null
                && (d == 1
                        || heldOut.size() < 4
                        || mixture.loss() < GOOD_MIXTURE && !draws.model().divergent())) {
            return mixture;
        }
        Target target = draws.model().target();
        GradientSource source = new GradientSource(target, draws.model().tasks(), draws.training(), allowance(draws));
        Fit conditional = ConditionalWarpSearch.run(
                        source,
                        draws.training(),
                        target,
                        new HeldOutLoss(heldOut, source, draws.key()),
                        mixture == null || draws.model().divergent()
                                ? Double.POSITIVE_INFINITY
                                : mixture.loss() / MIXTURE_GAIN,
                        draws.model().divergent(),
                        draws.key())
                .map(found -> new Fit(found.warp().proposal(), 0, found.loss(), List.of()))
                .orElse(null);
        Fit.Effort effort = new Fit.Effort(source.evaluations(), source.gradients(), source.mismatched());
        if (mixture == null && (conditional == null || mixtureMayDoBetter(conditional, draws))) {
            mixture = mixtures.fit(draws);
        }
        boolean warped = mixture == null
                || conditional != null
                        && handicap(conditional, draws) * conditional.loss()
                                < HeldOutLoss.of(mixture.proposal(), heldOut);
        return (warped ? conditional : mixture).after(effort);
    }

    /**
     * Even a diagonal normal, fitted to n draws of a normal, has a loss of d / n. In many dimensions a mixture takes long
     * to fit, and must promise more.
     */
    private static boolean mixtureMayDoBetter(Fit conditional, FittingDraws draws) {
        int d = draws.training().dimension();
        double margin = d > 2 * FEW_DIMENSIONS ? 2 * GOOD_MIXTURE : 0;
        return conditional.loss() > margin + (double) d / draws.training().size()
                && 4 * d < draws.run().draws();
    }

    /** The factor on the warp's loss when it is compared with the mixture's. */
    private double handicap(Fit conditional, FittingDraws draws) {
        if (pursued && conditional.loss() > POOR_FIT) {
            return 1.0 / 3;
        }
        return draws.model().divergent() ? 1 : MIXTURE_GAIN;
    }

    @Override
    public long drawsUsed(Fit fit, long offered) {
        return fit.proposal().transport() instanceof ConditionalWarp
                ? Math.min(offered, 800)
                : mixtures.drawsUsed(fit, offered);
    }

    /** The differences and a quarter of the planned cost, but at most half of what the cap leaves. */
    private static long allowance(FittingDraws draws) {
        return Math.min(
                draws.run().evaluationsLeft() / 2,
                (long) DIFFERENCES * draws.training().dimension() + draws.run().evaluations() / 4);
    }
}
