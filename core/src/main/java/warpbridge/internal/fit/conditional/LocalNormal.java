package warpbridge.internal.fit.conditional;

import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.proposal.Standardisation;

/**
 * Laplace's approximation to some standardised coordinates, the latent ones, with the others held at those of a point.
 *
 * @param point all the coordinates, with the latent ones at the normal's centre
 * @param factor the Cholesky factor L of its precision, which is minus the Hessian of log q
 */
record LocalNormal(double[] point, double[][] factor) {
    /** The step of a difference of gradients, in deviations. It is exact for a normal, so only rounding limits it. */
    private static final double STEP = 1e-4;

    /** Newton's steps with one Hessian. */
    private static final int STEPS = 4;

    /** A Newton step that gains less than this in log q shows that the density is quadratic, or that the mode is reached. */
    private static final double SETTLED = 1e-3;

    /** Points that measure a loss, to about a quarter. */
    private static final int PROBES = 32;

    /** The density of the latent coordinates, given the others. */
    record Slices(GradientSource source, Standardisation standardisation, int[] latent) {
        /** Empty where the Hessian is not negative definite. It takes one or two gradients for each latent coordinate. */
        Optional<LocalNormal> atMode(double[] start) {
            return factor(start).flatMap(first -> {
                double[] point = start.clone();
                int steps = 0;
                while (steps < STEPS && climb(point, first)) {
                    steps++;
                }
                return (steps <= 1 ? Optional.of(first) : factor(point)).map(factor -> new LocalNormal(point, factor));
            });
        }

        Optional<LocalNormal> at(double[] centre) {
            return factor(centre).map(factor -> new LocalNormal(centre, factor));
        }

        /** Half the variance of l, at points of the normal. */
        double loss(LocalNormal normal, long key) {
            SplittableRandom random = new SplittableRandom(key);
            double[][] u = Points.repeated(normal.point, PROBES);
            double[] l = new double[PROBES];
            for (int i = 0; i < PROBES; i++) {
                double[] z = Tabulate.doubles(latent.length, j -> random.nextGaussian());
                double[] move = LowerTriangular.solve(normal.factor, LowerTriangular.times(normal.factor, z));
                for (int j = 0; j < latent.length; j++) {
                    u[latent[j]][i] += move[j];
                }
                l[i] = LowerTriangular.dot(z, z, z.length) / 2;
            }
            LowerTriangular.addScaled(source.values(standardisation.inverse(u)), 1, l);
            return HeldOutLoss.halfVariance(l, Points.filled(PROBES, 1));
        }

        /** Takes a Newton step, as long as still rises by a parabola through the slopes at its ends. False if it gains nothing. */
        private boolean climb(double[] point, double[][] factor) {
            double[] slope = slopes(Points.repeated(point, 1))[0];
            double[] step = LowerTriangular.solve(factor, slope);
            double rise = LowerTriangular.dot(slope, step, step.length);
            double[][] end = Points.repeated(point, 1);
            for (int j = 0; j < latent.length; j++) {
                end[latent[j]][0] += step[j];
            }
            double length = Math.min(1, rise / (rise - LowerTriangular.dot(slopes(end)[0], step, step.length)));
            for (int j = 0; j < latent.length && length > 0; j++) {
                point[latent[j]] += length * step[j];
            }
            return length * rise > 2 * SETTLED;
        }

        private Optional<double[][]> factor(double[] point) {
            double[][] u = Points.repeated(point, latent.length + 1);
            for (int j = 0; j < latent.length; j++) {
                u[latent[j]][j] += STEP;
            }
            double[][] slopes = slopes(u);
            double[] here = slopes[latent.length];
            return LowerTriangular.cholesky(Tabulate.rows(
                    latent.length,
                    j -> Tabulate.doubles(j + 1, c -> (here[j] - slopes[c][j] + here[c] - slopes[j][c]) / (2 * STEP))));
        }

        /** As {@code [point][latent coordinate]}. */
        private double[][] slopes(double[][] u) {
            double[][] x = standardisation.inverse(u);
            return Points.transposed(Points.pick(standardisation.gradient(x, source.at(x)), latent));
        }
    }

    /**
     * The regression of latent coordinate j on the later ones: their coefficients -L[c][j] / L[j][j], from c = j + 1, and then the
     * intercept.
     */
    double[] regression(int j, int[] latent) {
        double[] row = Tabulate.doubles(
                latent.length - j, k -> j + 1 + k < latent.length ? -factor[j + 1 + k][j] / factor[j][j] : 0);
        row[row.length - 1] = point[latent[j]]
                - LowerTriangular.dot(
                        row, Points.gather(point, Arrays.copyOfRange(latent, j + 1, latent.length)), row.length - 1);
        return row;
    }
}
