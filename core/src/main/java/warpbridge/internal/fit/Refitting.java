package warpbridge.internal.fit;

import java.util.ArrayList;
import java.util.List;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.PointsWithRatios;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Transport;
import warpbridge.run.Covariance;
import warpbridge.run.Settings;

/** Gathers the points at which log q is known, and refits a mixture on them. */
final class Refitting {
    /** Points whose l is this many typical spreads from the rest say nothing of use about the shape of q. */
    private static final double FAR = 12;
    /** A refit is tried with more parameters if it has this many points for each. */
    private static final int POINTS_A_PARAMETER = 3;

    /** Only a mixture this small is tried with more components, and only if its loss is above the next figure. */
    private static final int SMALL_MIXTURE = 3;

    private static final double GOOD_ENOUGH = 1e-3;
    /** The defensive t adds about its own share to the variance of l, so it is kept in proportion to the misfit. */
    private static final double DEFENCE_A_LOSS = 3;

    /** A bound, so that most auxiliary draws still come from the fit. */
    private static final double LARGEST_DEFENSIVE_WEIGHT = 0.25;

    private final Fit fit;
    private final Settings settings;
    private final Points draws;
    private final Points training;
    private final Points heldOut;
    private final Points heldOutDraws;

    /** {@code auxiliary} holds an earlier fold's points with their log ratios less log c, and may be null. */
    Refitting(Fit fit, Points trainingDraws, Points heldOutDraws, PointsWithRatios auxiliary, Settings settings) {
        this.fit = fit;
        this.settings = settings;
        Transport transport = fit.proposal().transport();
        draws = transport.forward(near(trainingDraws));
        List<Points> fitting = new ArrayList<>(List.of(draws));
        this.heldOutDraws = transport.forward(near(heldOutDraws));
        List<Points> checking = new ArrayList<>(List.of(this.heldOutDraws));
        if (auxiliary != null) {
            double[] l = auxiliary.ratios();
            // Points that q would seldom give count for less.
            Points points = auxiliary.points().withWeights(Tabulate.doubles(l, e -> Math.exp(Math.min(0, e / 2))));
            int cut = points.size() * 17 / 20;
            fitting.add(transport.forward(points.select(i -> i < cut && l[i] > -FAR)));
            checking.add(transport.forward(points.select(i -> i >= cut && l[i] > -FAR)));
        }
        training = Points.join(fitting);
        heldOut = Points.join(checking);
    }

    /**
     * The values of log q support more components than the draws alone do. So a small mixture is also tried with two
     * more, if {@code mayGrow}, and the held-out points choose.
     */
    Fit run(boolean mayGrow, double defenceShare, long key) {
        Mixture start = fit.proposal()
                .mixture()
                .withBase(fit.proposal().mixture().base().withDefensiveWeight(0));
        LogDensityRegression.Outcome best = refit(start);
        int size = start.size() + 2;
        while (size > start.size() && !supports(size, start.isFull())) {
            size--;
        }
        if (mayGrow && start.size() <= SMALL_MIXTURE && size > start.size() && best.loss() > GOOD_ENOUGH) {
            MaximisationStep step =
                    MaximisationStep.of(draws, ScalePrior.POOLED).withShrinkage(Math.max(0.25, fit.shrinkage()));
            LogDensityRegression.Outcome larger = refit(ProposalSearch.grown(start, size, draws, step, key));
            best = larger.loss() < 0.9 * best.loss() ? larger : best;
        }
        boolean defended = settings.baseDegrees().isEmpty() && !settings.isDirect();
        // Tails that look heavy in the draws may be heavier still along some direction, however good the fit is.
        double defensiveWeight = defended
                ? Math.min(
                        LARGEST_DEFENSIVE_WEIGHT,
                        DEFENCE_A_LOSS * best.loss() + 0.5 / start.base().degrees())
                : 0;
        return fit.with(best.mixture().withBase(start.base().withDefensiveWeight(defenceShare * defensiveWeight)))
                .withLoss(best.loss());
    }

    private LogDensityRegression.Outcome refit(Mixture start) {
        boolean full = settings.covariance() == Covariance.AUTO && supports(start.size(), true);
        return LogDensityRegression.run(full ? start.asFull() : start, training, heldOut, heldOutDraws);
    }

    private boolean supports(int size, boolean full) {
        return POINTS_A_PARAMETER * LogDensityRegression.parameters(size, training.dimension(), full) < training.size();
    }

    private Points near(Points points) {
        double[] l = fit.proposal().logRatios(points);
        WeightedQuantiles sorted = new WeightedQuantiles(l, points.weights());
        double median = sorted.median();
        double reach = FAR * Math.max(1, sorted.spread());
        return points.select(i -> Math.abs(l[i] - median) <= reach).normalised();
    }
}
