package warpbridge.internal.proposal;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;

/**
 * Linear coordinates u with w = centre + axes diag(scales) u. Here w is the free coordinate x itself, except for those listed
 * in {@code logits}, where w = tanh(x / 2) undoes the logit of a bounded parameter: a wide box would bend straight axes.
 */
public final class Standardisation implements Serializable {
    /** A logit this large rounds onto its bound, where the density is zero. It stands for every w outside the box. */
    private static final double OUTSIDE = 800;

    private final double[] centre;
    private final double[] scales;
    private final double[][] axes;
    private final int[] logits;
    private final double[][] inverseAxes;
    private final double logDeterminant;

    /** @param axes a square matrix whose columns are the directions of u, or null for the coordinates' own */
    public Standardisation(double[] centre, double[] scales, double[][] axes, int[] logits) {
        this.centre = centre;
        this.scales = scales;
        this.axes = axes;
        this.logits = logits;
        double sum = Arrays.stream(scales).map(Math::log).sum();
        if (axes == null) {
            inverseAxes = null;
        } else {
            LUDecomposition factors = new LUDecomposition(MatrixUtils.createRealMatrix(axes), Double.MIN_NORMAL);
            inverseAxes = factors.getSolver().getInverse().getData();
            sum += Tabulate.sum(
                    axes.length, j -> Math.log(Math.abs(factors.getU().getEntry(j, j))));
        }
        logDeterminant = sum;
    }

    /** Gives the draws a mean of 0 and a deviation of 1 along each axis. */
    public static Standardisation of(Points draws, double[][] axes, int... logits) {
        double[] weights = draws.weights();
        double total = Arrays.stream(weights).sum();
        double[] centre = Tabulate.doubles(
                unbent(draws.x(), logits), row -> LowerTriangular.dot(row, weights, row.length) / total);
        double[] scales = Stream.of(
                        new Standardisation(centre, Points.filled(centre.length, 1), axes, logits).forward(draws.x()))
                .mapToDouble(row ->
                        Math.sqrt(LowerTriangular.dot(TermValues.product(row, row), weights, row.length) / total))
                .map(scale -> scale > 0 ? scale : 1)
                .toArray();
        return new Standardisation(centre, scales, axes, logits);
    }

    public double[] centre() {
        return centre;
    }

    public double[] scales() {
        return scales;
    }

    public double[][] axes() {
        return axes;
    }

    public int[] logits() {
        return logits;
    }

    /** Adds log |du/dx| at each point x. */
    void addLogJacobian(double[][] x, double[] sums) {
        Arrays.setAll(sums, i -> sums[i] - logDeterminant);
        for (int j : logits) {
            Arrays.setAll(
                    sums,
                    i -> sums[i] + Math.log(2) - Math.abs(x[j][i]) - 2 * Math.log1p(Math.exp(-Math.abs(x[j][i]))));
        }
    }

    /** From x to u. */
    public double[][] forward(double[][] x) {
        double[][] u = unbent(x, logits);
        if (axes != null) {
            Arrays.setAll(u, j -> affine(u[j], 1, -centre[j]));
        }
        double[][] turned = times(inverseAxes, u);
        Arrays.setAll(u, j -> affine(turned[j], 1 / scales[j], axes == null ? -centre[j] / scales[j] : 0));
        return u;
    }

    /** From u to x. */
    public double[][] inverse(double[][] u) {
        double[][] x = new double[u.length][];
        Arrays.setAll(x, j -> affine(u[j], scales[j], axes == null ? centre[j] : 0));
        if (axes != null) {
            double[][] turned = times(axes, x);
            Arrays.setAll(x, j -> affine(turned[j], 1, centre[j]));
        }
        for (int j : logits) {
            x[j] = Tabulate.doubles(
                    x[j], w -> Math.abs(w) < 1 ? Math.log((1 + w) / (1 - w)) : Math.copySign(OUTSIDE, w));
        }
        return x;
    }

    /** From the gradient of a log density of x to that of the log density of u. */
    public double[][] gradient(double[][] x, double[][] byX) {
        double[][] byW = byX.clone();
        for (int j : logits) {
            byW[j] =
                    Tabulate.doubles(x[j].length, i -> (byX[j][i] + Math.tanh(x[j][i] / 2)) * (1 + Math.cosh(x[j][i])));
        }
        double[][] turned = times(axes == null ? null : Points.transposed(axes), byW);
        double[][] byU = new double[byX.length][];
        Arrays.setAll(byU, j -> affine(turned[j], scales[j], 0));
        return byU;
    }

    private static double[][] unbent(double[][] x, int[] logits) {
        double[][] w = x.clone();
        for (int j : logits) {
            w[j] = Arrays.stream(x[j]).map(value -> Math.tanh(value / 2)).toArray();
        }
        return w;
    }

    private static double[] affine(double[] row, double factor, double offset) {
        double[] out = new double[row.length];
        for (int i = 0; i < row.length; i++) {
            out[i] = row[i] * factor + offset;
        }
        return out;
    }

    private static double[][] times(double[][] matrix, double[][] rows) {
        if (matrix == null) {
            return rows;
        }
        double[][] out = new double[rows.length][rows[0].length];
        for (int j = 0; j < rows.length; j++) {
            for (int c = 0; c < rows.length; c++) {
                LowerTriangular.addScaled(rows[c], matrix[j][c], out[j]);
            }
        }
        return out;
    }
}
