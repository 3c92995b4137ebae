package warpbridge.internal.evidence;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.Draws;
import warpbridge.WarpBridge;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.Tabulate;
import warpbridge.model.Densities;
import warpbridge.model.Functions;
import warpbridge.run.Result;
import warpbridge.run.Settings;
import warpbridge.run.Verdict;

/** Densities with closed forms, each scaled so that its log constant is 3. */
class EvidenceTest {
    private static final double TRUTH = 3;
    private static final double LOG_ROOT = Math.log(2 * Math.PI) / 2;

    /** A point's columns, and last its log density. */
    private interface Sampler extends Function<RandomGenerator, double[]> {}

    private static double[] row(double logDensity, double... x) {
        double[] row = Arrays.copyOf(x, x.length + 1);
        row[x.length] = TRUTH + logDensity;
        return row;
    }

    private static double[] normals(RandomGenerator random, int d) {
        return Tabulate.doubles(d, j -> random.nextGaussian());
    }

    private static final Map<String, Sampler> SAMPLERS = Map.of(
            "curved",
            random -> {
                double[] z = normals(random, 3);
                return row(Densities.stdNormal(z), z[0], z[1] + z[0] * z[0], z[2] + z[0] * z[1] / 4);
            },
            "skewed and rotated",
            random -> {
                double[] y = Tabulate.doubles(3, j -> Math.log(random.nextExponential()));
                return row(
                        Arrays.stream(y).map(v -> v - Math.exp(v)).sum(),
                        0.6 * y[0] + 0.8 * y[1],
                        0.8 * y[0] - 0.6 * y[1],
                        y[2]);
            },
            "leaning on undeclared bounds",
            random -> {
                double[] x = {random.nextExponential(), random.nextDouble(), Math.abs(random.nextGaussian())};
                return row(-x[0] + Math.log(2) - x[2] * x[2] / 2 - LOG_ROOT, x);
            },
            "ordered",
            random -> {
                double[] x = normals(random, 3);
                Arrays.sort(x);
                return row(Densities.stdNormal(x) + Math.log(6), x);
            },
            "behind a slanted wall",
            random -> {
                double[] x = Stream.generate(() -> normals(random, 3))
                        .filter(z -> z[0] + 2 * z[1] - 2 * z[2] < 3)
                        .findFirst()
                        .orElseThrow();
                return row(Densities.stdNormal(x) - Functions.logPhi(1), x);
            },
            "a shell",
            random -> {
                double[] x = Stream.generate(() -> normals(random, 2))
                        .filter(z -> StatUtils.sumSq(z) > 0.25 && StatUtils.sumSq(z) < 4)
                        .findFirst()
                        .orElseThrow();
                return row(Densities.stdNormal(x) - Math.log(Math.exp(-0.125) - Math.exp(-2)), x);
            },
            "flat",
            random -> row(0, random.nextDouble(), random.nextDouble()),
            "two skewed modes",
            random -> {
                boolean far = random.nextDouble() < 0.3;
                double y = Math.log(random.nextExponential());
                double[] z = normals(random, 2);
                return row(
                        Math.log(far ? 0.3 : 0.7) + y - Math.exp(y) + Densities.stdNormal(z),
                        far ? -y : y,
                        z[0] + (far ? 30 : 0),
                        z[1]);
            });

    private static double[][][] chains(Sampler sampler, int draws, long seed) {
        RandomGenerator random = new SplittableRandom(seed);
        return Stream.generate(() -> Tabulate.rows(draws / 4, i -> sampler.apply(random)))
                .limit(4)
                .toArray(double[][][]::new);
    }

    private static Draws draws(double[][][] chains) {
        List<String> names = new ArrayList<>(Tabulate.list(chains[0][0].length - 1, j -> "x[" + (j + 1) + "]"));
        names.add("log_q");
        return Draws.of(names, chains);
    }

    private static Result evidence(Draws draws) {
        return WarpBridge.evidence(
                draws, "vector[" + (draws.names().size() - 1) + "] x;", "log_q", Settings.defaults());
    }

    private static void assertRight(Result result, double largestError) {
        assertEquals(List.of(), result.warnings());
        assertEquals(TRUTH, result.estimate(), 4 * result.standardError());
        assertTrue(result.standardError() < largestError, "the error is " + result.standardError());
    }

    static Set<String> shapes() {
        return new TreeSet<>(SAMPLERS.keySet());
    }

    @ParameterizedTest
    @MethodSource("shapes")
    void anAwkwardShapeIsFittedAndCutWhereItEnds(String shape) {
        assertRight(evidence(draws(chains(SAMPLERS.get(shape), 4000, 1))), 0.01);
    }

    @Test
    void aDeclaredSimplexHasStansMeasure() {
        // Dirichlet(2, 1, 1), whose constant is Gamma(4) / Gamma(2).
        Sampler dirichlet = random -> {
            double[] g = {
                random.nextExponential() + random.nextExponential(), random.nextExponential(), random.nextExponential()
            };
            double total = StatUtils.sum(g);
            return row(Math.log(6 * g[0] / total), Tabulate.doubles(g, value -> value / total));
        };
        assertRight(
                WarpBridge.evidence(draws(chains(dirichlet, 2000, 1)), "simplex[3] x;", "log_q", Settings.defaults()),
                0.005);
    }

    @Test
    void aLargeInputIsStreamedWhole() {
        Result result = evidence(draws(chains(SAMPLERS.get("leaning on undeclared bounds"), 80_000, 1)));
        assertRight(result, 0.001);
        assertEquals(
                80_000,
                ((List<?>) result.details().get("folds"))
                        .stream()
                                .mapToLong(fold -> (Long) ((Map<?, ?>) fold).get("draws"))
                                .sum());
    }

    /** Short random walks on a logistic and a normal coordinate, as distinct rows with their counts. */
    @Test
    void intervalsCoverOnWeightedMetropolisChains() {
        ToDoubleFunction<double[]> density =
                x -> -x[0] - 2 * Math.log1p(Math.exp(-x[0])) - Math.pow(x[1] - x[0] / 2, 2) / 2 - LOG_ROOT;
        int runs = 40;
        double[] scores = new double[runs];
        int warned = 0;
        for (int run = 0; run < runs; run++) {
            RandomGenerator random = new SplittableRandom(run);
            double[][][] chains = new double[2][600][];
            double[][] counts = new double[2][600];
            for (int chain = 0; chain < 2; chain++) {
                double[] at = normals(random, 2);
                for (int i = 0; i < 600; ) {
                    chains[chain][i] = row(density.applyAsDouble(at), at);
                    counts[chain][i]++;
                    double[] next = {at[0] + 2.5 * random.nextGaussian(), at[1] + 2 * random.nextGaussian()};
                    if (Math.log(random.nextDouble()) < density.applyAsDouble(next) - density.applyAsDouble(at)) {
                        at = next;
                        i++;
                    }
                }
            }
            Result result = evidence(draws(chains).withWeights(counts));
            scores[run] = (result.estimate() - TRUTH) / result.standardError();
            warned += result.verdict() == Verdict.OK ? 0 : 1;
        }
        // Of 40 intervals at 95%, over 6 miss with a probability of 0.003.
        assertTrue(Arrays.stream(scores).filter(score -> Math.abs(score) > 1.96).count() <= 6, Arrays.toString(scores));
        assertTrue(StatUtils.sumSq(scores) / runs > 0.15, "the errors are too large: " + Arrays.toString(scores));
        assertTrue(warned <= 2, warned + " false alarms");
    }

    @ParameterizedTest
    @ValueSource(doubles = {-1, 0.7, 2})
    void aWrongSignOrTemperatureIsUnreliable(double factor) {
        Result result = evidence(draws(chains(
                random -> {
                    double[] z = normals(random, 3);
                    return row(factor * Densities.stdNormal(z), z);
                },
                4000,
                1)));
        assertEquals(Verdict.UNRELIABLE, result.verdict());
    }

    @Test
    void aParameterThatIsLeftOutIsNotOk() {
        Result result = evidence(draws(chains(
                random -> {
                    double[] z = normals(random, 3);
                    return row(Densities.stdNormal(z), z[0], z[1]);
                },
                4000,
                1)));
        assertEquals(Verdict.UNRELIABLE, result.verdict());
    }

    @Test
    void theClimbFromAFarStartIsLeftOut() {
        double[][][] chains = chains(SAMPLERS.get("curved"), 4000, 1);
        for (int i = 0; i < 60; i++) {
            chains[1][i] = row(-Math.pow(64 - i, 2) / 2, 0, 0, 64 - i);
        }
        Result result = evidence(draws(chains));
        assertRight(result, 0.005);
        assertTrue(result.details().get("notes").toString().contains("still climbing"));
    }

    @Test
    void derivedColumnsAreToldFromStronglyCorrelatedParameters() {
        RandomGenerator random = new SplittableRandom(1);
        double[][] rows = Tabulate.rows(3000, i -> {
            double[] z = normals(random, 4);
            double a = z[0];
            double b = z[1];
            double close = a + 0.003 * z[2];
            double bent = b * b + 0.05 * z[3];
            return row(
                    Densities.stdNormal(z),
                    a,
                    b,
                    close,
                    bent,
                    a - 2 * b,
                    7,
                    Math.exp(a) * b,
                    Math.hypot(a, b),
                    a / (4 + b * b));
        });
        double[][] columns = Points.transposed(rows);
        double[][] x = Arrays.copyOf(columns, columns.length - 1);
        assertArrayEquals(
                new int[] {0, 1, 2, 3}, DerivedColumns.independent(Points.of(x).with(x, columns[x.length])));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void aSparsePolynomialIsRecoveredExactly(int seed) {
        RandomGenerator random = new SplittableRandom(seed);
        int[] v = random.ints(6, 0, 12).toArray();
        Polynomial truth = new Polynomial(
                List.of(
                        List.of(),
                        List.of(v[0], v[1]),
                        List.of(v[2], v[2], v[3]),
                        List.of(v[4], v[4], v[4], v[4]),
                        List.of(v[5])),
                normals(random, 5));
        double[][] x = Tabulate.rows(12, j -> normals(random, 1500));
        double[][] fresh = Tabulate.rows(12, j -> normals(random, 100));
        PolynomialFit fit = PolynomialSearch.run(
                Points.of(x).with(x, truth.at(x)),
                List.of(Tabulate.ints(12, j -> j)),
                new PolynomialSearch.Effort(1e9, 1e-14));
        assertArrayEquals(truth.at(fresh), fit.cautious(fresh), 1e-6);
    }
}
