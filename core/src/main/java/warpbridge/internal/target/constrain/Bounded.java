package warpbridge.internal.target.constrain;

import java.util.stream.IntStream;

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
}
