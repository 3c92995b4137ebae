package warpbridge.internal.target.constrain;

/** Elements that are free as they are. */
public record Unbounded(int size) implements Constraint {

    @Override
    public void toNatural(MappedPoint point, int from, int at) {
        System.arraycopy(point.free, from, point.natural, at, size);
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
