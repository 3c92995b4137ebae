package warpbridge.internal.fit;

import java.util.List;
import warpbridge.internal.proposal.Component;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Scale;

/** Warp-I's proposal: the centre that another fitter finds, with the identity as its scale. */
public record LocationFitter(ProposalFitter fitter) implements ProposalFitter {
    @Override
    public Fit fit(FittingDraws draws) {
        Fit fit = fitter.fit(draws);
        Mixture fitted = fit.proposal().mixture();
        Component shift = new Component(1, fitted.component(0).centre(), Scale.identity(fitted.dimension()));
        return fit.with(new Mixture(fitted.base(), List.of(shift)));
    }

    @Override
    public long drawsUsed(Fit fit, long offered) {
        return fitter.drawsUsed(fit, offered);
    }
}
