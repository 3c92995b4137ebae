package warpbridge.internal.modes;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.run.InputException;

/** A box in free coordinates, such as the region S that the walkers keep to. */
public record Box(double[] lower, double[] upper) implements Serializable {
    /** How many times its own width the range of draws is widened by, so that even Cauchy tails lose next to nothing. */
    private static final double WIDENING = 1e4;

    public static Box given(List<Double> edges, int dimension) {
        if (edges.size() != 2 && edges.size() != 2 * dimension) {
            throw new InputException(
                    "--region",
                    "it has " + edges.size() / 2 + " intervals for " + dimension + " free coordinates",
                    "Give one interval, or one for each coordinate.");
        }
        return new Box(
                IntStream.range(0, dimension)
                        .mapToDouble(j -> edges.get(2 * j % edges.size()))
                        .toArray(),
                IntStream.range(0, dimension)
                        .mapToDouble(j -> edges.get((2 * j + 1) % edges.size()))
                        .toArray());
    }

    /** The smallest box that holds the points. */
    static Box of(double[][] x) {
        return new Box(
                Arrays.stream(x)
                        .mapToDouble(row -> Arrays.stream(row).min().orElseThrow())
                        .toArray(),
                Arrays.stream(x)
                        .mapToDouble(row -> Arrays.stream(row).max().orElseThrow())
                        .toArray());
    }

    static Box all(int dimension) {
        return new Box(
                Points.filled(dimension, Double.NEGATIVE_INFINITY), Points.filled(dimension, Double.POSITIVE_INFINITY));
    }

    public static Box around(double[][] x) {
        return of(x).widened(WIDENING);
    }

    Box widened(double widths) {
        return new Box(
                IntStream.range(0, lower.length)
                        .mapToDouble(j -> lower[j] - widths * (upper[j] - lower[j]))
                        .toArray(),
                IntStream.range(0, lower.length)
                        .mapToDouble(j -> upper[j] + widths * (upper[j] - lower[j]))
                        .toArray());
    }

    boolean holds(double[][] x, int point) {
        for (int j = 0; j < lower.length; j++) {
            if (!(x[j][point] >= lower[j] && x[j][point] <= upper[j])) {
                return false;
            }
        }
        return true;
    }

    double[] uniform(SplittableRandom random) {
        return IntStream.range(0, lower.length)
                .mapToDouble(j -> lower[j] + random.nextDouble() * (upper[j] - lower[j]))
                .toArray();
    }
}
