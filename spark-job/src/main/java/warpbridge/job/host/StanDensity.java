package warpbridge.job.host;

import java.util.Arrays;
import warpbridge.internal.draws.Points;
import warpbridge.internal.target.Density;
import warpbridge.internal.target.Evaluations;
import warpbridge.internal.target.Fault;
import warpbridge.internal.target.declare.Space;
import warpbridge.model.Data;

/**
 * Stan's log density on its own unconstrained scale. As in Stan's samplers, a point that the model rejects has density
 * zero. A mistake in the program is a fault.
 *
 * @param radial Stan gives a unit vector's radius the density exp(-r^2 / 2), and here the radius is always 1
 */
record StanDensity(BridgeStan.Source source, double radial) implements Density {
    /** Beyond this, a logit rounds onto its bound. */
    private static final double REMOTE = 30;

    private static final String REMEDY = "Correct the model or the data.";

    @Override
    public Evaluations evaluate(double[][] points, boolean withGradient) {
        BridgeStan stan = source.open();
        Evaluations found = Evaluations.zeros(points[0].length, withGradient ? points.length : 0);
        double[][] rows = Points.transposed(points);
        double[] slopes = new double[found.gradient().length];
        for (int i = 0; i < rows.length; i++) {
            try {
                found.logDensity()[i] = radial
                        + (withGradient ? stan.logDensityAndGradient(rows[i], slopes) : stan.logDensity(rows[i], true));
                Space.scatter(slopes, found.gradient(), i);
                if (found.outcome(i) == Evaluations.Outcome.FAULT) {
                    found.faults()
                            .put(i, new Fault(source.place(), "the log density is " + found.logDensity()[i], REMEDY));
                    found.logDensity()[i] = Arrays.stream(rows[i]).allMatch(u -> Math.abs(u) < REMOTE)
                            ? Double.NaN
                            : Double.NEGATIVE_INFINITY;
                }
            } catch (BridgeStan.Rejection e) {
                found.faults()
                        .put(
                                i,
                                new Fault(
                                        source.place(), "Stan stopped with an error (" + e.getMessage() + ")", REMEDY));
                // The value alone will show whether it was the gradient that was rejected.
                found.logDensity()[i] = e.isMistake() || withGradient ? Double.NaN : Double.NEGATIVE_INFINITY;
            }
        }
        return found;
    }

    @Override
    public boolean hasGradient() {
        return source.open().hasGradient();
    }

    @Override
    public Density withData(Data changes) {
        return new StanDensity(source.withData(changes), radial);
    }
}
