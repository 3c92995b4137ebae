import static warpbridge.model.Densities.*;

import java.util.Arrays;
import java.util.Optional;
import warpbridge.model.*;

/** Logistic regression, with independent Normal(0, sd 10) coefficients. */
public class Pima implements Model {
    public String parameters() {
        return "vector[P] beta;";
    }

    public Optional<LogDensity> logPrior(Data data) {
        return Optional.of(p -> normal(p.vector("beta"), 0, 10));
    }

    public LogDensity logDensity(Data data) {
        int n = data.integer("N");
        int predictors = data.integer("P");
        int[] y = data.integers("y", n, 0, 1);
        double[][] x = data.matrix("X", n, predictors);
        // By columns, the product X beta runs on vector instructions.
        double[][] columns = new double[predictors][n];
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < predictors; j++) {
                columns[j][i] = x[i][j];
            }
        }
        double[] logit = new double[n];
        return p -> {
            double[] beta = p.vector("beta");
            Arrays.fill(logit, 0);
            for (int j = 0; j < predictors; j++) {
                double[] column = columns[j];
                double coefficient = beta[j];
                for (int i = 0; i < n; i++) {
                    logit[i] += coefficient * column[i];
                }
            }
            double sum = normal(beta, 0, 10);
            for (int i = 0; i < n; i++) {
                sum += bernoulliLogit(y[i], logit[i]);
            }
            return sum;
        };
    }
}
