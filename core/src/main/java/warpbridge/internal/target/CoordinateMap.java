package warpbridge.internal.target;

import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The rising functions by which samplers take a free coordinate to a parameter's range, up to a shift and a factor. */
public enum CoordinateMap {
    IDENTITY(Double.POSITIVE_INFINITY),
    EXP(20),
    NEGATIVE_EXP(20),
    LOGISTIC(20),
    TANH(10);

    /** Where a map is probed, about a coordinate's own value. Three differences tell the maps apart. */
    public static final double[] PROBES = {0, -0.7, 0.6, 1.3};

    private final double reach;

    CoordinateMap(double reach) {
        this.reach = reach;
    }

    /** The map of which these values, at the {@link #PROBES} about x, are a linear function. */
    public static Optional<CoordinateMap> of(double x, double[] values) {
        return Stream.of(values())
                .filter(map -> IntStream.of(2, 3)
                        .allMatch(k -> Math.abs(map.factor(x, values, k) / map.factor(x, values, 1) - 1) < 1e-6))
                .findFirst();
    }

    /** The factor that takes this map to the values, from the first probe and another. */
    public double factor(double x, double[] values, int probe) {
        return (values[probe] - values[0]) / (at(x + PROBES[probe]) - at(x));
    }

    /** How far from zero a coordinate can go while its parameter keeps seven digits of its distance from a bound. */
    public double reach() {
        return reach;
    }

    public double at(double x) {
        return switch (this) {
            case IDENTITY -> x;
            case EXP -> Math.exp(x);
            case NEGATIVE_EXP -> -Math.exp(-x);
            case LOGISTIC -> 1 / (1 + Math.exp(-x));
            case TANH -> Math.tanh(x);
        };
    }

    /** NaN outside the map's range, and infinite at its ends. */
    public double inverse(double y) {
        return switch (this) {
            case IDENTITY -> y;
            case EXP -> Math.log(y);
            case NEGATIVE_EXP -> -Math.log(-y);
            case LOGISTIC -> Math.log(y / (1 - y));
            case TANH -> Math.log((1 + y) / (1 - y)) / 2;
        };
    }

    public double logSlope(double x) {
        return switch (this) {
            case IDENTITY -> 0;
            case EXP -> x;
            case NEGATIVE_EXP -> -x;
            case LOGISTIC -> -Math.abs(x) - 2 * Math.log1p(Math.exp(-Math.abs(x)));
            case TANH -> Math.log(4) + LOGISTIC.logSlope(2 * x);
        };
    }

    /** The derivative of {@link #logSlope}. */
    public double logSlopeRate(double x) {
        return switch (this) {
            case IDENTITY -> 0;
            case EXP -> 1;
            case NEGATIVE_EXP -> -1;
            case LOGISTIC -> -Math.tanh(x / 2);
            case TANH -> -2 * Math.tanh(x);
        };
    }
}
