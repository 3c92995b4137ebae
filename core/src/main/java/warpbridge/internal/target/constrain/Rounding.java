package warpbridge.internal.target.constrain;

import java.math.BigDecimal;
import java.math.MathContext;

/** What a sampler's file can have done to a value, and where such a value is put back. */
public final class Rounding {
    /** How far a sum or a norm may miss: BUGS keeps four digits of each term. */
    public static final double SUM = 2e-3;
    /** How far inside a value is moved, relative to its bound: within the last of Stan's usual six digits. */
    static final double GAP = 1e-7;

    /** The relative rounding of a value saved with six digits, as CmdStan long did. */
    private static final double SIX_DIGITS = 1e-5;

    private static final double NEAR_ZERO = 1e-8;

    private Rounding() {}

    /**
     * The distance of an element from a bound, which is made positive if the element was rounded onto or over it.
     *
     * @param side 1 for a lower bound, -1 for an upper one
     * @param room the distance to the other bound
     * @param exact false if the bound is itself computed from rounded values
     */
    static double distance(MappedPoint point, int column, double bound, int side, double room, boolean exact) {
        double value = point.natural[column];
        double distance = side * (value - bound);
        if (distance > 0) {
            return distance;
        }
        double slack = Math.max(SIX_DIGITS * Math.abs(bound), exact ? NEAR_ZERO : SIX_DIGITS);
        if (!(-distance <= slack || roundsTo(bound, 4, value) || roundsTo(bound, 5, value))) {
            throw new OutsideSupportException(
                    column,
                    false,
                    "is " + value + (side > 0 ? ", below its lower" : ", above its upper") + " bound " + bound);
        }
        double gap = Math.min(GAP * (bound == 0 ? Math.min(1, room) : Math.abs(bound)), room / 4);
        point.natural[column] = bound + side * gap;
        point.moved++;
        return gap;
    }

    /** The distance of an element from a lower bound of zero. */
    static double positive(MappedPoint point, int column) {
        return distance(point, column, 0, 1, Double.POSITIVE_INFINITY, true);
    }

    /** Checks that a sum or a norm is 1, up to rounding. */
    static void requireOne(double value, int column, String what) {
        if (!(Math.abs(value - 1) <= SUM)) {
            throw new OutsideSupportException(column, true, "has " + what + " of " + value + ", not 1");
        }
    }

    private static boolean roundsTo(double bound, int digits, double value) {
        return Double.isFinite(bound)
                && BigDecimal.valueOf(bound).round(new MathContext(digits)).doubleValue() == value;
    }
}
