package warpbridge.internal.target.constrain;

/**
 * Simplexes by the isometric log ratio, with Lebesgue measure on all elements but one. The columns of a matrix with
 * {@code length} rows and {@code count} columns are each a simplex.
 */
public record Simplex(int length, int count) implements Constraint {
    @Override
    public int size() {
        return length * count;
    }

    @Override
    public int[] elements() {
        return Constraint.range(count, size());
    }

    @Override
    public void toNatural(MappedPoint point, int from, int at) {
        double[] x = point.natural;
        int end = at + size();
        System.arraycopy(point.free, from, x, at + count, size() - count);
        for (int first = at; first < at + count; first++) {
            Helmert.expand(x, first, count, length);
            double highest = 0;
            for (int i = first; i < end; i += count) {
                highest = Math.max(highest, x[i]);
            }
            double sum = 0;
            for (int i = first; i < end; i += count) {
                x[i] = point.exp(x[i] - highest);
                sum += x[i];
            }
            for (int i = first; i < end; i += count) {
                x[i] /= sum;
            }
            point.logJacobian += 0.5 * Math.log(length) - length * Math.log(sum);
        }
    }

    @Override
    public void toFree(MappedPoint point, int from, int at) {
        double[] x = point.natural;
        double[] logs = new double[length];
        for (int column = 0; column < count; column++) {
            double sum = 0;
            for (int k = 0; k < length; k++) {
                sum += x[at + column + k * count];
            }
            Rounding.requireOne(sum, at, "a sum");
            for (int k = 0; k < length; k++) {
                logs[k] = Math.log(Rounding.positive(point, at + column + k * count));
            }
            Helmert.contract(logs, 0, 1, length);
            for (int k = 1; k < length; k++) {
                point.free[from + column + (k - 1) * count] = logs[k];
            }
        }
    }
}
