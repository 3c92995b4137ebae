package warpbridge.internal.target.constrain;

/** An increasing vector, by the logs of its steps. */
public record Ordered(int size, boolean positive) implements Constraint {
    @Override
    public void toNatural(MappedPoint point, int from, int at) {
        double last = 0;
        for (int i = 0; i < size; i++) {
            double value = point.free[from + i];
            if (i > 0 || positive) {
                value = last + point.exp(value);
                point.lost |= value == last;
            }
            point.natural[at + i] = value;
            last = value;
        }
    }

    @Override
    public void toFree(MappedPoint point, int from, int at) {
        if (size > 0) {
            point.free[from] = positive ? Math.log(Rounding.positive(point, at)) : point.natural[at];
        }
        for (int i = 1; i < size; i++) {
            double last = point.natural[at + i - 1];
            try {
                point.free[from + i] =
                        Math.log(Rounding.distance(point, at + i, last, 1, Double.POSITIVE_INFINITY, true));
            } catch (OutsideSupportException e) {
                throw new OutsideSupportException(
                        at + i, false, "is " + point.natural[at + i] + ", below the " + last + " before it");
            }
        }
    }

    @Override
    public boolean usual() {
        return true;
    }
}
