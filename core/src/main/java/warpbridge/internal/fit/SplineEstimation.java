package warpbridge.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Erf;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Parallel;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.Variance;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.proposal.BaseDensity;
import warpbridge.internal.proposal.Component;
import warpbridge.internal.proposal.MarginalSplines;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Scale;
import warpbridge.internal.proposal.Spline;

/**
 * Finds the marginal warps. Each coordinate is fitted by a normal mixture with distribution function F, and its warp is
 * a spline through the normal quantile of F. A coordinate that one normal fits well enough is left alone.
 */
public final class SplineEstimation {
    /** Components tried for the normal mixture whose distribution function gives the spline. */
    private static final int[] SIZES = {2, 3, 4, 6, 8, 12};
    /** What each further parameter must gain in log-likelihood, counting effective draws. */
    private static final double COST = 1.5;

    /** The draws are binned at equal steps of the normal score, out to a tail of about 1 in 6,000. */
    private static final int BINS = 128;

    private static final double REACH = 3.6;
    private static final double[] EDGES = IntStream.rangeClosed(0, BINS)
            .mapToDouble(b -> b == 0 ? 0 : b == BINS ? 1 : normal(REACH * (2.0 * b / BINS - 1)))
            .toArray();

    private SplineEstimation() {}

    public static MarginalSplines of(Points points) {
        List<Optional<Spline>> fitted = Parallel.map(points.dimension(), j -> fit(points.x()[j], points));
        Map<Integer, Spline> splines = new HashMap<>();
        for (int j = 0; j < fitted.size(); j++) {
            int coordinate = j;
            fitted.get(j).ifPresent(spline -> splines.put(coordinate, spline));
        }
        return new MarginalSplines(splines);
    }

    private static Optional<Spline> fit(double[] values, Points points) {
        WeightedQuantiles sorted = new WeightedQuantiles(values, points.weights());
        double median = sorted.median();
        double spread = sorted.spread();
        if (!(spread > 0)) {
            return Optional.empty();
        }
        double[] bounded = Tabulate.doubles(values, v -> Math.min(2, Math.abs(v - median) / spread));
        double effective = points.effectiveSize() / Variance.autocorrelationTime(bounded);
        double[] centres = new double[BINS];
        double[] weights = new double[BINS];
        for (int b = 0; b < BINS; b++) {
            centres[b] = sorted.quantile((EDGES[b] + EDGES[b + 1]) / 2);
            weights[b] = effective * (EDGES[b + 1] - EDGES[b]);
        }
        Points bins = Points.of(new double[][] {centres}).withWeights(weights);
        Partitioned<Points> slices = PenalisedEm.local(bins);
        MaximisationStep penalty = new MaximisationStep(new double[] {spread}, ScalePrior.POOLED, 0);
        PenalisedEm em = new PenalisedEm(penalty, 40, 0.05 / effective);
        PenalisedEm.Outcome best = em.run(StartingValues.single(bins, penalty, BaseDensity.normal(1)), slices);
        int failures = 0;
        for (int step = 0; step < SIZES.length && failures < 2; step++) {
            PenalisedEm.Outcome next = em.run(start(sorted, SIZES[step]), slices);
            double cost = COST * 3 * (SIZES[step] - best.mixture().size());
            boolean better = next.moments().logLikelihood() - best.moments().logLikelihood() > cost
                    && next.mixture().components().stream().allMatch(c -> resolved(c, centres));
            best = better ? next : best;
            failures = better ? 0 : failures + 1;
        }
        return best.mixture().size() == 1 ? Optional.empty() : Optional.of(spline(best.mixture()));
    }

    /** A component that has closed in on a bin or two is a spike that the draws do not have. */
    private static boolean resolved(Component component, double[] bins) {
        double reach = 2 * component.scale().spread(0);
        return Arrays.stream(bins)
                        .filter(x -> Math.abs(x - component.centre()[0]) < reach)
                        .distinct()
                        .count()
                >= 4;
    }

    /** Components over equal shares of the draws. The outer ones are wide, and so take the tails. */
    private static Mixture start(WeightedQuantiles sorted, int size) {
        List<Component> components = new ArrayList<>();
        for (int k = 0; k < size; k++) {
            double width = sorted.quantile((k + 0.97) / size) - sorted.quantile((k + 0.03) / size);
            components.add(new Component(
                    1,
                    new double[] {sorted.quantile((k + 0.5) / size)},
                    Scale.diagonal(new double[] {Math.max(width / 2, 1e-3 * sorted.spread())})));
        }
        return new Mixture(BaseDensity.normal(1), components);
    }

    private static Spline spline(Mixture mixture) {
        double[] x = mixture.components().stream()
                .flatMapToDouble(c -> IntStream.rangeClosed(-8, 8)
                        .mapToDouble(
                                step -> c.centre()[0] + step * 0.5 * c.scale().spread(0)))
                .sorted()
                .toArray();
        double[] y = new double[x.length];
        for (Component c : mixture.components()) {
            for (int i = 0; i < x.length; i++) {
                y[i] += c.weight() * normal((x[i] - c.centre()[0]) / c.scale().spread(0));
            }
        }
        Arrays.setAll(y, i -> Math.max(1e-15, Math.min(1 - 1e-15, y[i])));
        Kernels.best().normalQuantiles(y, y.length);
        double[] logDensity = mixture.at(new double[][] {x}).logDensity();
        double[] slopes = new double[x.length];
        Arrays.setAll(slopes, i -> Math.exp(logDensity[i] + y[i] * y[i] / 2) * Math.sqrt(2 * Math.PI));
        List<Integer> knots = new ArrayList<>(List.of(0));
        for (int i = 1; i < x.length; i++) {
            int last = knots.get(knots.size() - 1);
            double rise = y[i] - y[last];
            if (rise > 0.2 || rise > 1e-6 && Math.abs(Math.log(slopes[i] / slopes[last])) > 0.3) {
                knots.add(i);
            }
        }
        int[] rows = knots.stream().mapToInt(Integer::intValue).toArray();
        return new Spline(Points.gather(x, rows), Points.gather(y, rows), Points.gather(slopes, rows));
    }

    private static double normal(double z) {
        return Erf.erfc(-z / Math.sqrt(2)) / 2;
    }
}
