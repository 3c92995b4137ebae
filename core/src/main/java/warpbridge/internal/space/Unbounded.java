package warpbridge.internal.space;

/** Elements that are free as they are. */
record Unbounded(int size) implements Constraint {
    @Override
    public int[] elements() {
        return Constraint.range(0, size);
    }

    @Override
    public void toNatural(Cursor point, int from, int at) {
        System.arraycopy(point.free, from, point.natural, at, size);
    }

    @Override
    public void toFree(Cursor point, int from, int at) {
        System.arraycopy(point.natural, at, point.free, from, size);
    }

    @Override
    public boolean usual() {
        return true;
    }
}
