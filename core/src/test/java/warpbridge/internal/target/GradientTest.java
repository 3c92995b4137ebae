package warpbridge.internal.target;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.model.Data;
import warpbridge.model.Gradient;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;

/** The expected values are central differences of the target's own log density. */
class GradientTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "vector[3] b;",
                "vector<lower=1>[3] b;",
                "vector<upper=a>[3] b;",
                "vector<lower=-a, upper=2 * a>[3] b;",
                "vector<offset=a, multiplier=sqrt(a)>[3] b;",
                "simplex[4] b;",
                "ordered[3] b;",
                "unit_vector[3] b;",
                "sum_to_zero_vector[3] b;",
                "corr_matrix[3] b;",
                "cov_matrix[2] b;",
                "cholesky_factor_corr[3] b;",
                "array[2] simplex[3] b;"
            })
    void theChainRuleHoldsThroughEveryConstraint(String declaration) {
        Target target = ModelTarget.of(
                new Model() {
                    @Override
                    public String parameters() {
                        return "real<lower=0> a; " + declaration;
                    }

                    @Override
                    public LogDensity logDensity(Data data) {
                        return p -> {
                            double[] b = p.values("b");
                            return -p.real("a")
                                    + IntStream.range(0, b.length)
                                            .mapToDouble(i -> Math.sin((i + 1) * b[i]))
                                            .sum();
                        };
                    }

                    @Override
                    public Optional<Gradient> gradient(Data data) {
                        return Optional.of(p -> {
                            double[] b = p.values("b");
                            return Map.of(
                                    "a",
                                    new double[] {-1},
                                    "b",
                                    IntStream.range(0, b.length)
                                            .mapToDouble(i -> (i + 1) * Math.cos((i + 1) * b[i]))
                                            .toArray());
                        });
                    }
                },
                Data.empty());
        Random random = new Random(1);
        double[][] x = Stream.generate(() -> random.doubles(5, -1, 1).toArray())
                .limit(target.dimension())
                .toArray(double[][]::new);
        Evaluations found = target.evaluate(x, true);
        for (int j = 0; j < x.length; j++) {
            double[][] moved = x.clone();
            moved[j] = Arrays.stream(x[j]).map(u -> u + 1e-6).toArray();
            double[] above = target.logDensity(moved);
            moved[j] = Arrays.stream(x[j]).map(u -> u - 1e-6).toArray();
            double[] below = target.logDensity(moved);
            for (int i = 0; i < above.length; i++) {
                assertEquals((above[i] - below[i]) / 2e-6, found.gradient()[j][i], 1e-5);
                assertEquals((above[i] + below[i]) / 2, found.logDensity()[i], 1e-8);
            }
        }
    }
}
