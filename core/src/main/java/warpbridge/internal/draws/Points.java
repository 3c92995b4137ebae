package warpbridge.internal.draws;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;

/**
 * Points in free coordinates, held in memory. Nobody changes its arrays.
 *
 * @param x {@code [coordinate][point]}
 * @param logQ NaN where the density has not been evaluated
 * @param indices each draw's index in its {@link Layout}; for auxiliary points, the component that each came from
 */
public record Points(double[][] x, double[] logQ, double[] weights, long[] indices) implements Serializable {
    /** Points that are worked on at once: enough to fill vector lanes, and few enough to stay in the cache. */
    public static final int SLICE = 512;

    /** Equally weighted points with no density yet. */
    public static Points of(double[][] x) {
        int n = x[0].length;
        long[] indices = new long[n];
        Arrays.setAll(indices, i -> i);
        return new Points(x, filled(n, Double.NaN), filled(n, 1), indices);
    }

    public static Points empty(int dimension) {
        return of(new double[dimension][0]);
    }

    public static double[] filled(int n, double value) {
        double[] values = new double[n];
        Arrays.fill(values, value);
        return values;
    }

    public int size() {
        return logQ.length;
    }

    public int dimension() {
        return x.length;
    }

    public Points with(double[][] otherX, double[] otherLogQ) {
        return new Points(otherX, otherLogQ, weights, indices);
    }

    public Points withWeights(double[] other) {
        return new Points(x, logQ, other, indices);
    }

    /** Kish's effective size, which counts the weights and not the autocorrelation. */
    public double effectiveSize() {
        double sum = 0;
        double squares = 0;
        for (double weight : weights) {
            sum += weight;
            squares += weight * weight;
        }
        return sum == 0 ? 0 : sum * sum / squares;
    }

    /** The same points, with weights that sum to their effective size. */
    public Points normalised() {
        double scale = effectiveSize() / Arrays.stream(weights).sum();
        return withWeights(Arrays.stream(weights).map(w -> w * scale).toArray());
    }

    public Points select(IntPredicate keep) {
        int[] rows = where(size(), keep);
        return rows.length == size() ? this : rows(rows);
    }

    /** Those whose density has been evaluated. */
    public Points known() {
        return select(i -> !Double.isNaN(logQ[i]));
    }

    /** At most this many, evenly spaced. */
    public Points thinned(long most) {
        return size() <= most ? this : rows(Tabulate.ints((int) most, i -> (int) ((long) i * size() / most)));
    }

    /** At most this many of equal weight, by systematic resampling. They keep their order, and may repeat. */
    public Points resampled(int most) {
        int[] rows = new int[Math.min(most, size())];
        double step = Arrays.stream(weights).sum() / rows.length;
        double reached = weights[0];
        for (int i = 0, row = 0; i < rows.length; i++) {
            while (reached < (i + 0.5) * step && row < size() - 1) {
                reached += weights[++row];
            }
            rows[i] = row;
        }
        return rows(rows).withWeights(filled(rows.length, 1));
    }

    /** The weighted covariance, as rows of which row j has j + 1 entries. */
    public double[][] covariance() {
        double total = Arrays.stream(weights).sum();
        double[][] scaled = new double[x.length][size()];
        double[][] covariance = LowerTriangular.zero(x.length);
        for (int j = 0; j < x.length; j++) {
            double[] values = x[j];
            double[] row = scaled[j];
            double mean = LowerTriangular.dot(values, weights, size()) / total;
            Arrays.setAll(row, i -> (values[i] - mean) * Math.sqrt(weights[i] / total));
            Arrays.setAll(covariance[j], c -> LowerTriangular.dot(row, scaled[c], size()));
        }
        return covariance;
    }

    /** Each coordinate's standard deviation, or 1 if it has none. */
    public double[] deviations() {
        double total = Arrays.stream(weights).sum();
        return Arrays.stream(x)
                .mapToDouble(row -> {
                    double mean = LowerTriangular.dot(row, weights, size()) / total;
                    double[] squares = Tabulate.doubles(row, value -> (value - mean) * (value - mean));
                    return Math.sqrt(LowerTriangular.dot(squares, weights, size()) / total);
                })
                .map(deviation -> deviation > 0 ? deviation : 1)
                .toArray();
    }

    public boolean hasEqualWeights() {
        return Arrays.stream(weights).allMatch(weight -> weight == weights[0]);
    }

    public Points rows(int[] rows) {
        long[] picked = new long[rows.length];
        for (int i = 0; i < rows.length; i++) {
            picked[i] = indices[rows[i]];
        }
        return new Points(gather(x, rows), gather(logQ, rows), gather(weights, rows), picked);
    }

    public List<Points> slices() {
        if (size() > 0 && size() <= SLICE) {
            return List.of(this);
        }
        List<Points> slices = new ArrayList<>();
        for (int from = 0; from < size(); from += SLICE) {
            int to = Math.min(size(), from + SLICE);
            double[][] part = new double[x.length][];
            for (int j = 0; j < x.length; j++) {
                part[j] = Arrays.copyOfRange(x[j], from, to);
            }
            slices.add(new Points(
                    part,
                    Arrays.copyOfRange(logQ, from, to),
                    Arrays.copyOfRange(weights, from, to),
                    Arrays.copyOfRange(indices, from, to)));
        }
        return slices;
    }

    /** One or more sets, one after another. */
    public static Points join(List<Points> parts) {
        int n = parts.stream().mapToInt(Points::size).sum();
        Points all = new Points(new double[parts.get(0).dimension()][n], new double[n], new double[n], new long[n]);
        int at = 0;
        for (Points part : parts) {
            for (int j = 0; j < all.x.length; j++) {
                System.arraycopy(part.x[j], 0, all.x[j], at, part.size());
            }
            System.arraycopy(part.logQ, 0, all.logQ, at, part.size());
            System.arraycopy(part.weights, 0, all.weights, at, part.size());
            System.arraycopy(part.indices, 0, all.indices, at, part.size());
            at += part.size();
        }
        return all;
    }

    /** From {@code [point][coordinate]} to {@code [coordinate][point]}, or back. */
    public static double[][] transposed(double[][] matrix) {
        double[][] out = new double[matrix[0].length][matrix.length];
        for (int i = 0; i < matrix.length; i++) {
            for (int j = 0; j < out.length; j++) {
                out[j][i] = matrix[i][j];
            }
        }
        return out;
    }

    /** The numbers below n that pass a test. */
    public static int[] where(int n, IntPredicate test) {
        int[] rows = new int[n];
        int count = 0;
        for (int i = 0; i < n; i++) {
            if (test.test(i)) {
                rows[count++] = i;
            }
        }
        return count == n ? rows : Arrays.copyOf(rows, count);
    }

    /** A quick way to rule out a search by {@link #where}, whose test is a call for each point. */
    public static boolean allFinite(double[] values) {
        for (double value : values) {
            if (!Double.isFinite(value)) {
                return false;
            }
        }
        return true;
    }

    public static double[] gather(double[] values, int[] rows) {
        double[] out = new double[rows.length];
        for (int i = 0; i < rows.length; i++) {
            out[i] = values[rows[i]];
        }
        return out;
    }

    public static double[][] gather(double[][] x, int[] rows) {
        double[][] out = new double[x.length][];
        Arrays.setAll(out, j -> gather(x[j], rows));
        return out;
    }

    /** The inverse of {@link #gather}: puts each value in its row of {@code all}. */
    public static void scatter(double[] values, int[] rows, double[] all) {
        for (int i = 0; i < rows.length; i++) {
            all[rows[i]] = values[i];
        }
    }

    /** One of the points that are given as {@code [coordinate][point]}. */
    public static double[] point(double[][] x, int index) {
        double[] point = new double[x.length];
        Arrays.setAll(point, j -> x[j][index]);
        return point;
    }

    /** So many copies of one point, as {@code [coordinate][point]}. */
    public static double[][] repeated(double[] point, int count) {
        return Tabulate.rows(point.length, j -> filled(count, point[j]));
    }

    /** Some of the coordinates of points that are given as {@code [coordinate][point]}. */
    public static double[][] pick(double[][] x, int[] coordinates) {
        return Tabulate.rows(coordinates.length, k -> x[coordinates[k]]);
    }
}
