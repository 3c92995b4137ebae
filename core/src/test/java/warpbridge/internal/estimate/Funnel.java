package warpbridge.internal.estimate;

import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import warpbridge.internal.draws.ArrayDraws;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Points;
import warpbridge.internal.target.ModelTarget;
import warpbridge.internal.target.Target;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.Gradient;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;

/**
 * A centred hierarchy whose constant is {@link Known#TRUTH} by construction: log tau is normal, each theta is normal about mu
 * with deviation tau, and each w is logistic about its theta.
 *
 * @param slope multiplies the gradient in mu: 1 is right, and NaN offers no gradient
 */
record Funnel(int groups, double slope) implements Model {
    @Override
    public String parameters() {
        return "real mu; real<lower=0> tau; vector[" + groups + "] theta; vector[" + groups + "] w;";
    }

    @Override
    public LogDensity logDensity(Data data) {
        return p -> {
            double[] theta = p.vector("theta");
            double[] w = p.vector("w");
            double sum = Known.TRUTH
                    + Densities.stdNormal(p.real("mu"))
                    + Densities.logNormal(p.real("tau"), 0, 1)
                    + Densities.normal(theta, p.real("mu"), p.real("tau"));
            for (int j = 0; j < groups; j++) {
                sum += Densities.logistic(w[j], theta[j], 1);
            }
            return sum;
        };
    }

    @Override
    public Optional<Gradient> gradient(Data data) {
        Gradient gradient = p -> {
            double mu = p.real("mu");
            double tau = p.real("tau");
            double[] theta = p.vector("theta");
            double[] w = p.vector("w");
            double byMu = -mu;
            double byTau = -(1 + Math.log(tau)) / tau;
            for (int j = 0; j < groups; j++) {
                double z = (theta[j] - mu) / tau;
                byMu += z / tau;
                byTau += (z * z - 1) / tau;
                w[j] = -Math.tanh((w[j] - theta[j]) / 2);
                theta[j] = -z / tau - w[j];
            }
            return Map.of("mu", new double[] {slope * byMu}, "tau", new double[] {byTau}, "theta", theta, "w", w);
        };
        return Double.isNaN(slope) ? Optional.empty() : Optional.of(gradient);
    }

    Target target() {
        return ModelTarget.of(this, Data.empty());
    }

    /** Exact draws, without those whose log tau is below the cut. */
    DrawSource draws(int count, double cut, long seed) {
        Random random = new Random(seed);
        double[][] rows = Stream.generate(() -> {
                    double[] row = new double[2 + 2 * groups];
                    row[0] = random.nextGaussian();
                    row[1] = Math.exp(random.nextGaussian());
                    for (int j = 0; j < groups; j++) {
                        row[2 + j] = row[0] + row[1] * random.nextGaussian();
                        row[2 + groups + j] = row[2 + j] + Math.log(1 / random.nextDouble() - 1);
                    }
                    return row;
                })
                .filter(row -> Math.log(row[1]) > cut)
                .limit(count)
                .toArray(double[][]::new);
        return ArrayDraws.of(new double[][][] {Points.transposed(rows)});
    }
}
