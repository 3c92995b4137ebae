import java.util.Map;
import java.util.Optional;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.Functions;
import warpbridge.model.Gradient;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;

/** A logistic model with a random intercept for each group of six trials, of which y succeed. It gives its prior if the data ask. */
public class Groups implements Model {
    public String parameters() {
        return "real mu; real<lower=0> tau; vector[J] a;";
    }

    public LogDensity logDensity(Data data) {
        double[] y = data.vector("y");
        LogDensity prior = prior();
        return p -> {
            double[] a = p.vector("a");
            double sum = prior.at(p);
            for (int j = 0; j < y.length; j++) {
                sum += y[j] * a[j] - 6 * Functions.log1pExp(a[j]);
            }
            return sum;
        };
    }

    public Optional<LogDensity> logPrior(Data data) {
        return Optional.of(prior()).filter(given -> data.names().contains("audited"));
    }

    private static LogDensity prior() {
        return p -> Densities.normal(p.real("mu"), 0, 2)
                + Densities.halfNormal(p.real("tau"), 1)
                + Densities.normal(p.vector("a"), p.real("mu"), p.real("tau"));
    }

    public Optional<Gradient> gradient(Data data) {
        double[] y = data.vector("y");
        return Optional.of(p -> {
            double mu = p.real("mu");
            double tau = p.real("tau");
            double[] a = p.vector("a");
            double[] byMu = {-mu / 4};
            double[] byTau = {-tau};
            for (int j = 0; j < y.length; j++) {
                double z = (a[j] - mu) / tau;
                byMu[0] += z / tau;
                byTau[0] += (z * z - 1) / tau;
                a[j] = y[j] - 6 * Functions.inverseLogit(a[j]) - z / tau;
            }
            return Map.of("mu", byMu, "tau", byTau, "a", a);
        });
    }
}
