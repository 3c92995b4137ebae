package warpbridge.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.Lbfgs;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.proposal.Component;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Proposal;
import warpbridge.internal.proposal.Scale;

/**
 * Improves a mixture with the values of log q, which EM ignores. It moves the weights, centres and scales until
 * l = log q - log g is as flat as it can be. EM's error shrinks only with the number of draws; this one also shrinks as
 * the fit gets better. The method is L-BFGS in each component's own whitened coordinates, where the curvature is close
 * to the identity, and held-out points say when to stop.
 */
public final class LogDensityRegression {
    /** A bound on the time. The descent stops earlier after a few steps that gain under 1% on held-out points. */
    private static final int ITERATIONS = 30;

    private static final int PATIENCE = 3;

    /** The rise in the divergence that ends the descent. Losing a tenth of the auxiliary draws adds 5% to their error. */
    private static final double LOST_MASS = 0.1;

    private final Lbfgs search = new Lbfgs();
    /** The square root of each component's first weight, which scales its part of the curvature. */
    private final double[] roots;

    /** A mixture and its loss on the held-out points, which is about half the variance of l. */
    public record Outcome(Mixture mixture, double loss) {}

    private LogDensityRegression(Mixture start) {
        roots = Tabulate.doubles(start.weights(), w -> Math.sqrt(Math.max(w, 0.1 / start.size())));
    }

    /**
     * All the points are in the mixture's coordinates, and have a finite log q.
     *
     * @param draws those of the held-out points that are draws
     */
    public static Outcome run(Mixture start, Points training, Points heldOut, Points draws) {
        double unit = Math.max(
                1, new WeightedQuantiles(Proposal.of(start).logRatios(heldOut), heldOut.weights()).spread() / 1.35);
        return new LogDensityRegression(start)
                .descend(start, training.slices(), heldOut.slices(), unit, draws.thinned(1000));
    }

    /** The number of values that a refit moves. */
    public static long parameters(int size, int dimension, boolean full) {
        return size * (1 + dimension + (full ? dimension * (dimension + 1L) / 2 : dimension));
    }

    private Outcome descend(Mixture start, List<Points> training, List<Points> heldOut, double unit, Points draws) {
        Outcome best = new Outcome(start, new HuberLoss(start, heldOut, unit).loss());
        double[] first = Proposal.of(start).logRatios(draws);
        Mixture mixture = start;
        HuberLoss misfit = new HuberLoss(mixture, training, unit);
        double[] downhill = downhill(mixture, misfit.moments());
        int idle = 0;
        // Below a loss of 1e-10, rounding in log q would start to steer.
        for (int iteration = 0; iteration < ITERATIONS && idle < PATIENCE && best.loss > 1e-10; iteration++) {
            double[] step = direction(downhill);
            Mixture next = moved(mixture, step);
            HuberLoss trial = new HuberLoss(next, training, unit);
            for (int cut = 0; cut < 4 && !(trial.loss() < misfit.loss()); cut++) {
                Arrays.setAll(step, i -> step[i] / 3);
                next = moved(mixture, step);
                trial = new HuberLoss(next, training, unit);
            }
            if (!(trial.loss() < misfit.loss())) {
                break;
            }
            if (losesMass(next, first, draws)) {
                break;
            }
            mixture = next;
            misfit = trial;
            double[] after = downhill(mixture, misfit.moments());
            search.remember(step, downhill, after);
            downhill = after;
            double loss = new HuberLoss(mixture, heldOut, unit).loss();
            idle = loss < 0.99 * best.loss ? 0 : idle + 1;
            best = loss < best.loss ? new Outcome(mixture, loss) : best;
        }
        return best;
    }

    /**
     * Whether the mixture has put its mass where q has none. Flat l at the points does not show that: behind a wall, or beyond the
     * points, g is free. But the mean of l over draws is log c plus the Kullback-Leibler divergence, and rises by minus the log of
     * the share that is kept.
     */
    private static boolean losesMass(Mixture mixture, double[] first, Points draws) {
        double[] rises = Proposal.of(mixture).logRatios(draws);
        LowerTriangular.addScaled(first, -1, rises);
        double mean = LowerTriangular.dot(rises, draws.weights(), rises.length) / StatUtils.sum(draws.weights());
        return mean > LOST_MASS + 2 * Math.sqrt(StatUtils.variance(rises) / draws.effectiveSize());
    }

    /** The next step, cut so that no value moves by more than one whitened unit. */
    private double[] direction(double[] downhill) {
        double[] v = search.direction(downhill);
        int each = v.length / roots.length;
        double largest = 1;
        for (int i = 0; i < v.length; i++) {
            largest = Math.max(largest, Math.abs(v[i]) / roots[i / each]);
        }
        double cut = largest;
        Arrays.setAll(v, i -> v[i] / cut);
        return v;
    }

    /** Minus the gradient. Each component has its log weight, its centre, and then its scale row by row. */
    private double[] downhill(Mixture mixture, ExpectationSums moments) {
        int d = mixture.dimension();
        double[] out = new double[(int) parameters(mixture.size(), d, mixture.isFull())];
        int at = 0;
        for (int k = 0; k < mixture.size(); k++) {
            out[at++] = moments.counts[k] / roots[k];
            if (mixture.component(k).scale() instanceof Scale.Full full) {
                for (double value : LowerTriangular.times(full.whitening(), moments.first[k])) {
                    out[at++] = value / roots[k];
                }
                for (double[] row : LowerTriangular.sandwich(full.whitening(), moments.second[k])) {
                    row[row.length - 1] = (row[row.length - 1] - moments.counts[k]) / Math.sqrt(2);
                    for (double value : row) {
                        out[at++] = value / roots[k];
                    }
                }
            } else {
                for (int j = 0; j < d; j++) {
                    double spread = mixture.component(k).scale().spread(j);
                    out[at + j] = moments.first[k][j] / spread / roots[k];
                    out[at + d + j] =
                            (moments.second[k][0][j] / spread / spread - moments.counts[k]) / Math.sqrt(2) / roots[k];
                }
                at += 2 * d;
            }
        }
        return out;
    }

    private Mixture moved(Mixture mixture, double[] step) {
        int each = step.length / roots.length;
        List<Component> components = new ArrayList<>();
        for (int k = 0; k < mixture.size(); k++) {
            double[] own = new double[each];
            LowerTriangular.addScaled(Arrays.copyOfRange(step, k * each, (k + 1) * each), 1 / roots[k], own);
            components.add(moved(mixture.component(k), own));
        }
        return new Mixture(mixture.base(), components);
    }

    private static Component moved(Component component, double[] step) {
        int d = component.centre().length;
        double weight = component.weight() * Math.exp(step[0]);
        double[] centre = component.centre().clone();
        if (component.scale() instanceof Scale.Full full) {
            LowerTriangular.addScaled(
                    LowerTriangular.times(full.factor(), Arrays.copyOfRange(step, 1, 1 + d)), 1, centre);
            double[][] change = new double[d][];
            for (int j = 0; j < d; j++) {
                int from = 1 + d + j * (j + 1) / 2;
                change[j] = Arrays.copyOfRange(step, from, from + j + 1);
                change[j][j] = Math.exp(change[j][j] / Math.sqrt(2));
            }
            return new Component(weight, centre, Scale.full(LowerTriangular.product(full.factor(), change)));
        }
        double[] spreads = new double[d];
        for (int j = 0; j < d; j++) {
            centre[j] += component.scale().spread(j) * step[1 + j];
            spreads[j] = component.scale().spread(j) * Math.exp(step[1 + d + j] / Math.sqrt(2));
        }
        return new Component(weight, centre, Scale.diagonal(spreads));
    }
}
