package warpbridge.internal.neighbour;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.PointTasks;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.target.Differentiation;
import warpbridge.internal.target.FreeTarget;
import warpbridge.internal.target.declare.Space;

/**
 * Hamiltonian chains that follow a family of densities from one whose draws are known to one whose draws are wanted. They move
 * in step, so that each call of the model is a block, and they share one step size and one metric.
 */
public final class WalkingChains {
    public static final int CHAINS = 32;

    /**
     * The numbers that were set on the cases of docs/hypotheses.md.
     *
     * @param spread the most that the change in log q from one density to the next may differ between chains, as a deviation
     * @param mostDensities on the way. A null 8 deviations out takes about 5, and a centred scale's bound about 50
     * @param length of a trajectory, in deviations. A quarter turn, 1.57, makes a normal's draws independent
     * @param mostLeaps in a trajectory of that length
     * @param window transitions between two looks at the warm-up
     * @param mostWindows of the warm-up. Chains in separate modes would never end it
     * @param slow a coordinate with a larger autocorrelation calls for longer trajectories. Noise alone gives 0.3 among 5,000
     * @param acceptance the rate that the step size aims at
     * @param stiff a smaller step shows that the metric no longer suits the density
     */
    private record Tuning(
            double spread,
            int mostDensities,
            double length,
            int mostLeaps,
            int window,
            int mostWindows,
            double slow,
            double acceptance,
            double stiff) {}

    private static final Tuning TUNING = new Tuning(4, 300, 1.8, 12, 8, 10, 0.6, 0.75, 0.2);

    /** The latest gradients that are kept for the metric: ten for each row of the largest dense one. */
    private static final int MOST_GRADIENTS = 2000;

    private final PointTasks tasks;
    private final boolean ownGradient;
    private final long key;
    private final long cap;
    private final List<double[]> gradients = new ArrayList<>();
    private Points points;
    private Metric metric;
    private double step = 0.3;
    private int stretch = 1;

    /** Whether trajectories often end at a wall. Gradients then say nothing of the density's width, and long ones are wasted. */
    private boolean walled;

    private int transitions;
    private long evaluations;

    /** @param known draws of the family's first density, or nearly */
    public WalkingChains(Points known, boolean ownGradient, PointTasks tasks, long cap, long key) {
        points = known.rows(Tabulate.ints(CHAINS, i -> (int) (((i + 1L) * known.size() - 1) / CHAINS)));
        metric = Metric.of(known);
        this.ownGradient = ownGradient;
        this.tasks = tasks;
        this.cap = cap;
        this.key = key;
    }

    public long evaluations() {
        return evaluations;
    }

    /** Takes the chains from the family's density at 0 to that at 1. */
    public void walk(DoubleFunction<FreeTarget> family) {
        points = points.with(points.x(), values(family.apply(0)));
        restartLost(points.logQ());
        double length = 1;
        double place = 0;
        for (int tried = 0; place < 1; tried++) {
            if (tried > TUNING.mostDensities) {
                throw new NotReached("it lies too far from the draws, or the density is zero on the way there");
            }
            double next = Math.min(1, place + length);
            FreeTarget target = family.apply(next);
            double[] changes = values(target);
            LowerTriangular.addScaled(points.logQ(), -1, changes);
            double[] inside = Arrays.stream(changes).filter(Double::isFinite).toArray();
            double spread =
                    2 * inside.length < CHAINS ? Double.POSITIVE_INFINITY : Math.sqrt(StatUtils.variance(inside));
            length = (next - place) * Math.max(0.1, Math.min(3, 0.8 * TUNING.spread / spread));
            if (spread <= TUNING.spread) {
                restartLost(changes);
                place = next;
                gradients.clear();
                adapt(target, 2);
            }
        }
    }

    /** A chain whose value is not finite, since the density has left it behind, starts again from another. */
    private void restartLost(double[] values) {
        int[] alive = Points.where(CHAINS, i -> Double.isFinite(values[i]));
        if (alive.length == 0) {
            throw new NotReached("the density is zero at every point that its chains could start from");
        }
        points = points.rows(Tabulate.ints(CHAINS, i -> Double.isFinite(values[i]) ? i : alive[i % alive.length]));
    }

    /**
     * Windows of transitions, until no coordinate is slow. The first two slow ones double the trajectories, since a chain crosses a curved
     * ridge by diffusion otherwise, and those that the walk left at its far end would stay there. Returns the count of transitions.
     */
    public int warmUp(FreeTarget target) {
        double slowest = 1;
        int windows = 0;
        for (; windows < TUNING.mostWindows && slowest > TUNING.slow; windows++) {
            stretch = 1 << Math.min(2, windows);
            double[][][] path = new double[TUNING.window][][];
            for (int k = 0; k < path.length; k++) {
                adapt(target, 1);
                path[k] = points.x();
            }
            slowest = StatUtils.max(Tabulate.doubles(points.dimension(), j -> {
                double[] values = Stream.of(path)
                        .flatMapToDouble(x -> Arrays.stream(x[j]))
                        .toArray();
                double jumps = Tabulate.sum(values.length - CHAINS, i -> Math.pow(values[i + CHAINS] - values[i], 2));
                return 1 - jumps / (values.length - CHAINS) / 2 / StatUtils.variance(values);
            }));
        }
        return windows * TUNING.window;
    }

    /** Transitions that tune the step size, and the metric where that is called for. */
    private void adapt(FreeTarget target, int count) {
        for (int k = 0; k < count; k++) {
            double acceptance = move(target);
            step *= Math.exp(1.5 * (acceptance - TUNING.acceptance));
            gradients.subList(0, Math.max(0, gradients.size() - MOST_GRADIENTS)).clear();
            Points seen = Points.of(Points.transposed(gradients.toArray(double[][]::new)));
            // The second shows a density over three times as wide as the metric, in some whitened coordinate.
            if (walled) {
                metric = Metric.of(points);
                step = Math.min(step, TUNING.length / 6);
            } else if (step < TUNING.stiff || StatUtils.min(seen.deviations()) < 1.0 / 3) {
                metric = metric.adapted(seen);
                gradients.clear();
                step = Math.min(0.6, Math.max(step, Math.sqrt(step * TUNING.stiff)));
            }
        }
    }

    /** So many draws of each chain, as {@code [chain][coordinate][draw]}. */
    public double[][][] sample(FreeTarget target, int count) {
        double[][][] chains = new double[CHAINS][points.dimension()][count];
        for (int draw = 0; draw < count; draw++) {
            move(target);
            gradients.clear();
            for (int chain = 0; chain < CHAINS; chain++) {
                Space.scatter(Points.point(points.x(), chain), chains[chain], draw);
            }
        }
        return chains;
    }

    /** Returns the mean probability of acceptance. */
    private double move(FreeTarget target) {
        int leaps =
                walled ? 3 : stretch * (int) Math.max(2, Math.min(TUNING.mostLeaps, Math.ceil(TUNING.length / step)));
        int each = (leaps + 1) * (ownGradient ? 1 : points.dimension() + 1);
        spend((long) each * CHAINS);
        double[][] block = Arrays.copyOf(points.x(), points.dimension() + 1);
        block[points.dimension()] = Tabulate.doubles(CHAINS, i -> i);
        List<Trajectory.Moved> moved = tasks.map(
                block,
                each,
                new Trajectory(
                        new Differentiation(target, ownGradient),
                        metric,
                        step,
                        leaps,
                        RandomKeys.at(key, transitions++)));
        points = Points.join(Tabulate.list(moved, Trajectory.Moved::points));
        walled |= 8 * moved.stream().mapToInt(Trajectory.Moved::atWall).sum() > CHAINS;
        moved.forEach(part -> gradients.addAll(part.gradients()));
        return moved.stream()
                        .flatMapToDouble(part -> Arrays.stream(part.acceptance()))
                        .sum()
                / CHAINS;
    }

    private double[] values(FreeTarget target) {
        spend(CHAINS);
        return tasks.values(points.x(), target::logDensityOrZero);
    }

    private void spend(long count) {
        if (evaluations + count > cap) {
            throw new NotReached("--max-evaluations leaves too few evaluations to sample it");
        }
        evaluations += count;
    }
}
