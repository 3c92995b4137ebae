import static warpbridge.model.Densities.*;

import warpbridge.model.*;

/** Eight schools, non-centred: school j's effect is mu + tau eta[j]. */
public class Schools implements Model {
    public String parameters() {
        return "real mu; real<lower=0> tau; vector[J] eta;";
    }

    public LogDensity logDensity(Data data) {
        int schools = data.integer("J");
        double[] y = data.vector("y", schools);
        double[] sigma = data.vector("sigma", schools);
        return p -> {
            double mu = p.real("mu");
            double tau = p.real("tau");
            double[] eta = p.vector("eta");
            double sum = normal(mu, 0, 5) + halfCauchy(tau, 5) + stdNormal(eta);
            for (int j = 0; j < schools; j++) {
                sum += normal(y[j], mu + tau * eta[j], sigma[j]);
            }
            return sum;
        };
    }
}
