package warpbridge.internal.diagnose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.run.InputException;

/**
 * Finds a parameter that is a function of the others, to within the rounding of a draws file. It looks for linear
 * relations on the natural and the free scale, monotone relations between two parameters, and sums of products.
 */
final class DeterministicRelations {
    /** Products of pairs are tried up to this dimension. */
    private static final int PRODUCTS_UP_TO = 24;

    /** Multiplications that the search for linear relations may take. Past that, it looks among neighbours only. */
    private static final double MOST_WORK = 3e8;

    /** Pairs of draws whose order sorts the parameters into classes, before any two are compared. */
    private static final int SIGNATURE = 20;

    private DeterministicRelations() {}

    /** A relation is sought only among far fewer terms than {@code distinctDraws}, since more would fit any values. */
    static void refuse(double[][] natural, double[][] free, List<String> names, int distinctDraws) {
        // With fewer than six digits, strong correlations would pass for relations.
        double precision = Math.min(1e-5, Digits.rounding(natural));
        int d = names.size();
        double[] noise = Tabulate.doubles(natural, row -> precision * size(row) / deviation(row));
        int window = (int) Math.max(2, Math.min((distinctDraws - 20) / 2, MOST_WORK / d / natural[0].length));
        linear(natural, window, noise, names);
        if (IntStream.range(0, d).anyMatch(j -> free[j][0] != natural[j][0])) {
            linear(free, window, noise, names);
        }
        if (d > window) {
            sums(natural, noise, names);
        }
        monotone(natural, names);
        if (d > 2 && d <= PRODUCTS_UP_TO && d * (d + 3) < distinctDraws) {
            int rows =
                    Math.min(natural[0].length, (int) ((long) natural[0].length * (d * (d + 3) + 50) / distinctDraws));
            int[] some = Tabulate.ints(rows, i -> (int) ((long) i * natural[0].length / rows));
            products(Points.gather(natural, some), noise, names);
        }
    }

    /** Linear relations within windows of this many parameters, which overlap by half. */
    private static void linear(double[][] rows, int window, double[] noise, List<String> names) {
        for (int from = 0; from == 0 || from + window - window / 2 < rows.length; from += window / 2) {
            // Gram-Schmidt: each row in turn is refused if what is left of it, after the earlier rows, is only
            // rounding.
            List<double[]> basis = new ArrayList<>();
            for (int j = from; j < Math.min(rows.length, from + window); j++) {
                double[] rest = standardised(rows[j]);
                // Rounding that is a large part of the spread would make any parameter look explained.
                if (project(rest, basis) < Math.min(noise[j], 1e-3)) {
                    throw refusal(names.get(j), "the other parameters");
                }
                basis.add(rest);
            }
        }
    }

    /** The usual relation among more parameters than a window holds: the elements of a variable have a fixed sum. */
    private static void sums(double[][] rows, double[] noise, List<String> names) {
        Map<String, List<Integer>> variables = IntStream.range(0, rows.length)
                .boxed()
                .collect(Collectors.groupingBy(
                        j -> names.get(j).replaceFirst("\\[.*", ""), LinkedHashMap::new, Collectors.toList()));
        variables.forEach((variable, elements) -> {
            double[] sum = new double[rows[0].length];
            elements.forEach(j -> LowerTriangular.addScaled(rows[j], 1, sum));
            double rounding =
                    Math.sqrt(Tabulate.sum(elements, j -> Math.pow(Math.min(noise[j], 1e-3) * deviation(rows[j]), 2)));
            if (deviation(sum) < rounding) {
                throw refusal(names.get(elements.get(elements.size() - 1)), "the other elements of " + variable);
            }
        });
    }

    /** Takes the basis out of a unit vector, scales what is left to unit length, and returns the length that it had. */
    private static double project(double[] vector, List<double[]> basis) {
        for (double[] unit : basis) {
            LowerTriangular.addScaled(unit, -LowerTriangular.dot(unit, vector, vector.length), vector);
        }
        double length = Math.sqrt(LowerTriangular.dot(vector, vector, vector.length));
        for (int i = 0; i < vector.length; i++) {
            vector[i] /= length;
        }
        return length;
    }

    /** A parameter can be a sum of products of the earlier ones, as theta = mu + tau * eta is, or of the later ones. */
    private static void products(double[][] rows, double[] noise, List<String> names) {
        for (boolean forward : new boolean[] {true, false}) {
            List<double[]> basis = new ArrayList<>();
            List<double[]> seen = new ArrayList<>();
            for (int step = 0; step < rows.length; step++) {
                int j = forward ? step : rows.length - 1 - step;
                double[] unit = standardised(rows[j]);
                double[] rest = unit.clone();
                // A far outlier can carry nearly all of a row's variance, so the bulk must be explained as well.
                double bulk = Math.min(1, WeightedQuantiles.of(unit).spread() * Math.sqrt(unit.length));
                if (project(rest, basis) < Math.min(3 * noise[j], 1e-3 * bulk)) {
                    throw refusal(names.get(j), "the other parameters");
                }
                basis.add(rest);
                seen.add(unit);
                for (double[] other : seen) {
                    double[] product = new double[unit.length];
                    Arrays.setAll(product, i -> unit[i] * other[i]);
                    double[] feature = standardised(product);
                    if (project(feature, basis) > 1e-9) {
                        basis.add(feature);
                    }
                }
            }
        }
    }

    /** Two parameters that put the draws in the same order, or the opposite one. */
    private static void monotone(double[][] rows, List<String> names) {
        Map<Integer, List<Integer>> classes = new HashMap<>();
        for (int j = 0; j < rows.length; j++) {
            List<Integer> alike = classes.computeIfAbsent(signature(rows[j]), key -> new ArrayList<>());
            for (int earlier : alike) {
                if (agree(rows[earlier], rows[j]) && agreeWhenSorted(rows[earlier], rows[j])) {
                    throw refusal(names.get(j), names.get(earlier));
                }
            }
            alike.add(j);
        }
    }

    /** A number that a monotone function of the values leaves as it is. */
    private static int signature(double[] row) {
        int rising = 0;
        int falling = 0;
        for (int k = 0; k < SIGNATURE; k++) {
            int i = k * (row.length / 2) / SIGNATURE;
            rising = 2 * rising + (row[i] < row[i + row.length / 2] ? 1 : 0);
            falling = 2 * falling + (row[i] > row[i + row.length / 2] ? 1 : 0);
        }
        return Math.min(rising, falling);
    }

    private static boolean agree(double[] a, double[] b) {
        int rising = 0;
        int falling = 0;
        for (int i = 1; i < a.length && (rising == 0 || falling == 0); i++) {
            double product = (a[i] - a[i - 1]) * (b[i] - b[i - 1]);
            rising += product > 0 ? 1 : 0;
            falling += product < 0 ? 1 : 0;
        }
        return rising == 0 || falling == 0;
    }

    private static boolean agreeWhenSorted(double[] a, double[] b) {
        int[] order = IntStream.range(0, a.length)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> a[i]))
                .mapToInt(i -> i)
                .toArray();
        return agree(Points.gather(a, order), Points.gather(b, order));
    }

    private static double[] standardised(double[] row) {
        double mean = Arrays.stream(row).sum() / row.length;
        double[] unit = Arrays.stream(row).map(value -> value - mean).toArray();
        project(unit, List.of());
        return unit;
    }

    private static double size(double[] row) {
        return Math.sqrt(LowerTriangular.dot(row, row, row.length) / row.length);
    }

    private static double deviation(double[] row) {
        return Math.sqrt(StatUtils.variance(row));
    }

    private static InputException refusal(String name, String others) {
        return new InputException(
                "parameter " + name,
                "it is a function of " + others + ", so the draws have no density",
                "Declare only the free parameters, and compute derived ones inside the density. Values that sum to 1 are a simplex.");
    }
}
