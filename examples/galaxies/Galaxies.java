import static warpbridge.model.Densities.*;
import static warpbridge.model.Functions.*;

import warpbridge.model.*;

/** A mixture of K normals with the allocations summed out. Each of the K! labellings is a mode. */
public class Galaxies implements Model {
    public String parameters() {
        return "vector[K] mu; vector<lower=0>[K] sigma2; simplex[K] w;";
    }

    public LogDensity logDensity(Data data) {
        double[] y = data.vector("y", data.integer("N"));
        double[] mixed = new double[y.length];
        return p -> {
            double[] mu = p.vector("mu");
            double[] sigma2 = p.vector("sigma2");
            double[] w = p.vector("w");
            double sum = normal(mu, 20, 10) + dirichlet(w, 1);
            for (int k = 0; k < mu.length; k++) {
                sum += inverseGamma(sigma2[k], 3, 20);
                double inverseSd = 1 / Math.sqrt(sigma2[k]);
                double logScale = Math.log(w[k]) + Math.log(inverseSd);
                for (int i = 0; i < y.length; i++) {
                    double term = logScale + stdNormal((y[i] - mu[k]) * inverseSd);
                    mixed[i] = k == 0 ? term : logSumExp(mixed[i], term);
                }
            }
            for (double term : mixed) {
                sum += term;
            }
            return sum;
        };
    }
}
