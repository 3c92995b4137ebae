package warpbridge.study;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.Draws;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.Tabulate;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.Functions;
import warpbridge.model.Gradient;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;
import warpbridge.model.Point;

/**
 * Subjects crossed with items in two conditions, with random intercepts and slopes: 99 parameters. The mean of the conditions and
 * their difference are two independent tables. Each splits into the strata of an analysis of variance, so a grid over the five
 * scales gives exact answers, and exact draws.
 */
final class Crossed implements Model {
    private static final long serialVersionUID = 1;
    private static final int SUBJECTS = 30;
    private static final int ITEMS = 16;
    private static final double[] LOG_SIGMAS = Tabulate.doubles(81, k -> -0.2 + 0.005 * k);
    private static final double[] LOG_SCALES = Tabulate.doubles(241, k -> -10 + 0.05 * k);

    private final Table level;
    private final Table slope;

    /** @param effect the difference between the conditions, in about its posterior deviations */
    Crossed(double effect) {
        Random random = new Random(7);
        level = Table.simulated(1, 0.6, 0.4, 0.5, random);
        slope = Table.simulated(0.12 * effect, 0.35, 0.25, 2, random);
    }

    /** A mean, row and column effects, and noise with {@code share} times sigma's variance. It holds the sufficient statistics. */
    private record Table(double mean, double[] rows, double[] columns, double residual, double share)
            implements Serializable {
        static Table simulated(double mean, double rowScale, double columnScale, double share, Random random) {
            return new Table(
                    mean,
                    centred(SUBJECTS, Math.sqrt(rowScale * rowScale + share / ITEMS), random),
                    centred(ITEMS, Math.sqrt(columnScale * columnScale + share / SUBJECTS), random),
                    share * (SUBJECTS - 1) * (ITEMS - 1),
                    share);
        }

        /** The log likelihood of the effects, whose derivatives go to {@code slopes}: for the mean, sigma, rows and columns. */
        double logLikelihood(double m, double sigma, double[] r, double[] c, double[][] slopes) {
            double noise = share * sigma * sigma;
            double rowMean = StatUtils.mean(r);
            double columnMean = StatUtils.mean(c);
            double gap = mean - m - rowMean - columnMean;
            double[] rowGaps = Tabulate.doubles(SUBJECTS, i -> rows[i] - r[i] + rowMean);
            double[] columnGaps = Tabulate.doubles(ITEMS, j -> columns[j] - c[j] + columnMean);
            double squares = residual
                    + SUBJECTS * ITEMS * gap * gap
                    + ITEMS * StatUtils.sumSq(rowGaps)
                    + SUBJECTS * StatUtils.sumSq(columnGaps);
            slopes[0] = new double[] {SUBJECTS * ITEMS * gap / noise, (squares / noise - SUBJECTS * ITEMS) / sigma};
            slopes[1] = Tabulate.doubles(rowGaps, own -> ITEMS * (own + gap) / noise);
            slopes[2] = Tabulate.doubles(columnGaps, own -> SUBJECTS * (own + gap) / noise);
            return stratum(squares, SUBJECTS * ITEMS, noise);
        }

        /** For each pair of scales on the grid, row by row: the likelihood of all but the mean, times the scales' prior. */
        double[][] grid(int noiseCell, double[] columnScales) {
            double noise = share * Math.exp(2 * LOG_SIGMAS[noiseCell]);
            double[] byRow = Tabulate.doubles(LOG_SCALES, s -> noise + ITEMS * Math.exp(2 * s));
            double[] byColumn = Tabulate.doubles(columnScales, s -> noise + SUBJECTS * Math.exp(2 * s));
            double[] ofRows = Tabulate.doubles(
                    byRow.length,
                    i -> stratum(ITEMS * StatUtils.sumSq(rows), SUBJECTS - 1, byRow[i]) + cell(LOG_SCALES[i], 0.05));
            double[] ofColumns = Tabulate.doubles(
                    byColumn.length,
                    j -> stratum(SUBJECTS * StatUtils.sumSq(columns), ITEMS - 1, byColumn[j])
                            + (byColumn.length == 1 ? 0 : cell(columnScales[j], 0.05)));
            double rest = stratum(residual, (SUBJECTS - 1) * (ITEMS - 1), noise) - Math.log(SUBJECTS * ITEMS) / 2;
            int n = byColumn.length;
            return new double[][] {
                Tabulate.doubles(byRow.length * n, k -> rest + ofRows[k / n] + ofColumns[k % n]),
                Tabulate.doubles(byRow.length * n, k -> (byRow[k / n] + byColumn[k % n] - noise) / (SUBJECTS * ITEMS))
            };
        }

        /** The same with the mean integrated over a normal prior, between two ends. */
        double[] evidence(int noiseCell, double[] columnScales, double sd, double lower, double upper) {
            double[][] grid = grid(noiseCell, columnScales);
            return Tabulate.doubles(grid[0].length, k -> {
                double weight = sd * sd / (sd * sd + grid[1][k]);
                double spread = Math.sqrt(weight * grid[1][k]);
                return grid[0][k]
                        + stratum(mean * mean, 1, sd * sd + grid[1][k])
                        + (Double.isInfinite(lower)
                                ? 0
                                : logBetween((lower - weight * mean) / spread, (upper - weight * mean) / spread));
            });
        }

        /** The two scales, the mean, and the standardised effects. The three averages are conditioned on their sum by Matheron's rule. */
        double[] draw(int cell, double sigma, double sd, Random random) {
            double noise = share * sigma * sigma;
            double[] scales = Tabulate.doubles(
                    2,
                    k -> Math.exp(LOG_SCALES[k == 0 ? cell / LOG_SCALES.length : cell % LOG_SCALES.length]
                            + 0.05 * (random.nextDouble() - 0.5)));
            double[] variances = {
                sd * sd, scales[0] * scales[0] / SUBJECTS, scales[1] * scales[1] / ITEMS, noise / (SUBJECTS * ITEMS)
            };
            double[] free = Tabulate.doubles(variances, variance -> Math.sqrt(variance) * random.nextGaussian());
            double[] averages = Tabulate.doubles(
                    3, k -> free[k] + variances[k] / StatUtils.sum(variances) * (mean - StatUtils.sum(free)));
            return Stream.of(
                            scales,
                            new double[] {averages[0]},
                            effects(rows, noise / ITEMS, scales[0], averages[1], random),
                            effects(columns, noise / SUBJECTS, scales[1], averages[2], random))
                    .flatMapToDouble(Arrays::stream)
                    .toArray();
        }

        private static double[] effects(double[] seen, double noise, double scale, double average, Random random) {
            double weight = scale * scale / (scale * scale + noise);
            double[] errors = centred(seen.length, Math.sqrt(weight * noise), random);
            return Tabulate.doubles(seen.length, i -> (average + weight * seen[i] + errors[i]) / scale);
        }
    }

    private static double[] centred(int count, double sd, Random random) {
        double[] values = Tabulate.doubles(count, i -> sd * random.nextGaussian());
        double mean = StatUtils.mean(values);
        return Tabulate.doubles(values, value -> value - mean);
    }

    private static double stratum(double squares, int count, double variance) {
        return -(squares / variance + count * Math.log(2 * Math.PI * variance)) / 2;
    }

    /** The log probability of a cell of the grid, under a unit exponential prior. */
    private static double cell(double logScale, double step) {
        return logScale - Math.exp(logScale) + Math.log(step);
    }

    private static double logBetween(double lower, double upper) {
        double below = Functions.logPhi(upper);
        return below + Math.log1p(-Math.exp(Functions.logPhi(lower) - below));
    }

    private double[] byNoise(double[] slopeScales, double sd, double lower, double upper) {
        return Tabulate.doubles(
                LOG_SIGMAS.length,
                k -> cell(LOG_SIGMAS[k], 0.005)
                        + Functions.logSumExp(level.evidence(k, LOG_SCALES, 2, Double.NEGATIVE_INFINITY, 0))
                        + Functions.logSumExp(slope.evidence(k, slopeScales, sd, lower, upper)));
    }

    /** When the effect's prior is normal with this deviation. Zero fixes it. */
    double logEvidence(double sd) {
        return Functions.logSumExp(byNoise(LOG_SCALES, sd, Double.NEGATIVE_INFINITY, 0));
    }

    /** When its prior is a standard normal, truncated. */
    double logEvidenceBetween(double lower, double upper) {
        return Functions.logSumExp(byNoise(LOG_SCALES, 1, lower, upper)) - logBetween(lower, upper);
    }

    double logEvidenceWithoutItemSlopes() {
        return Functions.logSumExp(byNoise(new double[] {Double.NEGATIVE_INFINITY}, 1, Double.NEGATIVE_INFINITY, 0));
    }

    Draws draws(int count, Random random) {
        double[] noise = byNoise(LOG_SCALES, 1, Double.NEGATIVE_INFINITY, 0);
        int[] cells = picks(noise, count, random);
        double[][] rows = new double[count][];
        for (int cell : Arrays.stream(cells).distinct().toArray()) {
            int[] own = Points.where(count, i -> cells[i] == cell);
            int[] ofLevel = picks(level.evidence(cell, LOG_SCALES, 2, Double.NEGATIVE_INFINITY, 0), own.length, random);
            int[] ofSlope = picks(slope.evidence(cell, LOG_SCALES, 1, Double.NEGATIVE_INFINITY, 0), own.length, random);
            for (int k = 0; k < own.length; k++) {
                double sigma = Math.exp(LOG_SIGMAS[cell] + 0.005 * (random.nextDouble() - 0.5));
                rows[own[k]] = Stream.of(
                                new double[] {sigma},
                                level.draw(ofLevel[k], sigma, 2, random),
                                slope.draw(ofSlope[k], sigma, 1, random))
                        .flatMapToDouble(Arrays::stream)
                        .toArray();
            }
        }
        List<String> names = new ArrayList<>(List.of("sigma", "s[1]", "s[2]", "a"));
        names.addAll(Tabulate.list(
                SUBJECTS + ITEMS, i -> i < SUBJECTS ? "u[" + (i + 1) + "]" : "t[" + (i + 1 - SUBJECTS) + "]"));
        names.addAll(List.of("s[3]", "s[4]", "b"));
        names.addAll(Tabulate.list(
                SUBJECTS + ITEMS, i -> i < SUBJECTS ? "v[" + (i + 1) + "]" : "w[" + (i + 1 - SUBJECTS) + "]"));
        return Draws.of(
                names,
                IntStream.range(0, 4)
                        .mapToObj(chain -> Arrays.copyOfRange(rows, chain * count / 4, (chain + 1) * count / 4))
                        .toArray(double[][][]::new));
    }

    private static int[] picks(double[] logWeights, int count, Random random) {
        double total = Functions.logSumExp(logWeights);
        double[] sums = Tabulate.doubles(logWeights, log -> Math.exp(log - total));
        Arrays.parallelPrefix(sums, Double::sum);
        return Tabulate.ints(
                count, i -> Math.min(sums.length - 1, Math.abs(Arrays.binarySearch(sums, random.nextDouble()) + 1)));
    }

    @Override
    public String parameters() {
        return "real a; real b; real<lower=0> sigma; vector<lower=0>[4] s; vector[30] u; vector[16] t; vector[30] v; vector[16] w;";
    }

    private static double prior(Point p) {
        return Densities.normal(p.real("a"), 0, 2)
                + Densities.stdNormal(p.real("b"))
                - p.real("sigma")
                - StatUtils.sum(p.vector("s"))
                + Tabulate.sum(List.of("u", "t", "v", "w"), name -> Densities.stdNormal(p.vector(name)));
    }

    private double likelihood(Point p, double[][] ofLevel, double[][] ofSlope) {
        double[][] effects = Tabulate.rows(
                4, k -> Tabulate.doubles(p.vector("utvw".substring(k, k + 1)), z -> z * p.vector("s")[k]));
        return level.logLikelihood(p.real("a"), p.real("sigma"), effects[0], effects[1], ofLevel)
                + slope.logLikelihood(p.real("b"), p.real("sigma"), effects[2], effects[3], ofSlope);
    }

    @Override
    public LogDensity logDensity(Data data) {
        return p -> prior(p) + likelihood(p, new double[3][], new double[3][]);
    }

    @Override
    public Optional<LogDensity> logPrior(Data data) {
        return Optional.of(Crossed::prior);
    }

    @Override
    public Optional<Gradient> gradient(Data data) {
        return Optional.of(p -> {
            double[][][] slopes = new double[2][3][];
            likelihood(p, slopes[0], slopes[1]);
            Map<String, double[]> found = new HashMap<>(Map.of(
                    "a", new double[] {slopes[0][0][0] - p.real("a") / 4},
                    "b", new double[] {slopes[1][0][0] - p.real("b")},
                    "sigma", new double[] {slopes[0][0][1] + slopes[1][0][1] - 1},
                    "s", new double[4]));
            for (int k = 0; k < 4; k++) {
                double[] z = p.vector("utvw".substring(k, k + 1));
                double[] own = slopes[k / 2][1 + k % 2];
                double scale = p.vector("s")[k];
                found.put("utvw".substring(k, k + 1), Tabulate.doubles(z.length, i -> scale * own[i] - z[i]));
                found.get("s")[k] = Functions.dot(own, z) - 1;
            }
            return found;
        });
    }
}
