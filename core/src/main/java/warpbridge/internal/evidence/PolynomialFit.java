package warpbridge.internal.evidence;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;

/**
 * A least squares fit that knows where it extrapolates.
 *
 * @param variance of its residuals on held-out rows
 * @param probes polynomials whose mean square at a point estimates its leverage, h = x' (X'X)^-1 x
 * @param meanLeverage over the rows that were fitted: terms / rows
 */
record PolynomialFit(Polynomial polynomial, double variance, List<Polynomial> probes, double meanLeverage)
        implements Serializable {
    /** With six, the root of a leverage is underestimated by half at 4% of the points. */
    static final int PROBES = 6;

    /** A leverage under this many times the mean is ordinary. */
    private static final double ORDINARY = 4;

    /** Beyond that, a prediction is lowered by this many of its standard errors. Residuals in the tails are several times the average. */
    private static final double CAUTION = 5;

    /** Predictions that seldom lie much above the truth. One that does makes a huge term, while one below loses at most its own draw. */
    double[] cautious(double[][] variables) {
        double[][] values = Polynomial.values(
                Stream.concat(Stream.of(polynomial), probes.stream()).toList(), variables);
        double[] predictions = values[0];
        double ordinary = Math.sqrt(ORDINARY * meanLeverage);
        for (int i = 0; i < predictions.length; i++) {
            double squares = 0;
            for (int k = 1; k < values.length; k++) {
                squares += values[k][i] * values[k][i];
            }
            predictions[i] -= CAUTION * Math.sqrt(variance) * Math.max(0, Math.sqrt(squares / PROBES) - ordinary);
        }
        return predictions;
    }
}
