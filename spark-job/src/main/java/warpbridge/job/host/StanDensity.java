package warpbridge.job.host;

import java.util.Arrays;
import java.util.regex.Pattern;
import warpbridge.internal.target.Density;
import warpbridge.internal.target.declare.Space;
import warpbridge.run.InputException;

/**
 * Stan's log density on its own unconstrained scale. As in Stan's samplers, a point that the model rejects has density
 * zero. A mistake in the program, or the rejection of a whole block, is a fault.
 */
record StanDensity(BridgeStan.Source source, StanLayout layout, int dimension) implements Density {
    /** Stan's words for what is not a domain error. The C interface does not give an exception's type. */
    private static final Pattern MISTAKE =
            Pattern.compile("out of range|must match in size|has (size|dimension) =|bad_alloc|unknown exception");

    private static final int WHOLE_BLOCK = 32;
    /** Beyond this, a logit rounds onto its bound. */
    private static final double REMOTE = 30;

    @Override
    public double[] at(double[] rows, int count, boolean lenient) {
        BridgeStan stan = source.open();
        // Stan gives a unit vector's radius the density exp(-r^2 / 2), and here the radius is always 1.
        double radial = 0.5 * layout.spheres();
        double[] values = new double[count];
        double[] point = new double[dimension];
        int rejected = 0;
        for (int i = 0; i < count; i++) {
            System.arraycopy(rows, i * dimension, point, 0, dimension);
            try {
                values[i] = stan.logDensity(point, true) + radial;
            } catch (BridgeStan.Rejection e) {
                boolean all = ++rejected == count && count >= WHOLE_BLOCK;
                if (!lenient && (all || MISTAKE.matcher(e.getMessage()).find())) {
                    throw fault(stan, point, "Stan stopped with an error (" + e.getMessage() + ")");
                }
                values[i] = lenient ? Double.NaN : Double.NEGATIVE_INFINITY;
            }
            if (!lenient && !(values[i] < Double.POSITIVE_INFINITY)) {
                if (Arrays.stream(point).allMatch(u -> Math.abs(u) < REMOTE)) {
                    throw fault(stan, point, "the log density is " + values[i]);
                }
                values[i] = Double.NEGATIVE_INFINITY;
            }
        }
        return values;
    }

    private InputException fault(BridgeStan stan, double[] point, String cause) {
        String where;
        try {
            where = ", at " + Space.describe(layout.variables(), layout.fromStan(stan.constrain(point)), 0);
        } catch (BridgeStan.Rejection e) {
            where = "";
        }
        return new InputException(source.place(), cause + where, "Correct the model or the data.");
    }
}
