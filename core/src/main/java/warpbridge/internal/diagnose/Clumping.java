package warpbridge.internal.diagnose;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Gamma;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Parallel;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.Variance;

/**
 * How much more the draws crowd together at a small scale than independent ones would. A slow chain still does after its
 * rows have been shuffled, whereas a wrong density mostly moves the mean and the spread. So both samples are whitened,
 * each by itself, and their characteristic functions are compared at frequencies w where a smooth density has almost
 * none. For an AR(1) chain with correlation r, the squared difference is S = coth(|w|^2 (1 - r) / 2) times its variance.
 *
 * @param excess S
 * @param probability of an S as large from independent draws
 */
public record Clumping(double excess, double probability) {
    static final Clumping NONE = new Clumping(1, 1);

    /** At |w| from 3 to 4, a normal's characteristic function is under 0.012. */
    private static final double LOWEST = 3;

    /**
     * The coordinates are normal scores, which move in steps of one rank. This variance keeps the whitening of two that are
     * nearly collinear from magnifying those steps more than tenfold, when they would look like clumps.
     */
    private static final double RIDGE = 0.01;

    private static final int FREQUENCIES = 128;
    private static final int MOST_COORDINATES = 12;
    private static final int FEWEST = 100;
    private static final int TURN = 256;
    private static final double[] COSINES = Tabulate.doubles(TURN, k -> Math.cos(2 * Math.PI * k / TURN));

    /** A wave's mean at the auxiliary draws, how far that at the draws lies from it, and the variances of the two. */
    private record Wave(double mean, double difference, double ofDraws, double ofAuxiliary) {}

    /**
     * @param draws and {@code auxiliary} are weighted so that they should have one distribution
     * @param variance of a sum of terms, one for each draw, as far as their order shows it
     */
    static Clumping of(Points draws, Points auxiliary, Function<double[], Variance> variance) {
        double size = Math.min(draws.effectiveSize(), auxiliary.effectiveSize());
        Optional<double[][]> first = size < FEWEST ? Optional.empty() : whitened(draws);
        Optional<double[][]> second = first.flatMap(ready -> whitened(auxiliary));
        if (second.isEmpty()) {
            return NONE;
        }
        double[][] frequencies = frequencies(draws.dimension());
        List<Wave> waves = Parallel.map(frequencies.length, k -> {
                    double[] atDraws = phases(first.get(), frequencies[k]);
                    double[] atAuxiliary = phases(second.get(), frequencies[k]);
                    double[] a = new double[atDraws.length];
                    double[] b = new double[atAuxiliary.length];
                    return Tabulate.list(2, quarter -> {
                        double wave = mean(atAuxiliary, quarter * TURN / 4, auxiliary.weights(), b);
                        double difference = mean(atDraws, quarter * TURN / 4, draws.weights(), a) - wave;
                        return new Wave(
                                wave, difference, variance.apply(a).value(), LowerTriangular.dot(b, b, b.length));
                    });
                })
                .stream()
                .flatMap(List::stream)
                .toList();
        double squares = Tabulate.sum(waves, wave -> wave.difference * wave.difference);
        double ofDensity = Tabulate.sum(waves, wave -> wave.mean * wave.mean);
        double ofDraws = Tabulate.sum(waves, Wave::ofDraws);
        double ofAuxiliary = Tabulate.sum(waves, Wave::ofAuxiliary);
        // Narrow modes are the density's own clumps. Whitening each sample by itself moves them apart.
        double unexplained = squares - ofDraws - ofAuxiliary;
        if (unexplained > 0 && ofDensity - ofAuxiliary > unexplained) {
            return NONE;
        }
        double degrees = 1 / (1 / independent(frequencies) + 2 / size);

        return new Clumping(
                Math.max(1, (squares - ofAuxiliary) / ofDraws),
                Gamma.regularizedGammaQ(degrees / 2, degrees / 2 * squares / (ofDraws + ofAuxiliary)));
    }

    /** The coordinates to look at, evenly spread. */
    static int[] coordinates(int dimension) {
        int count = Math.min(MOST_COORDINATES, dimension);
        return IntStream.range(0, count).map(j -> j * dimension / count).toArray();
    }

    /** The autocorrelation time (1 + r) / (1 - r) of the chain that would give this S. */
    static double autocorrelationTime(double excess) {
        return Math.max(1, 2 * Math.pow(LOWEST + 0.5, 2) / Math.log((excess + 1) / (excess - 1)) - 1);
    }

    private static Optional<double[][]> whitened(Points points) {
        double[][] covariance = points.covariance();
        for (int j = 0; j < covariance.length; j++) {
            covariance[j][j] += RIDGE;
        }
        return LowerTriangular.cholesky(covariance)
                .map(LowerTriangular::inverse)
                .map(inverse -> {
                    double[][] white = new double[inverse.length][points.size()];
                    for (int j = 0; j < white.length; j++) {
                        for (int c = 0; c <= j; c++) {
                            LowerTriangular.addScaled(points.x()[c], inverse[j][c], white[j]);
                        }
                    }
                    return white;
                });
    }

    private static double[][] frequencies(int dimension) {
        Random random = new Random(dimension);
        double[][] frequencies = new double[FREQUENCIES][];
        Arrays.setAll(frequencies, k -> {
            double[] direction =
                    DoubleStream.generate(random::nextGaussian).limit(dimension).toArray();
            double scale =
                    (LOWEST + random.nextDouble()) / Math.sqrt(LowerTriangular.dot(direction, direction, dimension));
            return Arrays.stream(direction).map(value -> value * scale).toArray();
        });
        return frequencies;
    }

    /** Satterthwaite's number of independent squares. Under a normal, waves at w and v have correlation exp(-|w - v|^2 / 2). */
    private static double independent(double[][] frequencies) {
        double sum = 0;
        for (double[] w : frequencies) {
            for (double[] v : frequencies) {
                double lengths = LowerTriangular.dot(w, w, w.length) + LowerTriangular.dot(v, v, v.length);
                sum += Math.exp(2 * Math.abs(LowerTriangular.dot(w, v, w.length)) - lengths);
            }
        }
        return 2.0 * FREQUENCIES * FREQUENCIES / sum;
    }

    private static double[] phases(double[][] white, double[] frequency) {
        double[] phases = Points.filled(white[0].length, 1 << 20);
        for (int j = 0; j < white.length; j++) {
            LowerTriangular.addScaled(white[j], frequency[j] * TURN / (2 * Math.PI), phases);
        }
        return phases;
    }

    /** The weighted mean of a wave. Each point's influence on it goes into {@code terms}. The weights sum to 1. */
    private static double mean(double[] phases, int shift, double[] weights, double[] terms) {
        for (int i = 0; i < terms.length; i++) {
            terms[i] = COSINES[(int) phases[i] + shift & TURN - 1];
        }
        double mean = LowerTriangular.dot(terms, weights, terms.length);
        for (int i = 0; i < terms.length; i++) {
            terms[i] = weights[i] * (terms[i] - mean);
        }
        return mean;
    }
}
