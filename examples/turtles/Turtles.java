import static warpbridge.model.Densities.*;
import static warpbridge.model.Functions.*;

import warpbridge.model.*;

/** Probit regression of survival on birth weight, with a random effect for each clutch. */
public class Turtles implements Model {
    public String parameters() {
        return "real alpha0; real alpha1; real<lower=0> sigma2; vector[C] z;";
    }

    public LogDensity logDensity(Data data) {
        int n = data.integer("N");
        int[] y = data.integers("y", n, 0, 1);
        int[] clutch = data.integers("clutch", n, 1, data.integer("C"));
        double[] x = data.vector("x", n);
        return p -> {
            double alpha0 = p.real("alpha0");
            double alpha1 = p.real("alpha1");
            double sigma2 = p.real("sigma2");
            double[] z = p.vector("z");
            double sum = normal(alpha0, 0, Math.sqrt(10)) + normal(alpha1, 0, Math.sqrt(10)) + stdNormal(z);
            sum -= 2 * log1p(sigma2); // the density 1 / (1 + sigma2)^2 integrates to 1
            double sigma = Math.sqrt(sigma2);
            for (int i = 0; i < n; i++) {
                sum += bernoulliProbit(y[i], alpha0 + alpha1 * x[i] + sigma * z[clutch[i] - 1]);
            }
            return sum;
        };
    }
}
