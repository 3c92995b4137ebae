package warpbridge.internal.target.declare;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.target.Target;
import warpbridge.internal.target.Targets;
import warpbridge.run.InputException;

class DeclarationsTest {
    private static final String RICH = """
            parameters {
              real mu, `1|group`; // two at once
              real<lower=-sqrt(4) * half, upper=2^K> old[2]; /* the old syntax */
              array[K * (K - 1) / 2, 1] row_vector<lower=[1, 2]'>[size(low)] x;
              vector[0] none;
              real<lower=fmax(mu, old[2]), upper=positive_infinity()> sigma.y;
            }""";

    @Test
    void readsStansSyntax() {
        Target target = Targets.flat(RICH);
        assertEquals(
                List.of(
                        new Variable("mu", List.of()),
                        new Variable("1|group", List.of()),
                        new Variable("old", List.of(2)),
                        new Variable("x", List.of(3, 1, 2)),
                        new Variable("sigma.y", List.of())),
                target.variables());
        assertArrayEquals(
                new double[] {0, 0, 3.5, 3.5, 2, 3, 2, 3, 2, 3, 4.5}, Targets.natural(target, new double[11]), 1e-12);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "real a; array[2] int<lower=0> z;|'z' is an integer",
                "vector[J] x;|'J' is neither in the data nor an earlier parameter",
                "real<lower=b> a; real b;|'b' is neither",
                "real a; vector[a] x;|known from the data",
                "vector[K / 2] x;|1.5, not a count",
                "real a; real a;|declared twice",
                "real a real b;|expected ';', but found 'real'",
                "float a;|'float' is no type",
                "simplex<lower=0>[K] w;|'lower' does not apply",
                "real<lower=0, multiplier=2> a;|'multiplier' does not apply",
                "vector<lower=low>[K] x;|lower has 2 elements, but 'x' has 3",
                "real<lower=1, upper=1> a;|no room",
                "matrix[K] x;|takes two sizes",
                "matrix[100000, 100000] x;|more than 1000000 elements",
                "simplex[1] w;|no free parameter"
            })
    void refusesWithTheCause(String declarations, String words) {
        Targets.fails(words, () -> Targets.flat(declarations));
    }

    @Test
    void refusesDeepNestingWithoutOverflowingTheStack() {
        Targets.fails("levels", () -> Targets.flat("real<lower=" + "(".repeat(100_000) + "> x;"));
        Targets.fails("levels", () -> Targets.flat("real a; real<lower=a" + "+a".repeat(100_000) + "> x;"));
    }

    @Test
    void anyMutationGivesATargetOrAnInputFault() {
        SplittableRandom random = new SplittableRandom(1);
        String seed = RICH.replace(
                        "}", "cov_matrix[2] S; unit_vector[K] v; vector<upper=rep_vector(min(none), 2)>[2] r;}")
                .replace("min(none)", "mu");
        int accepted = 0;
        for (int trial = 0; trial < 4000; trial++) {
            StringBuilder text = new StringBuilder(seed);
            for (int edits = random.nextInt(1, 4); edits > 0; edits--) {
                int at = random.nextInt(text.length());
                int from = random.nextInt(seed.length() - 5);
                text.replace(at, at + random.nextInt(4), seed.substring(from, from + random.nextInt(5)));
            }
            try {
                Target target = Targets.flat(text.toString());
                assertFalse(Double.isNaN(target.logDensity(new double[target.dimension()][1])[0]), text::toString);
                accepted++;
            } catch (InputException e) {
                assertTrue(e.getMessage().endsWith(".") || e.getMessage().endsWith(";"), e.getMessage());
            }
        }
        assertTrue(accepted > 100);
    }
}
