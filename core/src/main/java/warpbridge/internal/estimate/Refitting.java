package warpbridge.internal.estimate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import warpbridge.internal.draws.Points;
import warpbridge.internal.fit.Refit;
import warpbridge.internal.mixture.Mixture;
import warpbridge.internal.mixture.Proposal;
import warpbridge.internal.stats.Sorted;
import warpbridge.run.Covariance;
import warpbridge.run.Settings;

/** Gathers the points at which log q is known, and refits a mixture on them. */
final class Refitting {
    /** Points whose l is this many typical spreads from the rest say nothing of use about the shape of q. */
    private static final double FAR = 12;

    private Refitting() {}

    /** {@code auxiliary} may be null. */
    static Fit run(Fit fit, Points training, Points heldOut, Tally.Kept auxiliary, Settings settings) {
        Proposal proposal = fit.proposal();
        List<Points> fitting = new ArrayList<>(List.of(near(proposal, training)));
        List<Points> checking = new ArrayList<>(List.of(near(proposal, heldOut)));
        if (auxiliary != null) {
            double[] l = auxiliary.ratios();
            // Points that q would seldom give count for less.
            Points points = auxiliary
                    .points()
                    .withWeights(Arrays.stream(l)
                            .map(e -> Math.exp(Math.min(0, e * Double.parseDouble(System.getProperty("AW", "0.5")))))
                            .toArray());
            int cut = points.size() * 17 / 20;
            fitting.add(points.select(i -> i < cut && l[i] > -FAR));
            checking.add(points.select(i -> i >= cut && l[i] > -FAR));
        }
        Points points = proposal.marginals().forward(Points.join(fitting));
        Mixture start = proposal.mixture().withBase(proposal.mixture().base().withGuard(0));
        if (settings.covariance() == Covariance.AUTO
                && 3 * Refit.parameters(start.size(), start.dimension(), true) < points.size()) {
            start = start.asFull();
        }
        Refit.Outcome outcome = Refit.run(start, points, proposal.marginals().forward(Points.join(checking)));
        boolean guarded = settings.baseDegrees().isEmpty() && !settings.isDirect();
        double guard = guarded
                ? Math.min(
                        Double.parseDouble(System.getProperty("GM", "0.25")),
                        Double.parseDouble(System.getProperty("G", "4")) * outcome.loss())
                : 0;
        return fit.with(outcome.mixture().withBase(start.base().withGuard(guard)), outcome.loss());
    }

    private static Points near(Proposal proposal, Points draws) {
        double[] l = proposal.logRatios(draws);
        Sorted sorted = new Sorted(l, draws.weights());
        double median = sorted.median();
        double reach = FAR * Math.max(1, sorted.spread());
        return draws.select(i -> Math.abs(l[i] - median) <= reach).normalised();
    }
}
