package warpbridge.internal.fit;

import java.util.Arrays;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.proposal.BaseDensity;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Proposal;
import warpbridge.run.Covariance;
import warpbridge.run.Method;
import warpbridge.run.Settings;

/**
 * Carries the driver's fit on by EM over more draws than the driver holds, for as long as held-out draws repay it.
 *
 * <p>A mixture of P parameters that is fitted to m draws leaves the log ratio l a variance of about P / m, on top of
 * what its form cannot follow, and the bridge's variance is in proportion to that of l. So a wider round is tried only
 * where P / m is a large part of the loss, and any is kept only if the loss on held-out draws falls.
 */
public final class ContinuedEm {
    /** The fit's noise must be this share of the variance of l, or more draws could not gain a tenth of it. */
    private static final double NOTABLE = 0.15;

    /** A round must take the loss below this share of the last. The noise of 5,000 held-out draws is about 0.02. */
    private static final double REPAID = 0.85;

    /** A round ends at the first iteration that leaves this share of the loss. */
    private static final double SETTLED = 0.97;

    private static final int MOST_ITERATIONS = 20;

    /** A diagonal fit becomes a full one when there are this many draws for each of its parameters. */
    private static final int DRAWS_A_PARAMETER = 3;

    /** Past this, a t base is taken for the normal. It is the last finite one that the search tries. */
    private static final double MOST_DEGREES = 80;

    private final Fit start;
    private final Points heldOut;
    private final MaximisationStep step;
    private final Settings settings;
    private final long key;
    private final double startingLoss;
    private Scored best;
    private int trialsLeft;

    /** The mixture, with the held-out loss and the mean of l, which is the Kullback-Leibler divergence plus log c. */
    private record Scored(Mixture mixture, double loss, double mean) {}

    /** @param heldOut draws with known log q, which no round may use */
    public ContinuedEm(Fit start, Points heldOut, Settings settings, long key) {
        this.start = start;
        this.settings = settings;
        this.key = key;
        this.heldOut = start.proposal().transport().forward(heldOut).normalised();
        step = MaximisationStep.of(this.heldOut, ScalePrior.POOLED);
        Mixture mixture = start.proposal().mixture();
        best = scored(mixture.withBase(mixture.base().withDefensiveWeight(0)));
        startingLoss = best.loss;
    }

    /**
     * Whether EM on {@code available} draws could better the driver's regression on {@code known} values of log q. The
     * regression's noise is about P / known of the variance of l, however small that is. This costs no pass.
     */
    public boolean mayBeatRegression(double known, double available) {
        double parameters = parameters(isFull(available));
        return parameters / known > NOTABLE && parameters / available < REPAID * 2 * best.loss;
    }

    /** Whether EM on {@code available} draws could better a round on {@code used}. This costs no pass. */
    public boolean wantsMore(double used, double available) {
        return parameters(isFull(available)) / used > NOTABLE * Math.min(1, 2 * best.loss);
    }

    /**
     * Runs EM on about {@code count} draws, in the mixture's coordinates. Returns whether the result is kept.
     *
     * @param trials iterations, after which the round goes on only if it has repaid itself. It takes at least one
     */
    public boolean round(Partitioned<Points> draws, double count, int trials) {
        trialsLeft = trials;
        Scored first = iterate(isFull(count) ? best.mixture.asFull() : best.mixture, draws);
        // Most of a round's gain comes in its first iteration, so one that is of no use costs one pass.
        if (!(first.loss < SETTLED * best.loss)) {
            return false;
        }
        Scored next = settle(first, draws);
        // Scarce draws make the search prefer heavy tails and few components, which more draws may overrule.
        while (mayGoOn(next)
                && settings.baseDegrees().isEmpty()
                && !settings.isDirect()
                && !next.mixture.base().isNormal()) {
            double degrees = 3 * next.mixture.base().degrees();
            Scored lighter = iterate(
                    next.mixture.withBase(new BaseDensity(
                            heldOut.dimension(), degrees > MOST_DEGREES ? Double.POSITIVE_INFINITY : degrees)),
                    draws);
            if (!(lighter.loss < next.loss && lighter.mean < next.mean)) {
                break;
            }
            next = lighter;
        }
        while (repays(next) && mayGrow(next, count)) {
            // The round will be kept whatever comes of this.
            trialsLeft = MOST_ITERATIONS;
            Scored larger = settle(iterate(grown(next.mixture), draws), draws);
            if (!(larger.loss < REPAID * next.loss)) {
                break;
            }
            next = larger;
        }
        boolean repaid = repays(next);
        best = repaid ? next : best;
        return repaid;
    }

    private boolean repays(Scored fit) {
        return fit.loss < REPAID * best.loss
                && fit.mean < best.mean + 3 * Math.sqrt(2 * best.loss / heldOut.effectiveSize());
    }

    private boolean mayGoOn(Scored fit) {
        return trialsLeft > 0 || repays(fit);
    }

    /** The best fit so far. A normal base needs less defence as the loss falls. */
    public Fit fit() {
        double before = start.proposal().mixture().base().defensiveWeight();
        BaseDensity base = best.mixture.base();
        double defence = base.isNormal() ? before * Math.min(1, best.loss / startingLoss) : before;
        return start.with(best.mixture.withBase(base.withDefensiveWeight(defence)))
                .withLoss(best.loss);
    }

    private boolean isFull(double draws) {
        return best.mixture.isFull()
                || settings.covariance() == Covariance.AUTO && DRAWS_A_PARAMETER * parameters(true) < draws;
    }

    private double parameters(boolean full) {
        return parameters(best.mixture.size(), full);
    }

    private double parameters(int components, boolean full) {
        double d = heldOut.dimension();
        return components * (1 + d + (full ? d * (d + 1) / 2 : d));
    }

    /** Most of the variance of l is then the form's. Warp-U pays for each component at every point, so it keeps its K. */
    private boolean mayGrow(Scored fit, double count) {
        return settings.components().isEmpty()
                && settings.method() != Method.WARP_U
                && 2 * parameters(fit.mixture.size(), fit.mixture.isFull()) / count < 2 * fit.loss;
    }

    /** Halves the components whose held-out draws have the highest l, as one that covers two modes does. */
    private Mixture grown(Mixture mixture) {
        double[] l = Proposal.of(mixture).logRatios(heldOut);
        double low = new WeightedQuantiles(l, heldOut.weights()).quantile(0.1);
        double[] excess = new double[l.length];
        Arrays.setAll(excess, i -> heldOut.weights()[i] * Math.max(0, l[i] - low));
        double[][] responsibilities = mixture.at(heldOut.x()).responsibilities();
        double[] misfits = new double[mixture.size()];
        Arrays.setAll(misfits, k -> LowerTriangular.dot(responsibilities[k], excess, l.length));
        return StartingValues.grown(mixture, misfits, step, mixture.size() + 1 + mixture.size() / 4, key);
    }

    private Scored settle(Scored first, Partitioned<Points> draws) {
        Scored last = first;
        for (int iteration = 1; iteration < MOST_ITERATIONS && mayGoOn(last); iteration++) {
            Scored next = iterate(last.mixture, draws);
            if (!(next.loss < SETTLED * last.loss)) {
                return next.loss < last.loss ? next : last;
            }
            last = next;
        }
        return last;
    }

    private Scored iterate(Mixture mixture, Partitioned<Points> draws) {
        trialsLeft--;
        return scored(step.maximise(mixture, ExpectationSums.of(mixture, draws)));
    }

    /** The loss is the mean of 4 log cosh(e / 2) over e = l - median: e^2 / 2 near zero, and linear for a stray. */
    private Scored scored(Mixture mixture) {
        double[] l = Proposal.of(mixture).logRatios(heldOut);
        double[] weights = heldOut.weights();
        double median = new WeightedQuantiles(l, weights).median();
        double loss = 0;
        for (int i = 0; i < l.length; i++) {
            double size = Math.abs(l[i] - median);
            loss += weights[i] * (2 * size + 4 * Math.log1p(Math.expm1(-size) / 2));
        }
        double total = Arrays.stream(weights).sum();
        return new Scored(mixture, loss / total, LowerTriangular.dot(l, weights, l.length) / total);
    }
}
