package warpbridge.internal.policy;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import warpbridge.internal.draws.Points;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.fit.FittingDraws;
import warpbridge.internal.fit.ProposalFitter;
import warpbridge.internal.fit.conditional.ConditionalWarpSearch;
import warpbridge.internal.fit.conditional.GradientSource;
import warpbridge.internal.fit.conditional.HeldOutLoss;
import warpbridge.internal.proposal.MarginalSplines;
import warpbridge.internal.proposal.Transport;
import warpbridge.internal.target.GradientCheck;
import warpbridge.internal.target.Target;
import warpbridge.internal.verdict.Decision;
import warpbridge.run.Settings;

/** Offers a conditional warp beside the mixture that another fitter finds, and keeps the one under which l varies less on held-out draws. */
record ProposalChoice(ProposalFitter mixtures, Tuning tuning, Settings settings) implements ProposalFitter {
    /**
     * The numbers that choose. A loss is half the variance of l on held-out draws. They were set by hand on the hierarchies and the
     * hard targets of docs/accuracy.md.
     *
     * @param fewDimensions up to this the mixture is fitted first, since it is then cheap and often all but exact
     * @param goodMixture a mixture with a smaller loss gives an error near 0.001 at the default cost, and needs no rival
     * @param mixtureGain the factor by which a mixture's loss falls in the second fold, which learns from the first
     * @param poorFit above this loss, auxiliary draws alone would need exp(2 loss) times the points of an exact fit. Only annealing
     *     could then reach a target error, and it needs the warp, whose loss counts for a third
     * @param reachesFar whether the warp's tails are worth every round of their fit, however well a mixture does at the draws
     */
    record Tuning(int fewDimensions, double goodMixture, double mixtureGain, double poorFit, boolean reachesFar) {
        /** Draws that may lack mass cannot show that a mixture is good, since it shares their gap. */
        static Tuning of(boolean drawsMayLackMass, boolean targetError) {
            double poorFit = targetError ? 2 : Double.POSITIVE_INFINITY;
            return drawsMayLackMass ? new Tuning(32, 0, 1, poorFit, true) : new Tuning(32, 0.1, 2, poorFit, false);
        }
    }

    /** The evaluations that differences may add to the default cost, for each coordinate. They pay for a fit's 500 gradients. */
    static final int DIFFERENCES = 500;

    /** The most draws whose gradients a conditional warp is fitted to, in the usual case. */
    private static final int GRADIENT_DRAWS = 800;

    /** A mixture with such a loss gains nothing in the second fold, as on crossed designs, and only the warp has further remedies. */
    private static final double BEYOND_REFITTING = 3;

    private static final String SUBJECT = "proposal";

    @Override
    public Fit fit(FittingDraws draws) {
        if (draws.previous() != null) {
            return draws.previous().proposal().transport().followsGradient()
                    ? draws.previous().after(Fit.Effort.NONE, List.of())
                    : mixtures.fit(draws);
        }
        int d = draws.training().dimension();
        Points heldOut = draws.heldOut().known().thinned(400);
        Transport neighbour = draws.start() == null
                ? MarginalSplines.IDENTITY
                : draws.start().proposal().transport();
        Supplier<Fit> fitMixture = () -> mixtures.fit(neighbour.followsGradient() ? draws.withoutStart() : draws);
        if (d == 1 || heldOut.size() < 4) {
            return chosen(
                    fitMixture.get(),
                    Fit.Effort.NONE,
                    "a conditional warp needs two coordinates, and log q at some held-out draws");
        }
        Optional<Fit> mixture = d <= tuning.fewDimensions && !neighbour.followsGradient()
                ? Optional.of(fitMixture.get())
                : Optional.empty();
        double rival = mixture.map(fit -> fit.loss().orElse(Double.NaN)).orElse(Double.POSITIVE_INFINITY);
        double enoughLoss = Budget.enoughLoss(settings, d);
        if (rival < tuning.goodMixture) {
            return chosen(
                    mixture.get(),
                    Fit.Effort.NONE,
                    "its loss of %.2g is under %.2g, so no conditional warp was tried",
                    rival,
                    tuning.goodMixture);
        }
        // The differences and a quarter of the planned cost, but at most half of what the cap leaves.
        long allowance = Math.min(
                draws.run().evaluationsLeft() / 2,
                (long) DIFFERENCES * d + draws.run().evaluations() / 4);
        Target target = draws.model().target();
        GradientSource source = new GradientSource(target, draws.model().tasks(), draws.training(), allowance);
        Optional<Fit> warp = new ConditionalWarpSearch(
                        source,
                        draws.training(),
                        target,
                        new HeldOutLoss(heldOut, source, draws.key()),
                        tuning.reachesFar ? Double.POSITIVE_INFINITY : rival / tuning.mixtureGain,
                        tuning.reachesFar,
                        enoughLoss)
                .run(neighbour, draws.key())
                .map(found -> Fit.of(found.warp().proposal())
                        .withLoss(found.loss())
                        .after(Fit.Effort.NONE, List.of(source.placement())));
        Fit.Effort effort = new Fit.Effort(source.evaluations(), source.gradients(), source.check());
        if (warp.isEmpty()) {
            return chosen(
                    mixture.orElseGet(fitMixture),
                    effort,
                    "no conditional warp that the evaluations allowed came near it");
        }
        double loss = warp.get().loss().orElseThrow();
        if (mixture.isEmpty() && (loss < enoughLoss || !mixtureMayDoBetter(loss, draws))) {
            return chosen(
                    warp.get(),
                    effort,
                    "a mixture of %d coordinates would not repay its fit beside the warp's loss of %.2g",
                    d,
                    loss);
        }
        Fit other = mixture.orElseGet(fitMixture);
        double otherLoss = HeldOutLoss.of(other.proposal(), heldOut);
        double factor = loss > tuning.poorFit ? 1.0 / 3 : loss > BEYOND_REFITTING ? 1 : tuning.mixtureGain;
        return chosen(
                factor * loss < otherLoss ? warp.get() : other,
                effort,
                "the conditional warp's loss is %.2g, which counts %.2g times, and the mixture's is %.2g",
                loss,
                factor,
                otherLoss);
    }

    private static Fit chosen(Fit fit, Fit.Effort effort, String reason, Object... figures) {
        List<Decision> made = new ArrayList<>(List.of(Decision.of(
                SUBJECT,
                fit.proposal().transport().followsGradient() ? "conditional warp" : "mixture",
                reason,
                figures)));
        made.addAll(fit.proposal().transport().followsGradient() ? fit.decisions() : List.of());
        GradientCheck check = effort.check();
        if (effort.evaluations() > 0) {
            made.add(
                    check.checked() == 0
                            ? Decision.of(
                                    "gradient", "differences", "the model has none, or the cap is too low to check it")
                            : Decision.of(
                                    "gradient",
                                    check.passed() ? "the model's" : "differences",
                                    "the model's failed its check at %d of %d draws",
                                    check.wrong(),
                                    check.checked()));
        }
        return fit.after(effort, made);
    }

    /** Even a diagonal normal, fitted to n draws of a normal, has a loss of d / n. In many dimensions a mixture takes long to fit, and must promise 0.2 more. */
    private boolean mixtureMayDoBetter(double loss, FittingDraws draws) {
        int d = draws.training().dimension();
        return loss
                        > (d > 2 * tuning.fewDimensions ? 0.2 : 0)
                                + (double) d / draws.training().size()
                && 4 * d < draws.run().draws();
    }

    @Override
    public long drawsUsed(Fit fit, long offered) {
        return fit.proposal().transport().followsGradient()
                ? Math.min(offered, GRADIENT_DRAWS)
                : mixtures.drawsUsed(fit, offered);
    }
}
