package warpbridge.internal.target.constrain;

/** Elements that are free as they are. */
public record Unbounded(int size) implements Constraint {
    /** Models often take the exponential of such an element, whose square overflows a little beyond this. */
    public static final double REMOTE = 300;

    @Override
    public void toNatural(MappedPoint point, int from, int at) {
        for (int i = 0; i < size; i++) {
            point.natural[at + i] = point.free[from + i];
            point.remote |= Math.abs(point.free[from + i]) > REMOTE;
        }
    }

    @Override
    public void toFree(MappedPoint point, int from, int at) {
        System.arraycopy(point.natural, at, point.free, from, size);
    }

    @Override
    public void freeGradient(MappedPoint point, int from, int at, double[] slopes, double[] gradient) {
        System.arraycopy(slopes, at, gradient, from, size);
    }

    @Override
    public boolean usual() {
        return true;
    }
}
