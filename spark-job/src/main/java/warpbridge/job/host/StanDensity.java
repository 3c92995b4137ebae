package warpbridge.job.host;

import java.util.Arrays;
import warpbridge.internal.target.Density;
import warpbridge.internal.target.declare.Space;
import warpbridge.run.InputException;

/**
 * Stan's log density on its own unconstrained scale. As in Stan's samplers, a point that the model rejects has density
 * zero. A mistake in the program, or the rejection of a whole block, is a fault.
 */
record StanDensity(BridgeStan.Source source, StanLayout layout, int dimension) implements Density {
    private static final int WHOLE_BLOCK = 32;
    /** Beyond this, a logit rounds onto its bound. */
    private static final double REMOTE = 30;

    @Override
    public double[] at(double[] rows, int count, boolean lenient) {
        BridgeStan stan = source.open();
        double radial = radial();
        double[] values = new double[count];
        double[] point = new double[dimension];
        int rejected = 0;
        for (int i = 0; i < count; i++) {
            System.arraycopy(rows, i * dimension, point, 0, dimension);
            try {
                values[i] = stan.logDensity(point, true) + radial;
            } catch (BridgeStan.Rejection e) {
                boolean all = ++rejected == count && count >= WHOLE_BLOCK;
                if (!lenient && (all || e.isMistake())) {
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

    @Override
    public boolean hasGradient() {
        return source.open().hasGradient();
    }

    @Override
    public double[] withGradient(double[] rows, int count) {
        BridgeStan stan = source.open();
        double radial = radial();
        double[] values = new double[count * (dimension + 1)];
        double[] point = new double[dimension];
        double[] slopes = new double[dimension];
        for (int i = 0; i < count; i++) {
            int at = i * (dimension + 1);
            System.arraycopy(rows, i * dimension, point, 0, dimension);
            try {
                values[at] = stan.logDensityAndGradient(point, slopes) + radial;
                System.arraycopy(slopes, 0, values, at + 1, dimension);
            } catch (BridgeStan.Rejection e) {
                Arrays.fill(values, at, at + dimension + 1, Double.NaN);
            }
        }
        return values;
    }

    /** Stan gives a unit vector's radius the density exp(-r^2 / 2), and here the radius is always 1. */
    private double radial() {
        return 0.5 * layout.spheres();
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
