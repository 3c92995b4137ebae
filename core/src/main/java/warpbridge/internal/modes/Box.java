package warpbridge.internal.modes;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.target.RestrictedTarget;
import warpbridge.run.InputException;

/** A box in free coordinates, such as the region S that the walkers keep to. */
public record Box(double[] lower, double[] upper) implements RestrictedTarget.Region {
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
                Tabulate.doubles(dimension, j -> edges.get(2 * j % edges.size())),
                Tabulate.doubles(dimension, j -> edges.get((2 * j + 1) % edges.size())));
    }

    /** The smallest box that holds the points. */
    static Box of(double[][] x) {
        return new Box(
                Tabulate.doubles(x, row -> Arrays.stream(row).min().orElseThrow()),
                Tabulate.doubles(x, row -> Arrays.stream(row).max().orElseThrow()));
    }

    public static Box around(double[][] x) {
        return of(x).widened(WIDENING);
    }

    Box widened(double widths) {
        return new Box(
                Tabulate.doubles(lower.length, j -> lower[j] - widths * (upper[j] - lower[j])),
                Tabulate.doubles(lower.length, j -> upper[j] + widths * (upper[j] - lower[j])));
    }

    @Override
    public int[] inside(double[][] x) {
        return Points.where(x[0].length, i -> holds(x, i));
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
        return Tabulate.doubles(lower.length, j -> lower[j] + random.nextDouble() * (upper[j] - lower[j]));
    }
}
