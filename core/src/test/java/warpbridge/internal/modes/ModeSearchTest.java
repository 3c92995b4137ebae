package warpbridge.internal.modes;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Context;
import warpbridge.internal.target.ModelTarget;
import warpbridge.internal.target.Target;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.Functions;
import warpbridge.model.Gradient;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;
import warpbridge.run.InputException;

/** Densities whose peaks are known in closed form. */
class ModeSearchTest {
    private static Modes search(Model model) {
        Target target = ModelTarget.of(model, Data.empty());
        return ModeSearch.run(target, null, Points.empty(target.dimension()), 1_000_000, 1, Context.local());
    }

    /** Each coordinate has the log density -(x^2 - 9)^2 / 8, so there are peaks at the 16 corners (+-3, ..., +-3). A sign of 0 gives no gradient. */
    private record Wells(int gradientSign) implements Model {
        @Override
        public String parameters() {
            return "vector[4] x;";
        }

        @Override
        public LogDensity logDensity(Data data) {
            return p -> Arrays.stream(p.vector("x"))
                    .map(x -> -Math.pow(x * x - 9, 2) / 8)
                    .sum();
        }

        @Override
        public Optional<Gradient> gradient(Data data) {
            Gradient gradient = p -> Map.of(
                    "x",
                    Arrays.stream(p.vector("x"))
                            .map(x -> -gradientSign * x * (x * x - 9) / 2)
                            .toArray());
            return Optional.of(gradient).filter(given -> gradientSign != 0);
        }
    }

    @Test
    void everyPeakIsFoundOnceAndARightGradientMakesThatCheaper() {
        Modes plain = search(new Wells(0));
        Modes guided = search(new Wells(1));
        for (Modes modes : new Modes[] {plain, guided, search(new Wells(-1))}) {
            assertEquals(16, modes.peaks().size());
            modes.peaks()
                    .forEach(peak -> assertArrayEquals(
                            Points.filled(4, 3),
                            Arrays.stream(peak.x()).map(Math::abs).toArray(),
                            0.02));
        }
        assertEquals(0, plain.gradients());
        assertTrue(guided.gradients() > 0 && guided.evaluations() < plain.evaluations());
    }

    @Test
    void aNarrowPeakFarFromZeroIsFoundWithItsWidth() {
        Modes modes = search(Model.of(
                "real a; real b;",
                p -> Densities.stdNormal(p.real("b"))
                        + Functions.logSumExp(
                                Densities.normal(p.real("a"), 0, 0.01), Densities.normal(p.real("a"), 400, 0.001))));
        assertEquals(2, modes.peaks().size());
        Peak far = modes.peaks().stream()
                .filter(peak -> peak.x()[0] > 200)
                .findAny()
                .orElseThrow();
        assertEquals(400, far.x()[0], 1e-4);
        assertEquals(0.001, far.widths()[0], 1e-4);
    }

    @Test
    void aModelMayFailAtWildStartsButNotEverywhere() {
        // Infinity over infinity, from a = 71 on.
        Modes modes = search(Model.of(
                "real a;",
                p -> Densities.stdNormal(p.real("a"))
                        + Math.log(Math.exp(10 * p.real("a")) / (1 + Math.exp(10 * p.real("a"))))));
        assertEquals(1, modes.peaks().size());
        String broken = assertThrows(InputException.class, () -> search(Model.of("real a;", p -> p.real("b"))))
                .getMessage();
        assertTrue(broken.contains("'b'"), broken);
        String zero = assertThrows(
                        InputException.class, () -> search(Model.of("real a;", p -> Double.NEGATIVE_INFINITY)))
                .getMessage();
        assertTrue(zero.contains("was zero at all"), zero);
    }
}
