package warpbridge.job.host;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.internal.target.Evaluations;
import warpbridge.internal.target.Target;
import warpbridge.model.Data;

/** The optional gradient of a Python model file. */
class PythonGradientsTest {
    private static final String DENSITY = """
            import numpy as np
            parameters = "real<lower=0> s; matrix[2, 3] M;"
            A = np.arange(6.0).reshape(2, 3)
            def log_density(p, data):
                p["M"] -= A
                return -p["s"] * (p["M"] ** 2).sum(axis=(-2, -1))
            """;

    @TempDir
    Path folder;

    /** Central differences of the density are the reference, at the points where it is finite. */
    static void agreesWithDifferences(Target target) {
        assertTrue(target.hasGradient());
        SplittableRandom random = new SplittableRandom(1);
        double[][] free = new double[target.dimension()][];
        Arrays.setAll(free, c -> random.doubles(40, -0.5, 0.5).toArray());
        Evaluations gradients = target.evaluate(free, true);
        assertArrayEquals(target.logDensity(free), gradients.logDensity(), 1e-8);
        double step = 1e-6;
        int compared = 0;
        for (int c = 0; c < free.length; c++) {
            double[] above = target.logDensity(shifted(free, c, step));
            double[] below = target.logDensity(shifted(free, c, -step));
            for (int i = 0; i < above.length; i++) {
                double slope = (above[i] - below[i]) / (2 * step);
                if (Double.isFinite(slope)) {
                    compared++;
                    String name = target.coordinates().get(c);
                    assertEquals(slope, gradients.gradient()[c][i], 1e-5 * (1 + Math.abs(slope)), name);
                }
            }
        }
        assertTrue(compared >= 10 * free.length);
    }

    private static double[][] shifted(double[][] free, int coordinate, double step) {
        double[][] moved = free.clone();
        moved[coordinate] = Arrays.stream(free[coordinate]).map(x -> x + step).toArray();
        return moved;
    }

    private LoadedModel load(String rest) {
        return Hosts.load(Hosts.write(folder, "m.py", DENSITY + rest), Data.empty());
    }

    @ParameterizedTest
    @ValueSource(strings = {"False", "True"})
    void aGradientIsCarriedToFreeCoordinates(String vectorized) throws Exception {
        try (LoadedModel model = load("""
                def gradient(p, data):
                    assert np.all(p["s"] < 100)
                    d = p["M"] - A
                    return {"M": -2 * np.asarray(p["s"])[..., None, None] * d, "s": -(d**2).sum(axis=(-2, -1))}
                vectorized =\s""" + vectorized)) {
            agreesWithDifferences(Hosts.shipped(model.target()));
            double[][] free = new double[7][2];
            free[0][1] = 5;
            double[] slopes = model.target().evaluate(free, true).gradient()[0];
            assertArrayEquals(new double[] {1 - 55, Double.NaN}, slopes, 1e-12);
        }
    }

    @Test
    void aGradientThatNeverWorksIsReported() {
        double[][] free = new double[7][5];
        try (LoadedModel model = load("def gradient(p, data): return {'s': 1.0, 'M': A.T}")) {
            Hosts.fails(() -> Hosts.checkGradient(model.target(), free), "(3, 2) for 'M', not (2, 3)");
        }
        try (LoadedModel model = load("def gradient(p, data): return {'s': 1.0}")) {
            Hosts.fails(() -> Hosts.checkGradient(model.target(), free), "nothing for 'M'");
        }
        try (LoadedModel model = load("def gradient(p, data): return oops")) {
            Hosts.fails(() -> Hosts.checkGradient(model.target(), free), "line 7", "oops");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "from numpy import *", "def gradient(theta): return -theta"})
    void anotherFunctionOfThatNameIsNoGradient(String rest) {
        try (LoadedModel model = load(rest)) {
            assertFalse(model.target().hasGradient());
        }
    }
}
