package warpbridge.internal.target.constrain;

import java.util.Arrays;
import warpbridge.model.Functions;

/**
 * An angle in radians, as centre + pi tanh(u). The circle is cut opposite the centre. Mass at the cut is not lost, but
 * falls into two far tails, which a mixture fits less well than one mode.
 *
 * @param lower where the turn starts in which the model gets its values
 */
public record Angle(double lower, double centre) implements Constraint {
    private static final double TURN = 2 * Math.PI;
    private static final double ALMOST_ONE = 1 - Rounding.GAP;

    public static Angle from(double lower) {
        return new Angle(lower, lower + Math.PI);
    }

    @Override
    public int size() {
        return 1;
    }

    @Override
    public void toNatural(MappedPoint point, int from, int at) {
        double u = point.free[from];
        double rest = restOfHalfTurn(point, Math.abs(u));
        point.natural[at] = lower + wrap(centre + Math.copySign(Math.PI - rest, u) - lower);
        point.remote |= Math.abs(u) > MappedPoint.REMOTE_LOG / 2;
    }

    @Override
    public void toFree(MappedPoint point, int from, int at) {
        point.free[from] = stretch(wrap(point.natural[at] - centre + Math.PI) - Math.PI);
    }

    @Override
    public boolean hasCut() {
        return true;
    }

    /** Cuts in the middle of the widest arc that holds no draw. */
    @Override
    public Constraint centredOn(double[][] columns, int at) {
        double[] sorted = Arrays.stream(columns[at]).map(Angle::wrap).sorted().toArray();
        double widest = 0;
        double cut = 0;
        for (int i = 0; i < sorted.length; i++) {
            double arc = (i + 1 < sorted.length ? sorted[i + 1] : sorted[0] + TURN) - sorted[i];
            if (arc > widest) {
                widest = arc;
                cut = sorted[i] + arc / 2;
            }
        }
        return new Angle(lower, cut + Math.PI);
    }

    /** pi - pi tanh(r), which stays accurate near the cut. Adds the log of the slope to the Jacobian. */
    static double restOfHalfTurn(MappedPoint point, double radius) {
        double small = Math.exp(-2 * radius);
        point.logJacobian += Math.log(4 * Math.PI / ((1 + small) * (1 + small))) - 2 * radius;
        return TURN * small / (1 + small);
    }

    /** The inverse of pi tanh(u), which is kept finite at the cut itself. */
    static double stretch(double angle) {
        double fraction = Math.min(Math.abs(angle) / Math.PI, ALMOST_ONE);
        return Math.copySign(0.5 * Functions.log1p(2 * fraction / (1 - fraction)), angle);
    }

    private static double wrap(double angle) {
        return angle - TURN * Math.floor(angle / TURN);
    }
}
