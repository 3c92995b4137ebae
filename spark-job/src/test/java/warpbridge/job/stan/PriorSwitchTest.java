package warpbridge.job.stan;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The expected roles are those that a reader of each program would give. */
class PriorSwitchTest {
    private static PriorSwitch switched(String model) {
        String program =
                "data { int N; vector[N] y; vector[N] x; real width; }\nparameters { real mu; real<lower=0> s; }\nmodel {\n"
                        + model + "\n}";
        return PriorSwitch.of(new StanProgram("model.stan", program), true);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', textBlock = """
            y ~ normal(mu, s);                                    # true
            for (n in 1:N) target += normal_lpdf(y[n] | mu, s);   # true
            target += -dot_self(y - mu) / 2;                      # true
            (y - mu * x) ~ normal(0, s);                          # true
            target += -N * normal_lccdf(0 | mu, s);               # true
            target += log(2);                                     # false
            target += -cauchy_lccdf(0 | 0, 5);                    # false
            log(s) ~ normal(0, width);                            # false
            """)
    void onlyTheLikelihoodIsSwitchedOff(String statement, boolean likelihood) {
        PriorSwitch found = switched("mu ~ normal(0, width); s ~ cauchy(0, 5); y ~ normal(mu, s);\n" + statement);
        assertEquals(Optional.empty(), found.unread());
        List<String> lines = found.program().text().lines().toList();
        assertEquals(6, lines.size());
        assertTrue(lines.get(3).startsWith("mu ~ normal(0, width); s ~ cauchy(0, 5); {"), lines.get(3));
        assertEquals(likelihood, lines.get(4).contains(PriorSwitch.DATUM), lines.get(4));
    }

    @Test
    void aStatementWithBothKeepsItsPrior() {
        String text = switched("target += normal_lpdf(y | mu, s) + normal_lpdf(mu | 0, 1); s ~ exponential(1);")
                .program()
                .text();
        assertTrue(text.contains("else target += + normal_lpdf(mu | 0, 1);"), text);
    }

    @Test
    void aTermThatMayBeEitherIsNamedByItsLine() {
        assertTrue(switched("y ~ normal(mu, s);\ntarget += -square(mu / width);")
                .unread()
                .orElseThrow()
                .startsWith("line 5 "));
    }
}
