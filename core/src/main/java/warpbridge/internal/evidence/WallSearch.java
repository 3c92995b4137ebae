package warpbridge.internal.evidence;

import static warpbridge.internal.evidence.Walls.along;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.WeightedQuantiles;

/**
 * Finds regions that hold no draw, though a fitted density has mass there: behind an undeclared bound, or in a tail that was fitted too
 * heavy. A needless cut of mass m adds m / n to the variance, and a missed wall adds m^2.
 */
final class WallSearch {
    /** Beyond the last of n draws lies an exponential mass with mean 1 / n. A cut needs this many times that, which 2% of sound tails have. */
    private static final double SURPRISING = 4;

    /** Beyond a face of the hull of a sound sample, in k features, lies up to about this many times k / n. */
    private static final double FITTED = 1.5;

    /** A fitted wall is askew, and would leave a wedge beyond the true one. So the first stands this many times k draws further in. */
    private static final double MARGIN = 3;

    /** Autocorrelated chains leave larger gaps, as those of the Gibbs sampler for uscrime do. So many times the mass is surely a wall. */
    private static final double SURELY = 1.5;

    /** Pairs are tried up to the first dimension and squares up to the second, since their cost grows as its square. */
    private static final int PAIRS_UP_TO = 64;

    private static final int SQUARES_UP_TO = 32;

    /** A polygon with so many sides is within 0.3% of a circle. */
    private static final int SIDES = 40;

    /** These bound the time: the draws that a wall's direction is sought with, the directions, and those in a row that are tried in vain. */
    private static final int MOST_DRAWS = 4000;

    private static final int MOST_TRIES = 24;
    private static final int MOST_FAILURES = 4;

    /** The share of the points that are suspect. They have the largest weights: the density is high there, though the draws are few. */
    private static final double SUSPECTS = 0.02;

    private final List<double[]> normals = new ArrayList<>();
    private final List<Double> limits = new ArrayList<>();
    private final Points draws;

    /** Those behind a wall lose their weight. */
    private final Points points;

    private WallSearch(Points draws, Points points) {
        this.draws = draws;
        this.points = points.withWeights(points.weights().clone());
    }

    /**
     * Both samples have the fitted log density as their log q.
     *
     * @param points of the fitted density, whose weights sum to 1
     */
    static Walls run(Points draws, Points points) {
        int d = draws.dimension();
        double[] centre = Tabulate.doubles(draws.x(), StatUtils::mean);
        WallSearch search = new WallSearch(Walls.features(draws, centre), Walls.features(points, centre));
        for (int j :
                IntStream.concat(IntStream.range(0, d), IntStream.of(2 * d)).toArray()) {
            search.offer(normal(j, 1, 0, 0), SURPRISING, 0);
            search.offer(normal(j, -1, 0, 0), SURPRISING, 0);
        }
        if (d > 1) {
            search.faces(d);
        }
        if (d > 2 && d <= SQUARES_UP_TO) {
            search.faces(2 * d);
        }
        if (d <= PAIRS_UP_TO) {
            search.pairs(d);
        }
        return new Walls(
                centre, search.normals.toArray(double[][]::new), Tabulate.doubles(search.limits, limit -> limit));
    }

    /** With two entries, of which the first is the last. */
    private static double[] normal(int j, double one, int k, double other) {
        double[] normal = new double[j + 1];
        normal[j] = one;
        normal[k] += other;
        return normal;
    }

    /**
     * Cuts if the mass beyond the last draw is more than that of so many draws, and returns the ratio of the two.
     *
     * @param margin the share of draws that it cuts off too
     */
    private double offer(double[] normal, double surprising, double margin) {
        double[] atDraws = along(normal, draws.x());
        double last = StatUtils.max(atDraws);
        double[] along = along(normal, points.x());
        double surprise =
                Tabulate.sum(along.length, i -> along[i] > last ? points.weights()[i] : 0) * draws.size() / surprising;
        if (surprise <= 1) {
            return surprise;
        }
        double limit = margin == 0 ? last : WeightedQuantiles.of(atDraws).quantile(1 - margin);
        int[] beyond = Points.where(along.length, i -> along[i] > limit);
        normals.add(normal);
        limits.add(limit);
        Points.scatter(new double[beyond.length], beyond, points.weights());
        return surprise;
    }

    /** Walls between two parameters, straight or curved, as in a < b or a b < 1. A small sample picks the pairs that are worth measuring. */
    private void pairs(int d) {
        Points some = draws.thinned(MOST_DRAWS / 2);
        Points few = points.resampled(MOST_DRAWS);
        for (int j = 0; j < d; j++) {
            for (int k = 0; k < j; k++) {
                int[] pair = {j, k};
                List<double[]> sides = sides(Points.pick(some.x(), pair));
                if (excess(sides, pair, some, few) > 1.5
                        && excess(sides, pair, draws, points) > Math.sqrt(2 * Math.log(d * d * SURPRISING))) {
                    sides.forEach(side -> offer(normal(pair[0], side[0], pair[1], side[1]), 1, 0));
                }
            }
        }
    }

    /** The normals of a polygon: the diagonals, and directions that are evenly spaced once the two are uncorrelated. */
    private static List<double[]> sides(double[][] plane) {
        double[][] toNormal = Axes.whitening(Points.of(plane)).matrix();
        return Stream.concat(
                        Stream.of(new double[][] {{1, 1}, {1, -1}, {-1, 1}, {-1, -1}}),
                        IntStream.range(0, SIDES)
                                .mapToObj(s -> along(
                                        new double[] {
                                            Math.cos(2 * Math.PI * s / SIDES), Math.sin(2 * Math.PI * s / SIDES)
                                        },
                                        toNormal)))
                .toList();
    }

    /** The mass outside the draws' polygon, as a z-score. With v corners among n draws, it is v / n on average (Efron, 1965). */
    private static double excess(List<double[]> sides, int[] pair, Points draws, Points points) {
        Set<Integer> corners = new HashSet<>();
        double[] beyond = new double[points.size()];
        for (double[] side : sides) {
            double[] atDraws = along(side, Points.pick(draws.x(), pair));
            int last = 0;
            for (int i = 1; i < atDraws.length; i++) {
                last = atDraws[i] > atDraws[last] ? i : last;
            }
            corners.add(last);
            double[] along = along(side, Points.pick(points.x(), pair));
            for (int i = 0; i < along.length; i++) {
                beyond[i] = along[i] > atDraws[last] ? 1 : beyond[i];
            }
        }
        double count = LowerTriangular.dot(beyond, points.weights(), beyond.length)
                / StatUtils.sum(points.weights())
                * draws.size();
        return 2
                * (Math.sqrt(count) - Math.sqrt(corners.size()))
                / Math.sqrt(1 + draws.size() / points.effectiveSize());
    }

    /**
     * Walls in any direction of the first k features: faces of the draws' convex hull. They are sought from the draws' mean towards that of
     * the suspect points, towards that of all points, and then towards single suspects.
     */
    private void faces(int k) {
        Points own = draws.with(Arrays.copyOf(draws.x(), k), draws.logQ());
        Axes axes = Axes.whitening(own);
        double[][] z = axes.at(own.thinned(MOST_DRAWS).x());
        Points whitened = points.with(axes.at(Arrays.copyOf(points.x(), k)), points.logQ());
        double size = Math.min(z[0].length, points.effectiveSize());
        boolean found = false;
        for (int tries = 0, failures = 0;
                failures < MOST_FAILURES && tries < MOST_TRIES && StatUtils.sum(points.weights()) > 0;
                tries++) {
            double heavy = WeightedQuantiles.of(points.weights()).quantile(1 - SUSPECTS);
            Points suspects = whitened.select(i -> points.weights()[i] >= heavy);
            double[] face = face(
                    z,
                    failures < 2
                            ? mean(failures == 0 ? suspects : whitened)
                            : Points.point(suspects.x(), (int) (RandomKeys.uniform(0, tries) * suspects.size())));
            for (int again = 0; again < 2; again++) {
                double limit = StatUtils.max(along(face, z));
                double[] along = along(face, whitened.x());
                Points beyond = whitened.select(i -> along[i] > limit && points.weights()[i] > 0);
                face = beyond.size() < 3 ? face : face(z, mean(beyond));
            }
            double[] normal = along(face, axes.matrix());
            // A wall may be curved, so after a sure one, smaller pieces are cut off too.
            double surprise = Double.isFinite(normal[0])
                    ? offer(
                            normal,
                            (SURPRISING + (found ? 0 : FITTED * k)) * draws.size() / size,
                            found ? 0 : Math.min(0.05, MARGIN * k / size))
                    : 0;
            failures = surprise > 1 ? 0 : failures + 1;
            found |= surprise > SURELY;
        }
    }

    private static double[] mean(Points points) {
        double total = StatUtils.sum(points.weights());
        return Tabulate.doubles(points.x(), row -> LowerTriangular.dot(row, points.weights(), row.length) / total);
    }

    /**
     * The normal u of the hull's face that a ray crosses: it minimises max_i u z_i with u ray fixed. The maximum is smoothed as
     * t log sum exp(u z_i / t), and damped Newton steps follow its minimum as t falls. Only the furthest draws count.
     */
    private static double[] face(double[][] z, double[] ray) {
        int k = ray.length;
        double length = Math.sqrt(LowerTriangular.dot(ray, ray, k));
        double[] u = Tabulate.doubles(ray, r -> r / length);
        for (double t = 0.5; t > 0.005; t *= 0.75) {
            double[] along = along(u, z);
            double top = StatUtils.max(along);
            double temperature = t;
            int[] rows = Points.where(along.length, i -> along[i] > top - 8 * temperature);
            Points near = Points.of(Points.gather(z, rows))
                    .withWeights(Tabulate.doubles(rows.length, i -> Math.exp((along[rows[i]] - top) / temperature)));
            double[][] curvature = near.covariance();
            for (int j = 0; j < k; j++) {
                curvature[j][j] += 0.5;
            }
            double[][] factor = LowerTriangular.cholesky(curvature).orElse(null);
            if (factor == null) {
                break;
            }
            double[] step = LowerTriangular.solve(factor, mean(near));
            double[] back = LowerTriangular.solve(factor, ray);
            LowerTriangular.addScaled(
                    back, -LowerTriangular.dot(step, ray, k) / LowerTriangular.dot(back, ray, k), step);
            LowerTriangular.addScaled(step, -t, u);
        }
        return u;
    }
}
