package warpbridge.internal.symmetry;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.Draws;
import warpbridge.WarpBridge;
import warpbridge.internal.draws.ArrayDraws;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.engine.Context;
import warpbridge.internal.estimate.Estimator;
import warpbridge.internal.estimate.Known;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.target.HostFailure;
import warpbridge.internal.target.ModelTarget;
import warpbridge.internal.target.RestrictedTarget;
import warpbridge.internal.target.Target;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.Functions;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;
import warpbridge.run.Method;
import warpbridge.run.Result;
import warpbridge.run.Settings;

/** Each density is the sum of all images of one normal with mass 1, so c is the number of images. */
class UnvisitedImagesTest {
    private static final List<int[]> ORDERS = List.of(
            new int[] {0, 1, 2},
            new int[] {1, 2, 0},
            new int[] {0, 2, 1},
            new int[] {2, 0, 1},
            new int[] {1, 0, 2},
            new int[] {2, 1, 0});
    private static final Settings SETTINGS = Settings.defaults().withMaxEvaluations(20_000);

    /** One chain of 1,000 draws around each centre. */
    private static Result estimate(String parameters, LogDensity density, Settings settings, double[]... centres) {
        Random random = new Random(1);
        double[][][] chains = Arrays.stream(centres)
                .map(centre -> Arrays.stream(centre)
                        .mapToObj(mean -> DoubleStream.generate(() -> mean + random.nextGaussian())
                                .limit(1000)
                                .toArray())
                        .toArray(double[][]::new))
                .toArray(double[][][]::new);
        return Estimator.estimate(
                        ArrayDraws.of(chains),
                        ModelTarget.of(Model.of(parameters, density), Data.empty()),
                        settings,
                        Context.local())
                .result();
    }

    private static double images(double[] x, Stream<double[]> centres) {
        return centres.mapToDouble(centre -> IntStream.range(0, x.length)
                        .mapToDouble(j -> Densities.stdNormal(x[j] - centre[j]))
                        .sum())
                .reduce(Functions::logSumExp)
                .orElseThrow();
    }

    private static double[] joined(double[]... parts) {
        return Arrays.stream(parts).flatMapToDouble(Arrays::stream).toArray();
    }

    /** Two vectors of three, put in one order. */
    private static double[] labelled(double[] centre, int[] order) {
        return IntStream.range(0, 6)
                .mapToDouble(j -> centre[j / 3 * 3 + order[j % 3]])
                .toArray();
    }

    /** The vector {@code other} has the same length and takes no part. */
    private static Result mixture(double[] centre, int chains, double tilt, Settings settings) {
        return estimate(
                "vector[3] mu; vector[3] nu; vector[3] other;",
                p -> images(
                                joined(p.vector("mu"), p.vector("nu")),
                                ORDERS.stream().map(order -> labelled(centre, order)))
                        + images(p.vector("other"), Stream.of(new double[] {0, 5, 10}))
                        + tilt * p.vector("mu")[0],
                settings,
                ORDERS.stream()
                        .limit(chains)
                        .map(order -> joined(labelled(centre, order), new double[] {0, 5, 10}))
                        .toArray(double[][]::new));
    }

    private static void assertCounted(int images, String words, Result result) {
        Known.assertNear(Math.log(images), result, 0.02);
        assertTrue(
                String.valueOf(result.details().get("notes")).contains(words),
                () -> result.details().get("notes") + " " + result.warnings());
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 4})
    void labellingsThatNoChainVisitedAreCounted(int chains) {
        Result result = mixture(new double[] {0, 12, 12, 0, 0, 12}, chains, 0, SETTINGS);
        assertCounted(6, chains + " of its 6", result);
        assertTrue(result.evaluations() <= 20_000);
    }

    @Test
    void aLargerExchangeReplacesOneThatHoldsOnlyWhereComponentsAgree() {
        assertCounted(6, "1 of its 6", mixture(new double[] {0, 12, 24, 0, 0, 12}, 1, 0, SETTINGS));
    }

    @Test
    void componentsThatSwitchAlreadyAreNotCountedAgain() {
        assertCounted(6, "1 of its 3", mixture(new double[] {0, 0, 12, 3, 3, 3}, 1, 0, SETTINGS));
        Result all = mixture(new double[] {0, 12, 24, 0, 0, 0}, 6, 0, SETTINGS);
        Known.assertNear(Math.log(6), all, 0.02);
        assertFalse(all.details().get("notes").toString().contains("equal modes"));
    }

    @Test
    void imagesOfUnequalMassAreWarnedOf() {
        assertTrue(Known.codes(mixture(new double[] {0, 12, 24, 0, 0, 0}, 1, 0.01, SETTINGS))
                .contains("mode-missed"));
    }

    @Test
    void aSearchThatTheCapEndsWarnsAndKeepsToTheCap() {
        Result result = mixture(new double[] {0, 12, 24, 0, 0, 0}, 1, 0, SETTINGS.withMaxEvaluations(600));
        assertTrue(result.evaluations() <= 600);
        assertTrue(
                Known.codes(result).contains("mode-missed") || Math.abs(result.estimate() - Math.log(6)) < 0.2,
                result::toString);
    }

    @Test
    void factorsChangeSignAndPlace() {
        // Two factors, each with two loadings and a score: 2^2 2! images.
        List<double[]> centres = new ArrayList<>();
        for (int a : new int[] {1, -1}) {
            for (int b : new int[] {1, -1}) {
                centres.add(new double[] {9 * a, 0, 2 * a, 9 * b, 5 * a, 3 * b});
                centres.add(new double[] {0, 9 * a, 9 * b, 2 * a, 3 * b, 5 * a});
            }
        }
        LogDensity density = p -> images(joined(p.matrix("L")[0], p.matrix("L")[1], p.vector("f")), centres.stream());
        assertCounted(8, "1 of its 8", estimate("matrix[2, 2] L; vector[2] f;", density, SETTINGS, centres.get(0)));
        assertCounted(
                8,
                "2 of its 8",
                estimate("matrix[2, 2] L; vector[2] f;", density, SETTINGS, centres.get(0), centres.get(5)));
    }

    @Test
    void aScaleAndItsEffectsChangeSignTogether() {
        double[] centre = {7, 1, -2, 3, 4};
        double[] image = {-7, -1, 2, -3, 4};
        assertCounted(
                2,
                "Changing signs in",
                estimate(
                        "real s; vector[3] eta; real m;",
                        p -> images(
                                joined(new double[] {p.real("s")}, p.vector("eta"), new double[] {p.real("m")}),
                                Stream.of(centre, image)),
                        SETTINGS,
                        centre));
    }

    @Test
    void numberedScalarsAndTheirShareAreComponents() {
        // Half of the mass has w ~ Beta(2, 1) and the means at 0 and 12; the other half is its image.
        Model model = Model.of(
                "real mu1; real mu2; real<lower=0, upper=1> w;",
                p -> Functions.logSumExp(
                        Densities.stdNormal(p.real("mu1"))
                                + Densities.stdNormal(p.real("mu2") - 12)
                                + Math.log(2 * p.real("w")),
                        Densities.stdNormal(p.real("mu2"))
                                + Densities.stdNormal(p.real("mu1") - 12)
                                + Math.log(2 - 2 * p.real("w"))));
        Random random = new Random(2);
        double[][] rows = Stream.generate(() ->
                        new double[] {random.nextGaussian(), 12 + random.nextGaussian(), Math.sqrt(random.nextDouble())
                        })
                .limit(1000)
                .toArray(double[][]::new);
        assertCounted(
                2,
                "1 of its 2",
                WarpBridge.estimate(Draws.of(List.of("mu1", "mu2", "w"), rows), model, Data.empty(), SETTINGS));
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 5, 20, 3000})
    void exchangeableEffectsThatTheDrawsDoNotBreakAreLeftAlone(int size) {
        Target target = ModelTarget.of(
                Model.of("vector[" + size + "] eta;", p -> Densities.stdNormal(p.vector("eta"))), Data.empty());
        for (int run = 0; run < (size > 100 ? 1 : 20); run++) {
            Random random = new Random(run);
            double[][] x = new double[size][1000];
            for (double[] series : x) {
                Arrays.setAll(
                        series,
                        i -> i == 0
                                ? random.nextGaussian()
                                : 0.9 * series[i - 1] + Math.sqrt(0.19) * random.nextGaussian());
            }
            Timeline timeline = new Timeline(
                    new Layout(new long[] {250, 250, 250, 250}, Layout.Order.CHAINS, false, Layout.Recorded.NOTHING));
            UnvisitedImages images =
                    UnvisitedImages.of(Points.of(x).with(x, target.logDensity(x)), timeline, target, Long.MAX_VALUE);
            assertEquals(Optional.empty(), images.finding());
            assertTrue(images.evaluations() < 200, images::toString);
        }
    }

    /** The rows of L are points on spheres, with beta lengths (the onion method of Lewandowski, Kurowicka and Joe, 2009). */
    @ParameterizedTest
    @CsvSource({
        "2, 1, true",
        "3, 1, true",
        "3, 2, true",
        "4, 2, true",
        "5, 1, true",
        "2, 2, false",
        "3, 1, false",
        "4, 2, false"
    })
    void anLkjPriorAloneHasOneMode(int size, int eta, boolean factor) {
        Random random = new Random(size);
        double[][] rows = Tabulate.rows(2000, draw -> {
            double[][] l = new double[size][size];
            for (int i = 0; i < size; i++) {
                double[] row = l[i];
                IntStream.range(0, i).forEach(j -> row[j] = random.nextGaussian());
                row[i] = Math.sqrt(DoubleStream.generate(random::nextGaussian)
                        .limit(size - i + 2L * eta - 1)
                        .map(z -> z * z)
                        .sum());
                double length = Math.sqrt(StatUtils.sumSq(row));
                Arrays.setAll(row, j -> row[j] / length);
            }
            return Tabulate.doubles(
                    size * size,
                    k -> factor ? l[k / size][k % size] : LowerTriangular.dot(l[k / size], l[k % size], size));
        });
        Result result = WarpBridge.estimate(
                Draws.of(Tabulate.list(size * size, k -> "R[" + (k / size + 1) + "," + (k % size + 1) + "]"), rows),
                Model.of(
                        (factor ? "cholesky_factor_corr[" : "corr_matrix[") + size + "] R;",
                        p -> factor
                                ? Densities.lkjCorrCholesky(p.matrix("R"), eta)
                                : Densities.lkjCorr(p.matrix("R"), eta)),
                Data.empty(),
                SETTINGS);
        Known.assertNear(0, result, 0.01);
        assertEquals(List.of(), result.warnings());
    }

    @Test
    void aWorkerThatDiesIsNotTakenForTheAbsenceOfASymmetry() {
        Target whole =
                ModelTarget.of(Model.of("real x;", p -> Densities.normal(Math.abs(p.real("x")), 9, 1)), Data.empty());
        Target dying = new RestrictedTarget(whole, free -> {
            if (StatUtils.min(free[0]) < 0) {
                throw new HostFailure("model.py", "the worker died", "Try again.", false);
            }
            return Points.where(free[0].length, i -> true);
        });
        Random random = new Random(1);
        DrawSource draws = ArrayDraws.of(new double[][] {Tabulate.doubles(500, i -> 9 + random.nextGaussian())});
        assertThrows(
                HostFailure.class,
                () -> Estimator.estimate(draws, dying, Settings.defaults().withMethod(Method.WARP_2), Context.local()));
    }
}
