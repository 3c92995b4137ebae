import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;

/**
 * The radial velocities of the EPRV3 evidence challenge (Nelson and others, arXiv 1806.04683), with its broad priors. A bounded
 * parameter is its prior's quantile. The normals a and b give the amplitude and the mean longitude in the middle of the series, and h and
 * k the eccentricity and the periastron, so that no angle wraps round.
 */
public class Planets implements Model {
    private static final int CELLS = 4096;

    public String parameters() {
        return "real<lower=0, upper=1> jitter; real<lower=0, upper=1> level; vector<lower=0, upper=1>[planets] period;"
                + " vector[planets] a; vector[planets] b; vector[planets] h; vector[planets] k;";
    }

    public LogDensity logDensity(Data data) {
        double[] times = data.vector("times");
        int n = times.length;
        double[] seen = data.vector("velocities", n);
        double[] errors = data.vector("errors", n);
        double[][] covariance = new double[n][n];
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                double gap = Math.abs(times[i] - times[j]);
                covariance[i][j] = 3 * Math.exp(-2 * Math.pow(Math.sin(Math.PI * gap / 20), 2) - gap * gap / 5000);
            }
            covariance[i][i] += errors[i] * errors[i];
        }
        // The jitter moves the eigenvalues alone.
        EigenDecomposition eigen = new EigenDecomposition(MatrixUtils.createRealMatrix(covariance));
        double[][] axes = eigen.getV().getData();
        double[] variances = eigen.getRealEigenvalues();
        double[][] circle = new double[2][CELLS];
        for (int k = 0; k < CELLS; k++) {
            circle[0][k] = Math.cos(2 * Math.PI * k / CELLS);
            circle[1][k] = Math.sin(2 * Math.PI * k / CELLS);
        }
        return p -> {
            double[] residuals = seen.clone();
            double[] periods = p.vector("period");
            double prior = 0;
            for (int planet = 0; planet < periods.length; planet++) {
                double a = p.vector("a")[planet];
                double b = p.vector("b")[planet];
                double h = p.vector("h")[planet];
                double k = p.vector("k")[planet];
                double e = 0.2 * Math.hypot(h, k);
                if (e >= 1) {
                    return Double.NEGATIVE_INFINITY;
                }
                prior += Densities.stdNormal(new double[] {a, b, h, k}) - Math.log1p(-Math.exp(-12.5));
                double period = 1.25 * Math.pow(8000, periods[planet]);
                double amplitude = Math.pow(1000, -Math.expm1(-(a * a + b * b) / 2)) - 1;
                double periastron = Math.atan2(h, k);
                double anomaly = Math.atan2(b, a) - periastron - 2 * Math.PI / period * times[n / 2];
                subtractOrbit(residuals, times, circle, period, amplitude, e, periastron, anomaly);
            }
            double level = 2000 * p.real("level") - 1000;
            double[] turned = new double[n];
            for (int i = 0; i < n; i++) {
                double[] row = axes[i];
                double residual = residuals[i] - level;
                for (int j = 0; j < n; j++) {
                    turned[j] += residual * row[j];
                }
            }
            double jitter = Math.pow(100, p.real("jitter")) - 1;
            double sum = n * Math.log(2 * Math.PI);
            double product = 1;
            for (int j = 0; j < n; j++) {
                double variance = variances[j] + jitter * jitter;
                sum += turned[j] * turned[j] / variance + (j % 50 == 0 ? Math.log(product) : 0);
                product = variance * (j % 50 == 0 ? 1 : product);
            }
            return prior - (sum + Math.log(product)) / 2;
        };
    }

    /** Kepler's equation is solved by Halley's method, with sines from a table and Taylor's series. */
    private static void subtractOrbit(
            double[] residuals, double[] times, double[][] circle, double period, double amplitude, double e, double periastron, double anomaly) {
        double along = amplitude * Math.cos(periastron) * (1 - e * e);
        double across = amplitude * Math.sin(periastron) * Math.sqrt(1 - e * e);
        for (int i = 0; i < times.length; i++) {
            double mean = anomaly + 2 * Math.PI / period * times[i];
            double angle = mean;
            double cos = 1;
            double sin = 0;
            double step = 1;
            for (int k = 0; k < 30 && Math.abs(step) > 1e-4; k++) {
                double cell = Math.rint(angle * (CELLS / (2 * Math.PI)));
                double h = angle - cell * (2 * Math.PI / CELLS);
                int at = (int) cell & CELLS - 1;
                cos = circle[0][at] * (1 - h * h / 2) - circle[1][at] * (h - h * h * h * (1.0 / 6));
                sin = circle[1][at] * (1 - h * h / 2) + circle[0][at] * (h - h * h * h * (1.0 / 6));
                double miss = angle - e * sin - mean;
                double slope = 1 - e * cos;
                step = -miss * slope / Math.max(slope * slope - miss * e * sin / 2, Math.abs(miss) * slope);
                angle += step;
            }
            double x = cos * (1 - step * step / 2) - sin * step;
            double y = sin * (1 - step * step / 2) + cos * step;
            residuals[i] -= (along * x - across * y) / (1 - e * x);
        }
    }
}
