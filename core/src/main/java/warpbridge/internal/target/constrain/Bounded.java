package warpbridge.internal.target.constrain;

import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/** Elements between bounds, by a log or a logit. An infinite bound is no bound. */
public record Bounded(int size, Expression lower, Expression upper) implements Constraint {
    private static final double INFINITY = Double.POSITIVE_INFINITY;

    @Override
    public void toNatural(MappedPoint point, int from, int at) {
        for (int i = 0; i < size; i++) {
            double low = lower.at(point.natural, i);
            double high = upper.at(point.natural, i);
            double u = point.free[from + i];
            double value;
            if (high == INFINITY) {
                value = low == -INFINITY ? u : low + point.exp(u);
            } else if (low == -INFINITY) {
                value = high - point.exp(u);
            } else {
                double odds = point.exp(-Math.abs(u));
                double gap = (high - low) * (odds / (1 + odds));
                value = u < 0 ? low + gap : high - gap;
                point.logJacobian += Math.log((high - low) / ((1 + odds) * (1 + odds)));
            }
            point.natural[at + i] = value;
            point.lost |= !(low < value && value < high);
        }
    }

    @Override
    public void toFree(MappedPoint point, int from, int at) {
        for (int i = 0; i < size; i++) {
            double low = lower.at(point.natural, i);
            double high = upper.at(point.natural, i);
            if (!(low < high)) {
                throw new OutsideSupportException(
                        at + i, false, "has no room between its bounds " + low + " and " + high);
            }
            double u = low == -INFINITY && high == INFINITY ? point.natural[at + i] : 0;
            if (high != INFINITY) {
                Rounding.distance(point, at + i, high, -1, high - low, upper.constant());
            }
            if (low != -INFINITY) {
                u += Math.log(Rounding.distance(point, at + i, low, 1, high - low, lower.constant()));
            }
            if (high != INFINITY) {
                double log = Math.log(high - point.natural[at + i]);
                u = low == -INFINITY ? log : u - log;
            }
            point.free[from + i] = u;
        }
    }

    @Override
    public IntStream inputs() {
        return IntStream.concat(lower.inputs(), upper.inputs());
    }

    @Override
    public void freeGradient(MappedPoint point, int from, int at, double[] slopes, double[] gradient) {
        for (int i = 0; i < size; i++) {
            double low = lower.at(point.natural, i);
            double high = upper.at(point.natural, i);
            double u = point.free[from + i];
            if (low == -INFINITY && high == INFINITY) {
                gradient[from + i] = slopes[at + i];
            } else if (low == -INFINITY || high == INFINITY) {
                gradient[from + i] = slopes[at + i] * (high == INFINITY ? 1 : -1) * Math.exp(u) + 1;
            } else {
                double odds = Math.exp(-Math.abs(u));
                gradient[from + i] =
                        slopes[at + i] * (high - low) * odds / ((1 + odds) * (1 + odds)) - Math.tanh(u / 2);
            }
        }
    }

    @Override
    public boolean usual() {
        return true;
    }

    /** A bound below this leaves ten digits of a parameter whose spread is as small as 0.01, and is not worth a scan. */
    private static final double LARGE = 1e4;

    /** From this many ranges of the draws away, a log or a logit resolves only a millionth of that range. */
    private static final double DISTANT = 1e10;

    @Override
    public boolean hasCut() {
        return lower.constant()
                && upper.constant()
                && IntStream.range(0, size)
                        .mapToDouble(
                                i -> Math.max(Math.abs(finite(lower.at(null, i))), Math.abs(finite(upper.at(null, i)))))
                        .anyMatch(bound -> bound >= LARGE);
    }

    /** Drops the bounds of an element whose draws are so far from both that its free coordinate would lose their digits. */
    @Override
    public Constraint centredOn(double[][] columns, int at) {
        if (!hasCut()) {
            return this;
        }
        double[] low = new double[size];
        double[] high = new double[size];
        for (int i = 0; i < size; i++) {
            double least = StatUtils.min(columns[at + i]);
            double most = StatUtils.max(columns[at + i]);
            boolean distant = Math.min(least - lower.at(null, i), upper.at(null, i) - most) > DISTANT * (most - least);
            low[i] = distant ? -INFINITY : lower.at(null, i);
            high[i] = distant ? INFINITY : upper.at(null, i);
        }
        return new Bounded(size, new Expression.Constant(low, false), new Expression.Constant(high, false));
    }

    private static double finite(double bound) {
        return Double.isFinite(bound) ? bound : 0;
    }
}
