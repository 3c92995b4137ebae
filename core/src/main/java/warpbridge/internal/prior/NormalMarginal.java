package warpbridge.internal.prior;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.target.CoordinateMap;
import warpbridge.internal.target.Evaluations;
import warpbridge.internal.target.FreeTarget;
import warpbridge.internal.target.Target;

/**
 * A density with those coordinates integrated out that are normal given the others, as group effects are given their scale.
 * Laplace's formula is then exact. The Hessian comes from differences of gradients, in which coordinates that share no
 * neighbour move together (Curtis, Powell and Reid, 1974).
 *
 * @param kept the coordinates that it is a density of
 * @param groups of the normal coordinates, which are independent of each other
 * @param longest step in each coordinate
 * @param colours for each coordinate, the gradient in which it moves, from 1; or 0 if it is kept
 */
record NormalMarginal(
        Target whole,
        double[] anchor,
        double[] scales,
        BitSet[] graph,
        int[] kept,
        List<int[]> groups,
        int[] colours,
        double[] longest)
        implements FreeTarget {
    /** Newton's method is exact but for rounding, so it is repeated only until its steps suit the density's own scale. */
    private static final int MOST_PASSES = 8;

    static NormalMarginal of(
            LocalProbe probe, double[] scales, BitSet[] graph, BitSet normal, IntFunction<CoordinateMap> maps) {
        int[] colours = new int[graph.length];
        normal.stream().forEach(j -> {
            BitSet taken = new BitSet();
            graph[j].stream().filter(normal::get).forEach(k -> {
                taken.set(colours[k]);
                graph[k].stream().forEach(far -> taken.set(colours[far]));
            });
            colours[j] = taken.nextClearBit(1);
        });
        return new NormalMarginal(
                probe.target(),
                probe.anchor(),
                scales,
                graph,
                Points.where(graph.length, j -> !normal.get(j)),
                Interactions.blocks(graph, normal),
                colours,
                Tabulate.doubles(
                        graph.length, j -> normal.get(j) ? 1.5 * maps.apply(j).reach() : 0));
    }

    /**
     * @param log of the integral: infinite if the Hessian is singular, and NaN if it could not be found
     * @param checkGap between log q at a point two deviations out and what the normal gives there
     */
    record Laplace(double log, double checkGap) {}

    @Override
    public List<String> coordinates() {
        return Tabulate.list(kept.length, k -> whole.coordinates().get(kept[k]));
    }

    @Override
    public boolean hasGradient() {
        return false;
    }

    @Override
    public Evaluations evaluate(double[][] free, boolean withGradient) {
        double[] logs = Tabulate.doubles(free[0].length, i -> {
            double[] point = anchor.clone();
            Points.scatter(Points.point(free, i), kept, point);
            double log = at(point, false).log;
            return log == Double.POSITIVE_INFINITY ? Double.NaN : log;
        });
        return new Evaluations(logs, new double[0][], Map.of());
    }

    Laplace at(double[] start, boolean checks) {
        double[] centre = start.clone();
        double[] steps = scales.clone();
        for (int pass = 0, singular = 0; pass < MOST_PASSES; pass++) {
            double[][] points = Tabulate.rows(
                    1 + Arrays.stream(colours).max().orElseThrow(),
                    colour -> Tabulate.doubles(
                            centre.length, j -> centre[j] + (colour > 0 && colours[j] == colour ? steps[j] : 0)));
            double log = new LocalProbe(whole, centre).atAnchor();
            if (!Double.isFinite(log)) {
                return new Laplace(log, 0);
            }
            double[][] slopes = slopes(points, steps);
            List<double[][]> hessians = Tabulate.list(groups, group -> hessian(group, points, slopes));
            List<double[][]> factors = hessians.stream()
                    .flatMap(hessian -> LowerTriangular.cholesky(hessian)
                            .filter(root -> IntStream.range(0, root.length)
                                    .allMatch(k -> root[k][k] * root[k][k] > 1e-11 * hessian[k][k]))
                            .stream())
                    .toList();
            if (factors.size() < groups.size()) {
                if (++singular > 3) {
                    return new Laplace(Double.POSITIVE_INFINITY, 0);
                }
                Arrays.setAll(steps, j -> Math.min(longest[j], 1000 * steps[j]));
                continue;
            }
            boolean settled = true;
            double gain = 0;
            double volume = 0;
            for (int g = 0; g < groups.size(); g++) {
                int[] group = groups.get(g);
                double[] slope = Points.gather(slopes[0], group);
                double[] shift = LowerTriangular.solve(factors.get(g), slope);
                gain += LowerTriangular.dot(slope, shift, group.length) / 2;
                for (int k = 0; k < group.length; k++) {
                    double deviation = Math.min(longest[group[k]], 1 / Math.sqrt(hessians.get(g)[k][k]));
                    // Over so short a step, the curvature would be lost in rounding.
                    settled &= hessians.get(g)[k][k] * deviation * deviation > 1e-10;
                    settled &= Math.abs(Math.log(steps[group[k]] / deviation)) < 3;
                    centre[group[k]] += shift[k];
                    steps[group[k]] = deviation;
                    volume += Math.log(Math.sqrt(2 * Math.PI) / factors.get(g)[k][k]);
                }
            }
            if (settled && gain < 10.0 * centre.length) {
                return new Laplace(log + gain + volume, checks ? checkGap(centre, steps, hessians, log + gain) : 0);
            }
        }
        return new Laplace(Double.NaN, 0);
    }

    /** The gradient at each point. Central differences are exact for a quadratic, however long their steps. */
    private double[][] slopes(double[][] points, double[] steps) {
        if (whole.hasGradient()) {
            return Points.transposed(
                    whole.evaluate(Points.transposed(points), true).gradient());
        }
        int[] normal = Points.where(colours.length, j -> colours[j] > 0);
        return Tabulate.rows(points.length, p -> {
            double[] values = new LocalProbe(whole, points[p])
                    .at(Tabulate.list(
                            2 * normal.length,
                            k -> point -> point[normal[k / 2]] += (k % 2 * 2 - 1) * steps[normal[k / 2]]));
            double[] slopes = new double[colours.length];
            Points.scatter(
                    Tabulate.doubles(normal.length, k -> (values[2 * k + 1] - values[2 * k]) / (2 * steps[normal[k]])),
                    normal,
                    slopes);
            return slopes;
        });
    }

    /** Minus the second derivatives within a group. */
    private double[][] hessian(int[] group, double[][] points, double[][] slopes) {
        return Tabulate.rows(
                group.length,
                a -> Tabulate.doubles(a + 1, b -> {
                    int j = group[b];
                    return a == b || graph[group[a]].get(j)
                            ? (slopes[0][group[a]] - slopes[colours[j]][group[a]])
                                    / (points[colours[j]][j] - points[0][j])
                            : 0;
                }));
    }

    private double checkGap(double[] mode, double[] deviations, List<double[][]> hessians, double peak) {
        double[] move = Tabulate.doubles(
                mode.length, j -> colours[j] == 0 ? 0 : deviations[j] * 4 * (RandomKeys.uniform(2, j) - 0.5));
        double fall = Tabulate.sum(groups.size(), g -> {
            double[] own = Points.gather(move, groups.get(g));
            return Tabulate.sum(
                    own.length,
                    a -> own[a]
                            * (LowerTriangular.dot(hessians.get(g)[a], own, a) + hessians.get(g)[a][a] * own[a] / 2));
        });
        return Math.abs(new LocalProbe(whole, mode).at(List.of(point -> LowerTriangular.addScaled(move, 1, point)))[0]
                - peak
                + fall);
    }
}
