package warpbridge.internal.evidence;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.WeightedQuantiles;

/**
 * Half-spaces that hold no draw, though a fitted density has mass there: an undeclared bound, or a tail that was fitted too heavy. The
 * density is cut off at the last draw. A needless cut of mass m adds m / n to the variance, and a missed wall adds m^2.
 *
 * @param normals of the half-spaces, as {@code [wall][coordinate]}
 * @param limits the largest product of each normal with a draw
 */
record Walls(double[][] normals, double[] limits) implements Serializable {
    /** Beyond the last of n draws lies an exponential mass with mean 1 / n. A cut needs this many times that, which 2% of sound tails have. */
    private static final double SURPRISING = 4;

    /** The emptiest half-space of a normal sample in d coordinates holds about this many times d / n. */
    private static final double FITTED = 2.5;

    /** A fitted wall is askew, and would leave a wedge beyond the true one. So it stands this many times d draws further in. */
    private static final double MARGIN = 4;

    /** Sums and differences of pairs are tried up to this dimension, since their number grows as its square. */
    private static final int PAIRS_UP_TO = 64;

    /** Bound the time: the draws and points that a wall's direction is sought with, and the walls that are fitted. */
    private static final int MOST_POINTS = 2000;

    private static final int MOST_FITTED = 24;

    /** The share of the points that are suspect. They have the largest weights: the density is high there, though the draws are few. */
    private static final double SUSPECTS = 0.02;

    /** Directions that are tried in vain before the search ends. */
    private static final int MOST_FAILURES = 6;

    /** @param points a sample of the fitted density, whose weights sum to 1 */
    static Walls of(Points draws, Points points) {
        Search search = new Search(draws, points);
        int d = draws.dimension();
        for (int j = 0; j < d; j++) {
            search.offer(normal(d, j, 1, j, 0), SURPRISING, 0);
            search.offer(normal(d, j, -1, j, 0), SURPRISING, 0);
        }
        search.pairs();
        search.fitted();
        return new Walls(search.normals.toArray(double[][]::new), Tabulate.doubles(search.limits, limit -> limit));
    }

    private static double[] normal(int d, int j, double one, int k, double other) {
        double[] normal = new double[d];
        normal[j] = one;
        normal[k] += other;
        return normal;
    }

    /** Sets the log density to minus infinity at points that lie beyond a wall. */
    void cut(double[][] x, double[] logDensity) {
        for (int wall = 0; wall < limits.length; wall++) {
            double[] along = along(normals[wall], x);
            for (int i = 0; i < along.length; i++) {
                logDensity[i] = along[i] <= limits[wall] ? logDensity[i] : Double.NEGATIVE_INFINITY;
            }
        }
    }

    private static double[] along(double[] normal, double[][] x) {
        double[] sum = new double[x[0].length];
        for (int j = 0; j < x.length; j++) {
            if (normal[j] != 0) {
                LowerTriangular.addScaled(x[j], normal[j], sum);
            }
        }
        return sum;
    }

    private static final class Search {
        private final List<double[]> normals = new ArrayList<>();
        private final List<Double> limits = new ArrayList<>();
        private final Points draws;
        private final Points points;
        private final double size;

        Search(Points draws, Points points) {
            this.draws = draws;
            this.points = points.withWeights(points.weights().clone());
            size = Math.min(draws.size(), points.effectiveSize());
        }

        /** Cuts if the mass beyond the last draw is more than that of so many draws. The margin is the share of draws that it cuts off too. */
        boolean offer(double[] normal, double surprising, double margin) {
            double[] atDraws = along(normal, draws.x());
            double last = StatUtils.max(atDraws);
            double[] along = along(normal, points.x());
            if (Tabulate.sum(along.length, i -> along[i] > last ? points.weights()[i] : 0) * draws.size()
                    <= surprising) {
                return false;
            }
            double limit = margin == 0 ? last : WeightedQuantiles.of(atDraws).quantile(1 - margin);
            int[] beyond = Points.where(along.length, i -> along[i] > limit);
            normals.add(normal);
            limits.add(limit);
            Points.scatter(new double[beyond.length], beyond, points.weights());
            return true;
        }

        /** Orders and sums, as in a < b and a + b < 1. A small sample picks those that are worth measuring. */
        void pairs() {
            int d = draws.dimension();
            Points some = draws.thinned(MOST_POINTS);
            Points few = points.resampled(MOST_POINTS);
            double surprising = SURPRISING + Math.log(2.0 * d * d);
            for (int j = 0; j < d && d <= PAIRS_UP_TO; j++) {
                for (int k = 0; k < j; k++) {
                    for (int signs = 0; signs < 4; signs++) {
                        double one = 1 - 2 * (signs % 2);
                        double other = 1 - 2 * (signs / 2);
                        if (beyond(some.x()[j], some.x()[k], few.x()[j], few.x()[k], one, other) * some.size()
                                > SURPRISING * few.size()) {
                            offer(normal(d, j, one, k, other), surprising, 0);
                        }
                    }
                }
            }
        }

        private static double beyond(double[] a, double[] b, double[] x, double[] y, double one, double other) {
            double limit = Double.NEGATIVE_INFINITY;
            for (int i = 0; i < a.length; i++) {
                double along = one * a[i] + other * b[i];
                limit = along > limit ? along : limit;
            }
            int count = 0;
            for (int i = 0; i < x.length; i++) {
                count += one * x[i] + other * y[i] > limit ? 1 : 0;
            }
            return count;
        }

        /** Walls in any direction: faces of the draws' convex hull, sought towards the suspect points' mean, all points' mean, and then single suspects. */
        void fitted() {
            int d = draws.dimension();
            Points some = draws.thinned(MOST_POINTS);
            Axes axes = Axes.whitening(some);
            double[][] z = axes.at(some.x());
            double[][] toNormal = axes.scale().invert(Tabulate.rows(d, j -> normal(d, j, 1, j, 0)), new double[d]);
            for (int tries = 0, failures = 0;
                    d > 1 && failures < MOST_FAILURES && tries < MOST_FITTED && StatUtils.sum(points.weights()) > 0;
                    tries++) {
                double[][] y = axes.at(points.resampled(MOST_POINTS).x());
                double heavy = WeightedQuantiles.of(points.weights()).quantile(1 - SUSPECTS);
                double[][] suspects =
                        axes.at(points.select(i -> points.weights()[i] >= heavy).x());
                double[] face = face(
                        z,
                        failures < 2
                                ? Tabulate.doubles(failures == 0 ? suspects : y, StatUtils::mean)
                                : Points.point(suspects, (int) (RandomKeys.uniform(0, tries) * suspects[0].length)));
                for (int again = 0; again < 2; again++) {
                    double limit = StatUtils.max(along(face, z));
                    double[] along = along(face, y);
                    int[] beyond = Points.where(along.length, i -> along[i] > limit);
                    face = beyond.length < 3
                            ? face
                            : face(z, Tabulate.doubles(Points.gather(y, beyond), StatUtils::mean));
                }
                double[] normal = along(face, toNormal);
                failures = Double.isFinite(normal[0])
                                && offer(
                                        normal,
                                        (SURPRISING + FITTED * d) * draws.size() / Math.min(size, some.size()),
                                        Math.min(0.05, MARGIN * d / some.size()))
                        ? 0
                        : failures + 1;
            }
        }

        /**
         * The normal u of the hull's face that a ray crosses: it minimises max_i u z_i with u ray fixed. The maximum is smoothed as
         * t log sum exp(u z_i / t), and Newton's method follows its minimum as t falls. Only the furthest draws count.
         */
        private static double[] face(double[][] z, double[] ray) {
            int d = ray.length;
            double length = Math.sqrt(LowerTriangular.dot(ray, ray, d));
            double[] u = Tabulate.doubles(ray, r -> r / length);
            for (double t = 0.5; t > 0.005; t *= 0.75) {
                double[] along = along(u, z);
                double top = StatUtils.max(along);
                double temperature = t;
                int[] rows = Points.where(along.length, i -> along[i] > top - 12 * temperature);
                Points near = Points.of(Points.gather(z, rows))
                        .withWeights(Tabulate.doubles(
                                rows.length, i -> Math.exp((along[rows[i]] - top) / temperature)));
                double total = StatUtils.sum(near.weights());
                double[][] curvature = near.covariance();
                for (int j = 0; j < d; j++) {
                    curvature[j][j] += 0.5;
                }
                double[][] factor = LowerTriangular.cholesky(curvature).orElse(null);
                if (factor == null) {
                    break;
                }
                double[] step = LowerTriangular.solve(
                        factor,
                        Tabulate.doubles(
                                near.x(), row -> LowerTriangular.dot(row, near.weights(), row.length) / total));
                double[] back = LowerTriangular.solve(factor, ray);
                LowerTriangular.addScaled(
                        back, -LowerTriangular.dot(step, ray, d) / LowerTriangular.dot(back, ray, d), step);
                LowerTriangular.addScaled(step, -t, u);
            }
            return u;
        }
    }
}
