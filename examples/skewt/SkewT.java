import static warpbridge.model.Functions.*;

import warpbridge.model.*;

/** exp(log_c) times a mixture of M Azzalini-Capitanio skew-t densities in D dimensions. */
public class SkewT implements Model {
    public String parameters() {
        return "vector[D] x;";
    }

    public LogDensity logDensity(Data data) {
        int d = data.integer("D");
        int m = data.integer("M");
        double logC = data.real("log_c");
        double[] weight = data.vector("weight", m);
        double[] nu = data.vector("nu", m);
        double[][] xi = data.matrix("xi", m, d);
        double[][] alpha = data.matrix("alpha", m, d);
        double[][][] omega = data.matrices("Omega", m, d, d);
        Component[] components = new Component[m];
        for (int k = 0; k < m; k++) {
            components[k] = new Component(weight[k], xi[k], omega[k], alpha[k], nu[k]);
        }
        return p -> {
            double[] x = p.vector("x");
            double sum = Double.NEGATIVE_INFINITY;
            for (Component component : components) {
                sum = logSumExp(sum, component.at(x));
            }
            return logC + sum;
        };
    }

    /** With r = x - xi and Q = r' inv(Omega) r: 2 t_D(x) T(alpha' (r / omega) sqrt((nu + D) / (nu + Q)); nu + D). */
    private static final class Component {
        private final double[] xi;
        private final double nu;
        private final double constant;
        private final StudentT skew;
        private final double[] slant;
        private final double[][] whiten;
        private final double[] r;

        Component(double weight, double[] xi, double[][] omega, double[] alpha, double nu) {
            int d = xi.length;
            double[][] factor = cholesky(omega);
            this.xi = xi;
            this.nu = nu;
            constant = Math.log(2 * weight) + logGamma((nu + d) / 2) - logGamma(nu / 2)
                    - d / 2.0 * Math.log(nu * Math.PI) - logDiagonal(factor);
            skew = StudentT.of(nu + d);
            slant = new double[d];
            whiten = new double[d][d];
            r = new double[d];
            for (int j = 0; j < d; j++) {
                slant[j] = alpha[j] / Math.sqrt(omega[j][j]);
                double[] unit = new double[d];
                unit[j] = 1;
                solveLower(factor, unit);
                for (int i = j; i < d; i++) {
                    whiten[i][j] = unit[i];
                }
            }
        }

        double at(double[] x) {
            int d = x.length;
            double q = 0;
            double lean = 0;
            for (int i = 0; i < d; i++) {
                r[i] = x[i] - xi[i];
                lean += slant[i] * r[i];
                double[] row = whiten[i];
                double z = 0;
                for (int j = 0; j <= i; j++) {
                    z += row[j] * r[j];
                }
                q += z * z;
            }
            return constant - (nu + d) / 2 * Math.log(1 + q / nu) + skew.logCdf(lean * Math.sqrt((nu + d) / (nu + q)));
        }
    }
}
