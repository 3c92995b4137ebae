import static warpbridge.model.Densities.*;
import static warpbridge.model.Functions.*;

import warpbridge.model.*;

/** Linear regression with a conjugate prior. As in JAGS, tau is a precision. */
public class UsCrime implements Model {
    public String parameters() {
        return "real alpha; vector[P] beta; real<lower=0> tau;";
    }

    public LogDensity logDensity(Data data) {
        int n = data.integer("N");
        double[][] x = data.matrix("X", n, data.integer("P"));
        double[] y = data.vector("y", n);
        double[] fitted = new double[n];
        return p -> {
            double alpha = p.real("alpha");
            double[] beta = p.vector("beta");
            double tau = p.real("tau");
            double sd = 1 / Math.sqrt(tau);
            for (int i = 0; i < n; i++) {
                fitted[i] = alpha + dot(x[i], beta);
            }
            return gamma(tau, 1, 0.1) + normal(alpha, 0, 100 * sd) + normal(beta, 0, 2 * sd) + normal(y, fitted, sd);
        };
    }
}
