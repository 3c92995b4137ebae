import static warpbridge.model.Densities.*;
import static warpbridge.model.Functions.*;

import java.util.Map;
import java.util.Optional;
import warpbridge.model.*;

/** Successes in n trials for each of J groups, with a random intercept for each. */
public class Groups implements Model {
    public String parameters() {
        return "real mu; real<lower=0> tau; vector[J] a;";
    }

    public LogDensity logDensity(Data data) {
        int[] n = data.integers("n", data.integer("J"), 0, Integer.MAX_VALUE);
        int[] y = data.integers("y", n.length, 0, Integer.MAX_VALUE);
        return p -> {
            double mu = p.real("mu");
            double tau = p.real("tau");
            double[] a = p.vector("a");
            double sum = normal(mu, 0, 2) + halfNormal(tau, 1) + normal(a, mu, tau);
            for (int j = 0; j < n.length; j++) {
                sum += binomialLogit(y[j], n[j], a[j]);
            }
            return sum;
        };
    }

    /** Optional. Without it, the gradient comes from differences. */
    public Optional<Gradient> gradient(Data data) {
        int[] n = data.integers("n", data.integer("J"), 0, Integer.MAX_VALUE);
        int[] y = data.integers("y", n.length, 0, Integer.MAX_VALUE);
        return Optional.of(p -> {
            double mu = p.real("mu");
            double tau = p.real("tau");
            double[] a = p.vector("a");
            double[] byMu = {-mu / 4};
            double[] byTau = {-tau};
            double[] byA = new double[n.length];
            for (int j = 0; j < n.length; j++) {
                double z = (a[j] - mu) / tau;
                byMu[0] += z / tau;
                byTau[0] += (z * z - 1) / tau;
                byA[j] = y[j] - n[j] * inverseLogit(a[j]) - z / tau;
            }
            return Map.of("mu", byMu, "tau", byTau, "a", byA);
        });
    }
}
