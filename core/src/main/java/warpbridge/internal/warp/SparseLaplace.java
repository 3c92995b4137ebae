package warpbridge.internal.warp;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.proposal.Scale;
import warpbridge.internal.target.Target;
import warpbridge.model.Densities;

/**
 * Laplace's approximation to the latent coordinates at any value of the hyperparameters, from few gradients. A hub, which touches
 * many others, moves alone. The rest fall into groups that touch only hubs, and one member of each moves at once (Powell and Toint, 1979).
 *
 * @param latent the members of each group in turn, and then the hubs
 * @param groups for each latent coordinate, its group; or -1 for a hub
 * @param moves for each, the gradient in which it moves, from 1
 * @param centre of every coordinate, from which one Newton step is taken
 * @param deviations of every coordinate, by which it moves
 */
public record SparseLaplace(int[] latent, int[] groups, int[] moves, double[] centre, double[] deviations)
        implements Serializable {
    /** A smaller change in the gradient, in deviations, is rounding. */
    private static final double NEGLIGIBLE = 1e-7;

    /** @param factor the Cholesky factor of its precision */
    record Normal(double[] mean, double[][] factor) {
        /** Where standard normal values go. */
        double[] at(double[] z) {
            double[] point = LowerTriangular.solve(factor, LowerTriangular.times(factor, z));
            LowerTriangular.addScaled(mean, 1, point);
            return point;
        }

        double logDensity(double[] point) {
            double[] z = new double[mean.length];
            for (int j = 0; j < z.length; j++) {
                LowerTriangular.addScaled(factor[j], point[j] - mean[j], z);
            }
            return Tabulate.sum(z.length, j -> Math.log(factor[j][j]) + Densities.stdNormal(z[j]));
        }
    }

    /**
     * Finds the hubs that leave the fewest gradients. It takes one for each latent coordinate, and one more.
     *
     * @param shared coordinates, in order, that are the last to stop being hubs. In a balanced design an intercept touches few others
     */
    public static SparseLaplace of(Target target, Points draws, int[] latent, int[] shared) {
        int size = latent.length;
        double[] centre = Tabulate.doubles(draws.x(), StatUtils::mean);
        SparseLaplace dense = new SparseLaplace(
                latent, Tabulate.ints(size, j -> -1), Tabulate.ints(size, j -> j + 1), centre, draws.deviations());
        double[][] slopes = dense.slopes(target, Points.point(draws.x(), 0));
        BitSet[] graph = Stream.generate(BitSet::new).limit(size).toArray(BitSet[]::new);
        for (int j = 0; j < size; j++) {
            for (int c = 0; c < size; c++) {
                graph[j].set(
                        c, !(Math.abs(slopes[j][c + 1] - slopes[j][0]) * dense.deviations[latent[j]] < NEGLIGIBLE));
            }
        }
        // Coordinates stop being hubs one by one, the least connected first.
        int[] labels = Tabulate.ints(size, j -> -1);
        int[] best = labels.clone();
        int fewest = size;
        int hubs = size;
        int largest = 0;
        for (int j : IntStream.range(0, size)
                .boxed()
                .sorted(Comparator.comparingInt(
                        k -> Arrays.binarySearch(shared, latent[k]) < 0 ? graph[k].cardinality() : size + 1))
                .toList()) {
            Set<Integer> joined = graph[j].stream()
                    .mapToObj(c -> labels[c])
                    .filter(label -> label >= 0)
                    .collect(Collectors.toSet());
            Arrays.setAll(labels, c -> c == j || joined.contains(labels[c]) ? j : labels[c]);
            largest = Math.max(largest, Points.where(size, c -> labels[c] == j).length);
            if (--hubs + largest < fewest) {
                fewest = hubs + largest;
                best = labels.clone();
            }
        }
        return dense.grouped(best, fewest);
    }

    private SparseLaplace grouped(int[] labels, int count) {
        int[] order = IntStream.range(0, labels.length)
                .boxed()
                .sorted(Comparator.comparingInt(j -> -labels[j]))
                .mapToInt(j -> j)
                .toArray();
        int[] sorted = Tabulate.ints(order.length, k -> labels[order[k]]);
        int[] own = new int[order.length];
        Arrays.setAll(
                own,
                k -> sorted[k] < 0
                        ? count + k + 1 - own.length
                        : k > 0 && sorted[k] == sorted[k - 1] ? own[k - 1] + 1 : 1);
        return new SparseLaplace(Tabulate.ints(order.length, k -> latent[order[k]]), sorted, own, centre, deviations);
    }

    /** The gradients that {@link #at} takes. */
    public int cost() {
        return 1 + Arrays.stream(moves).max().orElseThrow();
    }

    /** Of the latent coordinates of each point, given its hyperparameters. */
    public double[] logDensity(Target target, double[][] x) {
        return Tabulate.doubles(
                Points.transposed(x), point -> at(target, point).logDensity(Points.gather(point, latent)));
    }

    /** It depends on the point's hyperparameters alone. Where the Hessian is not definite, it is the draws' own normal. */
    Normal at(Target target, double[] point) {
        double[][] slopes = slopes(target, point);
        double[] mean = Points.gather(centre, latent);
        double[] first = Points.point(slopes, 0);
        double[][] precision = Tabulate.rows(
                latent.length,
                j -> Tabulate.doubles(
                        j + 1,
                        c -> groups[j] < 0 || groups[j] == groups[c]
                                ? (first[c] - slopes[c][moves[j]]) / deviations[latent[j]]
                                : 0));
        return LowerTriangular.cholesky(precision)
                .map(factor -> {
                    LowerTriangular.addScaled(LowerTriangular.solve(factor, first), 1, mean);
                    return new Normal(mean, factor);
                })
                .orElseGet(() -> new Normal(
                        mean,
                        Scale.diagonal(Tabulate.doubles(latent.length, j -> 1 / deviations[latent[j]]))
                                .factor()));
    }

    /** As {@code [latent coordinate][move]}. */
    private double[][] slopes(Target target, double[] point) {
        double[][] x = Points.repeated(point, cost());
        for (int j = 0; j < latent.length; j++) {
            Arrays.fill(x[latent[j]], centre[latent[j]]);
            x[latent[j]][moves[j]] += deviations[latent[j]];
        }
        return Points.pick(target.evaluate(x, true).gradient(), latent);
    }
}
