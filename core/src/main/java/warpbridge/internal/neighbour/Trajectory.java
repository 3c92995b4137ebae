package warpbridge.internal.neighbour;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Transform;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.proposal.TermValues;
import warpbridge.internal.target.Differentiation;
import warpbridge.internal.target.Evaluations;
import warpbridge.internal.target.declare.Space;

/**
 * One transition of Hamiltonian Monte Carlo (Neal, 2011) for each of a block of chains. A chain's random numbers come from its
 * number, which is the last row of the block, so the blocks can be cut anywhere.
 */
record Trajectory(Differentiation slopes, Metric metric, double step, int leaps, long key)
        implements Transform<double[][], Trajectory.Moved> {
    /**
     * @param points where the chains now are, with log q
     * @param acceptance its probability at the last point where the density was not zero, since no step size avoids a wall
     * @param gradients whitened, chain by chain, at the starts and along the trajectories that did not diverge
     * @param atWall how many ran smoothly into a density of zero
     */
    record Moved(Points points, double[] acceptance, List<double[]> gradients, int atWall) implements Serializable {}

    /** A trajectory whose energy changes by more than this has diverged. */
    private static final double DIVERGED = 20;

    @Override
    public Moved apply(double[][] block) {
        int d = block.length - 1;
        int n = block[0].length;
        long[] keys = Arrays.stream(block[d])
                .mapToLong(chain -> RandomKeys.at(key, (long) chain))
                .toArray();
        // Steps of many lengths keep a chain from resonating, and let it into places that curve more sharply.
        double[] steps = Tabulate.doubles(n, i -> step * (0.6 + 0.8 * RandomKeys.uniform(keys[i], d)));
        double[][] p = Tabulate.rows(d, j -> Tabulate.doubles(n, i -> RandomKeys.uniform(keys[i], j)));
        Stream.of(p).forEach(row -> Kernels.best().normalQuantiles(row, n));
        double[][] x = Tabulate.rows(d, j -> block[j].clone());
        Evaluations start = evaluate(x);
        double[] before = energy(start, p);
        List<double[][]> forces = new ArrayList<>();
        forces.add(metric.whitened(start.gradient()));
        Evaluations end = start;
        double[] after = before;
        double[] acceptance = new double[n];
        for (int leap = 0; leap < leaps; leap++) {
            push(p, forces.get(leap), steps);
            metric.move(Tabulate.rows(d, j -> TermValues.product(p[j], steps)), x);
            end = evaluate(x);
            forces.add(metric.whitened(end.gradient()));
            push(p, forces.get(leap + 1), steps);
            after = energy(end, p);
            for (int i = 0; i < n; i++) {
                acceptance[i] = Double.isFinite(after[i]) ? Math.min(1, Math.exp(before[i] - after[i])) : acceptance[i];
            }
        }
        double[] logQ = end.logDensity().clone();
        List<double[]> gradients = new ArrayList<>();
        int atWall = 0;
        for (int i = 0; i < n; i++) {
            atWall += logQ[i] == Double.NEGATIVE_INFINITY && acceptance[i] > 0.5 ? 1 : 0;
            for (double[][] force : forces.subList(0, Math.abs(before[i] - after[i]) < DIVERGED ? leaps + 1 : 1)) {
                gradients.add(Points.point(force, i));
            }
            if (!(Double.isFinite(after[i]) && RandomKeys.uniform(keys[i], d + 1) < acceptance[i])) {
                logQ[i] = start.logDensity()[i];
                Space.scatter(Arrays.copyOf(Points.point(block, i), d), x, i);
            }
        }
        return new Moved(Points.of(x).with(x, logQ), acceptance, gradients, atWall);
    }

    /** Where the gradient fails there is no force. The leapfrog map stays reversible and keeps volume under any force. */
    private Evaluations evaluate(double[][] moving) {
        double[][] x = Tabulate.rows(moving.length, j -> moving[j].clone());
        Evaluations found = slopes.target().evaluate(x, slopes.own());
        double[][] gradient = slopes.own() ? found.gradient() : slopes.at(x, found.logDensity(), metric.deviations());
        return new Evaluations(
                found.logDensity(),
                Tabulate.rows(
                        x.length, j -> Tabulate.doubles(gradient[j], value -> Math.abs(value) < 1e50 ? value : 0)),
                Map.of());
    }

    /** Half a step. */
    private static void push(double[][] p, double[][] force, double[] steps) {
        IntStream.range(0, p.length)
                .forEach(j -> LowerTriangular.addScaled(TermValues.product(force[j], steps), 0.5, p[j]));
    }

    private static double[] energy(Evaluations at, double[][] p) {
        double[] energy = Tabulate.doubles(at.logDensity(), value -> -value);
        Stream.of(p).forEach(row -> LowerTriangular.addScaled(TermValues.product(row, row), 0.5, energy));
        return energy;
    }
}
