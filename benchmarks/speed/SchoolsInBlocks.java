import warpbridge.model.*;

/** The density of examples/schools/Schools.java, at a block of points. */
public class SchoolsInBlocks implements Model {
    public String parameters() {
        return "real mu; real<lower=0> tau; vector[J] eta;";
    }

    public BlockLogDensity logDensity(Data data) {
        int schools = data.integer("J");
        double[] y = data.vector("y", schools);
        double[] sigma = data.vector("sigma", schools);
        double sumAtModes = Densities.normal(0, 0, 5) + Densities.halfCauchy(0, 5);
        for (double sd : sigma) {
            sumAtModes += Densities.stdNormal(0) + Densities.normal(0, 0, sd);
        }
        double constant = sumAtModes;
        return points -> {
            double[] mu = points.real("mu");
            double[] tau = points.real("tau");
            double[][] eta = points.values("eta");
            double[] cauchy = new double[mu.length];
            for (int i = 0; i < mu.length; i++) {
                cauchy[i] = 1 + 0.04 * tau[i] * tau[i];
            }
            double[] sum = ArrayFunctions.log(cauchy);
            for (int i = 0; i < mu.length; i++) {
                sum[i] = constant - sum[i] - 0.02 * mu[i] * mu[i];
            }
            for (int j = 0; j < schools; j++) {
                double[] effect = eta[j];
                double observed = y[j];
                double precision = 1 / (sigma[j] * sigma[j]);
                for (int i = 0; i < mu.length; i++) {
                    double miss = observed - mu[i] - tau[i] * effect[i];
                    sum[i] -= 0.5 * (effect[i] * effect[i] + precision * miss * miss);
                }
            }
            return sum;
        };
    }
}
