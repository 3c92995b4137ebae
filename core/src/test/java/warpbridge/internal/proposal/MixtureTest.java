package warpbridge.internal.proposal;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.distribution.ChiSquaredDistribution;
import org.apache.commons.math3.distribution.MultivariateNormalDistribution;
import org.apache.commons.math3.distribution.TDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.internal.draws.Points;
import warpbridge.internal.json.Json;
import warpbridge.internal.math.Tabulate;
import warpbridge.run.InputException;

class MixtureTest {
    private static final List<String> NAMES = List.of("a", "b");

    private static Proposal read(String json) {
        return MixtureFile.read(Json.read(json, "test"), NAMES);
    }

    @Test
    void aMixtureWrittenByHandHasTheDensityThatCommonsMathGives() {
        Mixture mixture = read("""
                {"format": 1, "components": [
                  {"weight": 3, "centre": [0, 1], "covariance": [[2, 0.9], [0.9, 1]]},
                  {"weight": 1, "centre": [4, 0], "sd": [0.5, 3]}]}""").mixture();
        double[] x = {2.5, -0.3};
        double expected = 0.75
                        * new MultivariateNormalDistribution(new double[] {0, 1}, new double[][] {{2, 0.9}, {0.9, 1}})
                                .density(x)
                + 0.25
                        * new MultivariateNormalDistribution(new double[] {4, 0}, new double[][] {{0.25, 0}, {0, 9}})
                                .density(x);
        assertEquals(Math.log(expected), mixture.logDensity(new double[][] {{x[0]}, {x[1]}})[0], 1e-12);
    }

    @Test
    void theStoredFormatOpensAndIsWrittenBackUnchanged() throws IOException {
        Object tree = Json.read(Files.readString(Path.of("src/test/resources/mixture-format-1.json")), "sample");
        assertEquals(Json.write(tree), Json.write(MixtureFile.tree(MixtureFile.read(tree, NAMES), NAMES)));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "2|\"centre\": [0, 0], \"sd\": [1, 1]|reads format 1",
                "1|\"centre\": [0], \"sd\": [1, 1]|centre must hold 2 finite numbers",
                "1|\"centre\": [0, 0], \"sd\": [1, 0]|above zero",
                "1|\"center\": [0, 0], \"sd\": [1, 1]|unknown key \"center\"",
                "1|\"centre\": [0, 0], \"covariance\": [[1, 2], [2, 1]]|not positive definite",
                "1|\"centre\": [0, 0], \"covariance\": [[1, 0], [0.5, 1]]|not symmetric"
            })
    void aFaultInTheFileIsNamed(int format, String component, String cause) {
        InputException fault = assertThrows(
                InputException.class,
                () -> read("{\"format\": " + format + ", \"components\": [{\"weight\": 1, " + component + "}]}"));
        assertTrue(fault.getMessage().contains(cause), fault.getMessage());
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.25, 1.5, 3, 80, 1e5})
    void theStretchIsTheChiSquareQuantile(double degrees) {
        double[] uniforms = {1e-4, 0.01, 0.3, 0.5, 0.77, 0.9999};
        double[][] z = {Points.filled(uniforms.length, 1)};
        new BaseDensity(1, degrees).stretch(z, uniforms.clone());
        for (int i = 0; i < uniforms.length; i++) {
            assertEquals(
                    uniforms[i],
                    new ChiSquaredDistribution(degrees).cumulativeProbability(degrees / (z[0][i] * z[0][i])),
                    1e-8);
        }
    }

    @Test
    void aGuardedBaseIsAMixtureOfTwoStudentDensitiesInBothItsDensityAndItsDraws() {
        BaseDensity base = new BaseDensity(1, 30, 0.2);
        TDistribution main = new TDistribution(30);
        TDistribution heavy = new TDistribution(3);
        assertEquals(
                Math.log(0.8 * main.density(4) + 0.2 * heavy.density(4)),
                base.logDensity(new double[][] {{4}})[0],
                1e-10);
        int n = 100_000;
        Random random = new Random(1);
        double[][] z = {DoubleStream.generate(random::nextGaussian).limit(n).toArray()};
        base.stretch(z, random.doubles(n).toArray());
        double tail = 0.8 * main.cumulativeProbability(-2.5) + 0.2 * heavy.cumulativeProbability(-2.5);
        assertEquals(tail, Arrays.stream(z[0]).filter(x -> x < -2.5).count() / (double) n, 4 * Math.sqrt(tail / n));
    }

    @Test
    void aRandomSplineInvertsAndHasTheSlopeOfItsFiniteDifference() {
        Random random = new Random(2);
        for (int round = 0; round < 100; round++) {
            int knots = 1 + random.nextInt(12);
            MarginalSplines warp = new MarginalSplines(Map.of(
                    0,
                    new Spline(
                            random.doubles(knots, -5, 5).sorted().toArray(),
                            random.doubles(knots, -3, 3).sorted().toArray(),
                            random.doubles(knots, 0.05, 4).toArray())));
            double x = random.nextDouble(-7, 7);
            Transport.Mapped there = warp.forward(new double[][] {{x - 1e-7, x, x + 1e-7}});
            Transport.Mapped back = warp.inverse(there.points());
            assertEquals(x, back.points()[0][1], 1e-8);
            assertEquals(there.logJacobian()[1], back.logJacobian()[1], 1e-7);
            assertEquals(Math.log((there.points()[0][2] - there.points()[0][0]) / 2e-7), there.logJacobian()[1], 1e-3);
        }
    }

    @Test
    void allPointsPickTheComponentsThatEachWould() {
        Random random = new Random(3);
        for (int components = 1; components < 7; components++) {
            // The points are far from some components, whose shares are then zero.
            Mixture mixture = new Mixture(
                    new BaseDensity(1, Double.POSITIVE_INFINITY, components % 2 * 0.1),
                    Tabulate.list(components, k -> new Component(1 + k, new double[] {4 * k}, Scale.identity(1))));
            Mixture.At at =
                    mixture.at(new double[][] {random.doubles(500, -9, 30).toArray()});
            double[] uniforms =
                    random.doubles(500).map(u -> Math.min(1, 1.1 * u)).toArray();
            assertArrayEquals(Tabulate.ints(500, i -> at.pick(i, uniforms[i])), at.pick(uniforms));
        }
    }
}
