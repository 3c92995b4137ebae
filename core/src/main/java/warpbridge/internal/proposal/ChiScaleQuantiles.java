package warpbridge.internal.proposal;

import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.special.Gamma;
import warpbridge.model.ArrayFunctions;

/**
 * The factor sqrt(nu / chi-square) that makes a normal point a t point, as a smooth function of one normal score. A
 * quasi-random point needs such a quantile function, where a rejection sampler will not do. The table holds the log of
 * a gamma quantile and its slope; cubic interpolation is good to 1e-9.
 */
final class ChiScaleQuantiles {
    /** The table covers normal scores up to this, past which a tail is below 1e-17, in steps of 1/32. */
    private static final double REACH = 8.5;

    private static final int STEPS = 544;
    private static final double STEP = 2 * REACH / STEPS;

    private final double shape;
    private final double[] values = new double[STEPS + 1];
    private final double[] slopes = new double[STEPS + 1];

    ChiScaleQuantiles(double degrees) {
        shape = degrees / 2;
        solve(STEPS / 2, Math.log(shape));
        for (int i = STEPS / 2 + 1; i <= STEPS; i++) {
            solve(i, values[i - 1] + STEP * slopes[i - 1]);
        }
        for (int i = STEPS / 2 - 1; i >= 0; i--) {
            solve(i, values[i + 1] - STEP * slopes[i + 1]);
        }
    }

    /** Newton's method on the log of the nearer tail's probability. */
    private void solve(int node, double guess) {
        double score = node * STEP - REACH;
        double wanted = Math.log(Erf.erfc(Math.abs(score) / Math.sqrt(2)) / 2);
        double logGamma = Gamma.logGamma(shape);
        double v = guess;
        for (int iteration = 0; iteration < 50; iteration++) {
            double x = Math.exp(v);
            double tail = score < 0 ? Gamma.regularizedGammaP(shape, x) : Gamma.regularizedGammaQ(shape, x);
            double step = (Math.log(tail) - wanted) * tail / Math.exp(shape * v - x - logGamma);
            v += score < 0 ? -step : step;
            if (Math.abs(step) < 1e-8) {
                break;
            }
        }
        values[node] = v;
        slopes[node] = Math.exp(-score * score / 2 - shape * v + Math.exp(v) + logGamma) / Math.sqrt(2 * Math.PI);
    }

    double[] factors(double[] scores) {
        double logRoot = Math.log(shape) / 2;
        double[] factors = new double[scores.length];
        for (int i = 0; i < scores.length; i++) {
            double place = (scores[i] + REACH) / STEP;
            int node = Math.max(0, Math.min(STEPS - 1, (int) place));
            double t = place - node;
            double rise = values[node + 1] - values[node];
            double left = STEP * slopes[node] - rise;
            double right = STEP * slopes[node + 1] - rise;
            factors[i] = logRoot - 0.5 * (values[node] + t * (rise + (1 - t) * ((1 - t) * left - t * right)));
        }
        return ArrayFunctions.exp(factors);
    }
}
