package warpbridge.internal.proposal;

import java.io.Serializable;

/** A function of one standardised coordinate u. Products of these are the terms of a conditional's regressions. */
public record Factor(int coordinate, Kind kind, double parameter) implements Serializable {
    public enum Kind {
        /** u itself. */
        LINEAR,
        /** u / sqrt(1 + (u / a)^2): it levels off at the parameter a, so a polynomial in it stays tame where no draw lies. */
        BOUNDED,
        /** The same at 6, of (exp(a u) - 1) / a. For a log scale that is the scale itself, which settles as it nears zero. */
        BOX_COX,
        /** exp(a u): a power of a scale parameter, whose free coordinate is its logarithm. */
        POWER,
        /** 1 / (exp(-a u) + exp(-2 |a|)): the same power among most draws, which settles beyond two deviations. */
        SETTLING_POWER,
        /** exp(-(u - a)^2): with several centres a, a smooth curve of any shape. */
        BUMP
    }

    /** Powers are cut at exp(+-this), so that a product of a few cannot overflow. */
    private static final double LARGEST_EXPONENT = 100;

    /** Where a bounded factor levels off, in deviations. */
    public static final double BOUND = 6;

    /** Powers are positive, so they may make up a precision. */
    public boolean isPower() {
        return kind == Kind.POWER || kind == Kind.SETTLING_POWER;
    }

    double[] at(double[] u) {
        if (kind == Kind.LINEAR) {
            return u;
        }
        double[] out = new double[u.length];
        for (int i = 0; i < u.length; i++) {
            out[i] = switch (kind) {
                case BOUNDED -> levelled(u[i], parameter);
                case BOX_COX -> levelled(Math.expm1(Math.min(LARGEST_EXPONENT, parameter * u[i])) / parameter, BOUND);
                case POWER -> Math.exp(Math.max(-LARGEST_EXPONENT, Math.min(LARGEST_EXPONENT, parameter * u[i])));
                case SETTLING_POWER -> 1 / (Math.exp(-parameter * u[i]) + Math.exp(-2 * Math.abs(parameter)));
                default -> Math.exp(-(u[i] - parameter) * (u[i] - parameter));
            };
        }
        return out;
    }

    private static double levelled(double value, double bound) {
        return value / Math.sqrt(1 + value * value / (bound * bound));
    }

    /** The derivative at u, where the factor has this value. */
    double slope(double u, double value) {
        return switch (kind) {
            case LINEAR -> 1;
            case BOUNDED -> u == 0 ? 1 : value / u * value / u * value / u;
            case BOX_COX -> {
                double share = Math.max(0, 1 - value * value / (BOUND * BOUND));
                yield share * Math.sqrt(share) * Math.exp(Math.min(LARGEST_EXPONENT, parameter * u));
            }
            case POWER -> parameter * value;
            case SETTLING_POWER -> parameter * value * (1 - value * Math.exp(-2 * Math.abs(parameter)));
            case BUMP -> -2 * (u - parameter) * value;
        };
    }
}
