package warpbridge.internal.proposal;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * One coordinate u given its parents: u = b / P + (m + s e) / sqrt(P), where e has the residual density.
 *
 * <p>P and b are a normal's precision and its precision times its mean. They are sums over powers of the parents that are
 * scales, so under a normal prior they are exact however small a scale gets. The corrections m and s = exp(asinh t) are
 * polynomials in the parents, in units of that normal's deviation.
 */
public record Conditional(
        int coordinate,
        LinearPredictor precision,
        LinearPredictor weightedMean,
        LinearPredictor shift,
        LinearPredictor stretch,
        ResidualDensity residual)
        implements Serializable {
    /** The centre and the scale of u at some points. */
    private record Placed(double[] centre, double[] scale) {}

    /** s = t + sqrt(1 + t^2): positive, and of linear growth. */
    public static double positive(double t) {
        double sum = Math.abs(t) + Math.sqrt(1 + t * t);
        return t < 0 ? 1 / sum : sum;
    }

    public Conditional with(ResidualDensity other) {
        return new Conditional(coordinate, precision, weightedMean, shift, stretch, other);
    }

    private Placed place(TermValues parents) {
        double[] p = precision.at(parents);
        double[] centre = weightedMean.at(parents);
        double[] m = shift.at(parents);
        double[] scale = stretch.at(parents);
        for (int i = 0; i < p.length; i++) {
            p[i] = 1 / Math.sqrt(p[i]);
            centre[i] = (centre[i] * p[i] + m[i]) * p[i];
            // The sum cancels only below t = -1e4, where the floor keeps it positive.
            scale[i] = Math.max(scale[i] + Math.sqrt(1 + scale[i] * scale[i]), 1e-8) * p[i];
        }
        return new Placed(centre, scale);
    }

    /** The residual e at each point. */
    public double[] residuals(TermValues point) {
        return residuals(point, place(point));
    }

    private double[] residuals(TermValues point, Placed placed) {
        double[] e = point.coordinate(coordinate).clone();
        for (int i = 0; i < e.length; i++) {
            e[i] = (e[i] - placed.centre[i]) / placed.scale[i];
        }
        return e;
    }

    /** Its log density at each point, less log(2 pi) / 2. */
    public double[] logDensity(TermValues point) {
        LogProducts slopes = new LogProducts(point.count());
        double[] z = toNormal(point, slopes);
        double[] logs = slopes.logarithms();
        Arrays.setAll(logs, i -> logs[i] - z[i] * z[i] / 2);
        return logs;
    }

    /** The standard normal z that u maps to. Each point's product is multiplied by dz/du. */
    double[] toNormal(TermValues point, LogProducts slopes) {
        Placed placed = place(point);
        slopes.divide(placed.scale);
        return residual.toNormal(residuals(point, placed), point, slopes);
    }

    /** The inverse, with the same factor dz/du. */
    double[] fromNormal(double[] z, TermValues parents, LogProducts slopes) {
        Placed placed = place(parents);
        slopes.divide(placed.scale);
        double[] e = residual.fromNormal(z, parents, slopes);
        double[] u = placed.centre;
        for (int i = 0; i < u.length; i++) {
            u[i] += placed.scale[i] * e[i];
        }
        return u;
    }

    /**
     * Takes this coordinate out of its parents' gradients. With e in the place of u, the density is q times the scale, and
     * its gradient in the parents, less the residual density's own, is on average that of their marginal density.
     *
     * @param slopes the gradient of log q in this coordinate
     * @param gradient each parent's row, which is added to
     */
    public void eliminate(TermValues point, double[] slopes, IntFunction<double[]> gradient) {
        Placed placed = place(point);
        double[] e = residuals(point, placed);
        double[] p = precision.at(point);
        double[] b = weightedMean.at(point);
        double[] m = shift.at(point);
        double[] t = stretch.at(point);
        // Each array becomes the derivative of log q + log scale by what it held.
        for (int i = 0; i < e.length; i++) {
            double byLogScale = slopes[i] * placed.scale[i] * e[i] + 1;
            double deviation = 1 / Math.sqrt(p[i]);
            double byPrecision = -(slopes[i] * (b[i] / p[i] + m[i] * deviation / 2) + byLogScale / 2) / p[i];
            b[i] = slopes[i] / p[i];
            m[i] = slopes[i] * deviation;
            t[i] = byLogScale / Math.sqrt(1 + t[i] * t[i]);
            p[i] = byPrecision;
        }
        precision.addGradient(point, p, gradient);
        weightedMean.addGradient(point, b, gradient);
        shift.addGradient(point, m, gradient);
        stretch.addGradient(point, t, gradient);
        residual.subtractGradient(e, point, gradient);
    }

    /** dl/dz = slopes du/dz + d log(de/dz) / dz + z, once the children are eliminated from the slopes. */
    double[] ratioSlope(double[] z, TermValues point, double[] slopes) {
        double[] scale = place(point).scale;
        double[] out = new double[z.length];
        if (residual.equals(ResidualDensity.Fixed.NORMAL)) {
            Arrays.setAll(out, i -> slopes[i] * scale[i] + z[i]);
            return out;
        }
        double step = 0.02;
        LogProducts below = new LogProducts(z.length);
        LogProducts above = new LogProducts(z.length);
        double[] low =
                residual.fromNormal(Arrays.stream(z).map(value -> value - step).toArray(), point, below);
        double[] high =
                residual.fromNormal(Arrays.stream(z).map(value -> value + step).toArray(), point, above);
        double[] before = below.logarithms();
        double[] after = above.logarithms();
        Arrays.setAll(out, i -> (slopes[i] * scale[i] * (high[i] - low[i]) + before[i] - after[i]) / (2 * step) + z[i]);
        return out;
    }

    /** The coordinates that it depends on. */
    public int[] parents() {
        return terms().flatMap(term -> term.factors().stream())
                .mapToInt(Factor::coordinate)
                .distinct()
                .toArray();
    }

    /** Every term that it reads. */
    public Stream<Term> terms() {
        return Stream.concat(
                Stream.of(precision, weightedMean, shift, stretch).flatMap(sum -> sum.terms().stream()),
                residual.terms().stream());
    }
}
