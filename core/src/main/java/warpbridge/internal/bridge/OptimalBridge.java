package warpbridge.internal.bridge;

import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.exception.MathIllegalArgumentException;
import org.apache.commons.math3.exception.MathIllegalStateException;
import warpbridge.run.Bridge;

/**
 * A solution of the bridge identity (the paper's equation 2): the log c at which the mean of {@link #otherTerm}
 * over the second sample equals the mean of {@link #drawTerm} over the first.
 *
 * @param logSizeRatio the log of the first sample's effective size over the second's
 */
public record OptimalBridge(Bridge bridge, double logSizeRatio, double logC, boolean converged) {
    static OptimalBridge solve(Bridge bridge, double logSizeRatio, QuadratureRule draws, QuadratureRule other) {
        double drawsTotal = draws.total();
        double otherTotal = other.total();
        UnivariateFunction gap = logC -> {
            OptimalBridge point = new OptimalBridge(bridge, logSizeRatio, logC, false);
            return Math.log(other.sum(point::otherTerm) / otherTotal)
                    - Math.log(draws.sum(point::drawTerm) / drawsTotal);
        };
        try {
            double reach = LogRatioHistogram.REACH + 40;
            double logC = new BrentSolver(1e-15, 1e-14, 1e-15).solve(200, gap, -reach, reach, 0);
            // Values that were cut to the reach must lie far from the solution, or they would matter.
            return new OptimalBridge(bridge, logSizeRatio, logC, Math.abs(logC) < LogRatioHistogram.REACH - 60);
        } catch (MathIllegalArgumentException | MathIllegalStateException e) {
            return new OptimalBridge(bridge, logSizeRatio, 0, false);
        }
    }

    /** q2 alpha at a draw of the first density, whose log ratio is l. */
    public double drawTerm(double l) {
        return switch (bridge) {
            case OPTIMAL -> 1 / (1 + Math.exp(l - logC + logSizeRatio));
            case GEOMETRIC -> Math.exp((logC - l) / 2);
            case IMPORTANCE -> 1;
        };
    }

    /** q1 alpha / c at a draw of the second density. */
    public double otherTerm(double l) {
        return switch (bridge) {
            case OPTIMAL -> 1 / (Math.exp(logC - l) + Math.exp(logSizeRatio));
            case GEOMETRIC -> Math.exp((l - logC) / 2);
            case IMPORTANCE -> Math.exp(l - logC);
        };
    }
}
