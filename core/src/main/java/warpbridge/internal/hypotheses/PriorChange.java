package warpbridge.internal.hypotheses;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Optional;
import org.apache.commons.math3.analysis.interpolation.SplineInterpolator;
import org.apache.commons.math3.analysis.polynomials.PolynomialFunction;
import warpbridge.internal.draws.Points;
import warpbridge.internal.neighbour.NotReached;
import warpbridge.internal.prior.Prior;
import warpbridge.internal.prior.PriorBlocks;
import warpbridge.internal.target.CoordinateMap;
import warpbridge.run.InputException;

/**
 * Another prior for one parameter, as the ratio of the new density to the old. The new one is cut to the parameter's range, and
 * scaled to integrate to 1 there.
 */
record PriorChange(Contrast parameter, Old old, PriorDensity density, double logMass) implements Serializable {

    /**
     * The fitted marginal prior of the parameter's free coordinate, as a cubic spline of its logarithm. It integrates to 1. An
     * improper one has a density of 1 where the parameter is 1, as a flat one and 1 / sigma both have.
     *
     * @param alone whether no other parameter's prior depends on it
     */
    record Old(double[] knots, PolynomialFunction[] pieces, double logMass, boolean alone) implements Serializable {
        /** Knots lie this many posterior deviations apart near the draws, and this share of their distance far from them. */
        private static final double STEP = 0.01;

        /** The same where each value is an integral over other parameters. Set by hand, to keep a table within the audit's bound. */
        private static final double HYPERPARAMETER_STEP = 0.08;

        static Old of(Contrast parameter, Prior prior, String place) {
            if (parameter.terms().size() != 1) {
                throw new InputException(
                        place,
                        parameter.label() + " is not one sampled parameter",
                        "Name one that the model gives a prior of its own, or change a datum with --vary.");
            }
            int j = parameter.coordinates()[0];
            PriorBlocks marginal = prior.blocks()
                    .marginal(j)
                    .orElseThrow(() -> new InputException(
                            place,
                            "the prior of " + parameter.label()
                                    + " is tied to other parameters, and cannot be replaced alone",
                            "Make its scale a datum of the model, and change that with --vary."));
            boolean alone = prior.blocks().around(new int[] {j}).length == 1;
            // A kink in a prior lies at zero, if anywhere.
            double[][] table = marginal.table(alone ? STEP : HYPERPARAMETER_STEP, parameter.coordinateAt(0));
            int[] finite = Points.where(table[0].length, i -> Double.isFinite(table[1][i]));
            double[] knots = Points.gather(table[0], finite);
            Old scaled = new Old(
                    knots,
                    new SplineInterpolator()
                            .interpolate(knots, Points.gather(table[1], finite))
                            .getPolynomials(),
                    marginal.mass().log(),
                    alone);
            double unit = Double.isFinite(parameter.coordinateAt(1)) ? parameter.coordinateAt(1) : 0;
            return Double.isFinite(scaled.logMass)
                    ? scaled
                    : new Old(knots, scaled.pieces, scaled.spline(unit) - parameter.logSlope(unit), scaled.alone);
        }

        double logDensity(double x) {
            return spline(x) - logMass;
        }

        /** Beyond the knots it goes on as a line. */
        private double spline(double x) {
            double within = Math.max(knots[0], Math.min(knots[knots.length - 1], x));
            int found = Arrays.binarySearch(knots, within);
            int k = Math.min(pieces.length - 1, found >= 0 ? found : -found - 2);
            return pieces[k].value(within - knots[k])
                    + (x == within
                            ? 0
                            : (x - within) * pieces[k].polynomialDerivative().value(within - knots[k]));
        }
    }

    static PriorChange of(Contrast parameter, Old old, PriorDensity density) {
        double mass = density.cumulative(parameter.limit(1)) - density.cumulative(parameter.limit(-1));
        if (!(mass > 1e-12)) {
            throw new NotReached("the new prior has next to no mass in the range of " + parameter.label());
        }
        for (double end : new double[] {old.knots[0], old.knots[old.knots.length - 1]}) {
            double value = parameter.valueAt(end);
            double beyond = density.cumulative(parameter.limit(value < parameter.median() ? -1 : 1))
                    - density.cumulative(value);
            // The knots end early where the old prior's support does. If it merely underflowed, it had fallen far by
            // then.
            boolean wall = Math.abs(end) < 15
                    || parameter.terms().get(0).map() == CoordinateMap.IDENTITY && Math.abs(end) < 1e5;
            if (wall && old.logDensity(end) > -30 && Math.abs(beyond) > 0.01 * mass) {
                throw new NotReached(
                        "the new prior has mass at values of " + parameter.label() + " where the fitted one has none");
            }
        }
        return new PriorChange(parameter, old, density, Math.log(mass));
    }

    int coordinate() {
        return parameter.coordinates()[0];
    }

    /** The new density of the free coordinate. */
    double logDensity(double x) {
        double value = density.logDensity(parameter.valueAt(x)) + parameter.logSlope(x) - logMass;
        return Double.isFinite(value) ? value : Double.NEGATIVE_INFINITY;
    }

    double logRatio(double x) {
        return logDensity(x) - old.logDensity(x);
    }

    /** The new prior's support, if it is less than the parameter's range. */
    Optional<Condition> support() {
        return Optional.of(Condition.within(parameter, density.limit(-1), density.limit(1)))
                .filter(range -> range.lower() > parameter.limit(-1) || range.upper() < parameter.limit(1));
    }
}
