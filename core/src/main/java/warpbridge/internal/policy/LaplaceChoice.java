package warpbridge.internal.policy;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.PointTasks;
import warpbridge.internal.fit.AdaptiveFitter;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.fit.FittingDraws;
import warpbridge.internal.fit.conditional.Parameters;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.output.RunLog;
import warpbridge.internal.target.Target;
import warpbridge.internal.verdict.Decision;
import warpbridge.internal.warp.LaplaceBridge;
import warpbridge.internal.warp.LogRatioEvaluator;
import warpbridge.internal.warp.ModelCalls;
import warpbridge.internal.warp.SparseLaplace;
import warpbridge.internal.warp.Warp;
import warpbridge.run.Settings;

/**
 * Offers the {@link LaplaceBridge} in place of a poor conditional warp, if the density is normal given its hyperparameters. A point
 * then costs dozens of gradients, so N evaluations give an error of sqrt(v cost / N), with v the variance of its own l.
 *
 * @param draws that the fit was offered
 * @param available evaluations for all the points of the run
 */
public record LaplaceChoice(Fit fit, Target target, Points draws, long available, PointTasks tasks, long key) {
    /** Below this variance of the warp's l, the plain bridge has an error near 0.01 at the default cost. */
    private static final double POOR = 4;

    /** The evaluations in which annealing gains one independent value of l, as measured on item response. */
    private static final double ANNEALING_COST = 8;

    /** Beyond this, a Cholesky factor at every point takes longer than the gradients. */
    private static final int MOST_DIMENSIONS = 800;

    /** Third differences of log q between two draws that are as large as this add about 0.01 to the variance of l. */
    private static final double CUBIC = 0.05;

    private static final int LINES = 4;

    /** Draws that measure that variance, to about a quarter. */
    private static final int TRIAL_DRAWS = 32;

    /** Values of the marginal that refit its proposal, if the bridge needs four times as many. A normal in 25 dimensions takes 1,050. */
    private static final int REFIT_DRAWS = 1500;

    /** @param targetError 0 if there is none */
    public Optional<Paths> choose(double targetError, RunLog log) {
        if (!fit.proposal().transport().followsGradient()
                || !fit.hasGradient(target)
                || target.dimension() > MOST_DIMENSIONS
                || available < 8L * Annealing.USUAL.fewestPaths()
                || !(2 * fit.lossOn(draws) > POOR)) {
            return Optional.empty();
        }
        ModelCalls calls = new ModelCalls();
        Optional<Paths> paths = log.run(
                "try Laplace's approximation",
                () -> hyperparameters(calls).flatMap(hyper -> tried(hyper, targetError, calls, log)),
                found -> calls.evaluations());
        log.countGradients(calls.gradients());
        return paths;
    }

    /** The small parameters, less those that are normal with the rest, as fixed effects are. Empty if the rest are not normal. */
    private Optional<int[]> hyperparameters(ModelCalls calls) {
        Parameters named = Parameters.of(target.coordinates());
        BitSet held = new BitSet();
        Arrays.stream(named.hyperparameters()).forEach(held::set);
        if (held.isEmpty() || !isQuadratic(held, calls)) {
            return Optional.empty();
        }
        for (int[] members : named.members()) {
            if (held.get(members[0]) && held.cardinality() > members.length) {
                Arrays.stream(members).forEach(held::clear);
                boolean freed = isQuadratic(held, calls);
                Arrays.stream(members).forEach(j -> held.set(j, !freed));
            }
        }
        return Optional.of(held.stream().toArray());
    }

    /** By third differences, along lines that move the coordinates that are not held from each of some draws to the next. */
    private boolean isQuadratic(BitSet held, ModelCalls calls) {
        double[][] x = draws.thinned(LINES + 1).x();
        double[][] lines = Points.gather(x, Tabulate.ints(4 * LINES, i -> i / 4));
        for (int j : Points.where(x.length, k -> !held.get(k))) {
            Arrays.setAll(lines[j], i -> x[j][i / 4] + i % 4 / 3.0 * (x[j][i / 4 + 1] - x[j][i / 4]));
        }
        calls.count(4 * LINES, 0);
        double[] f = tasks.values(lines, target::logDensityOrZero);
        return Tabulate.sum(LINES, k -> Math.pow(f[4 * k] - 3 * f[4 * k + 1] + 3 * f[4 * k + 2] - f[4 * k + 3], 2))
                < LINES * CUBIC * CUBIC;
    }

    private Optional<Paths> tried(int[] hyper, double targetError, ModelCalls calls, RunLog log) {
        int[] latent = Points.where(target.dimension(), j -> Arrays.binarySearch(hyper, j) < 0);
        calls.count(latent.length + 1, latent.length + 1);
        SparseLaplace inner = SparseLaplace.of(
                target, draws, latent, Parameters.of(target.coordinates()).hyperparameters());
        long points = available / inner.cost();
        if (points < Annealing.USUAL.fewestPaths()) {
            return Optional.empty();
        }
        Points all = draws.with(Points.pick(draws.x(), hyper), Points.filled(draws.size(), Double.NaN));
        Fit outer = fitted(all);
        double variance = StatUtils.variance(outer.proposal().logRatios(marginal(TRIAL_DRAWS, hyper, inner, calls)));
        double rival = 2 * fit.lossOn(draws);
        boolean better = variance * inner.cost() < ANNEALING_COST * rival;
        if (better && Math.min(points, variance / (targetError * targetError)) > 4 * REFIT_DRAWS) {
            Points known = marginal(REFIT_DRAWS, hyper, inner, calls);
            outer = fitted(known);
            variance = 2 * outer.lossOn(known);
        }
        log.decide(Decision.of(
                "Laplace's approximation at every point",
                better ? inner.cost() + " gradients each" : "none",
                "it leaves l a variance of %.2g, and the conditional warp %.2g",
                variance,
                rival));
        Warp bridge = new LaplaceBridge(new LogRatioEvaluator(fit.proposal(), target), hyper, outer.proposal(), inner);
        return Optional.of(new Paths(bridge, Math.expm1(variance))).filter(paths -> better);
    }

    /** The hyperparameters of some draws, with their marginal log density. */
    private Points marginal(int most, int[] hyper, SparseLaplace inner, ModelCalls calls) {
        Points some = draws.known().thinned(most);
        Target model = target;
        double[] logs = some.logQ().clone();
        LowerTriangular.addScaled(
                tasks.map(some.x(), inner.cost(), block -> inner.logDensity(model, block)).stream()
                        .flatMapToDouble(Arrays::stream)
                        .toArray(),
                -1,
                logs);
        calls.count((long) logs.length * inner.cost(), (long) logs.length * inner.cost());
        return some.with(Points.pick(some.x(), hyper), logs);
    }

    /** One normal behind marginal splines. Every eighth run of draws is held out. */
    private Fit fitted(Points points) {
        int run = 1 + points.size() / 40;
        return new AdaptiveFitter(
                        Settings.defaults().withComponents(1).withBaseDegrees(Double.POSITIVE_INFINITY), false)
                .fit(new FittingDraws(
                        points.select(i -> i / run % 8 > 0),
                        points.select(i -> i / run % 8 == 0),
                        null,
                        null,
                        null,
                        null,
                        null,
                        new FittingDraws.RunSize(points.size(), true, points.size(), 0),
                        key));
    }
}
