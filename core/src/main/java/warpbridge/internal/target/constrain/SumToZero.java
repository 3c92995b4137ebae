package warpbridge.internal.target.constrain;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A vector that sums to zero, or a matrix whose rows and columns do. The map is an isometry and has no Jacobian: as in
 * Stan, the measure is volume within the subspace.
 *
 * @param matrix false for a vector, which has one row
 */
public record SumToZero(int rows, int columns, boolean matrix) implements Constraint {
    @Override
    public int size() {
        return rows * columns;
    }

    @Override
    public int[] elements() {
        return IntStream.range(firstRow() * columns, size())
                .filter(element -> element % columns > 0)
                .toArray();
    }

    @Override
    public void toNatural(MappedPoint point, int from, int at) {
        for (int row = firstRow(); row < rows; row++) {
            int start = at + row * columns;
            System.arraycopy(
                    point.free, from + (row - firstRow()) * (columns - 1), point.natural, start + 1, columns - 1);
            Helmert.expand(point.natural, start, 1, columns);
        }
        for (int column = 0; matrix && column < columns; column++) {
            Helmert.expand(point.natural, at + column, columns, rows);
        }
    }

    @Override
    public void toFree(MappedPoint point, int from, int at) {
        double[] work = Arrays.copyOfRange(point.natural, at, at + size());
        for (int row = 0; row < rows; row++) {
            requireZero(point.natural, at, row * columns, 1, columns);
        }
        for (int column = 0; matrix && column < columns; column++) {
            requireZero(point.natural, at, column, columns, rows);
            Helmert.contract(work, column, columns, rows);
        }
        for (int row = firstRow(); row < rows; row++) {
            Helmert.contract(work, row * columns, 1, columns);
            System.arraycopy(
                    work, row * columns + 1, point.free, from + (row - firstRow()) * (columns - 1), columns - 1);
        }
    }

    @Override
    public boolean usual() {
        return true;
    }

    private int firstRow() {
        return matrix ? 1 : 0;
    }

    private static void requireZero(double[] values, int at, int first, int stride, int length) {
        double sum = 0;
        double scale = 0;
        for (int k = 0; k < length; k++) {
            sum += values[at + first + k * stride];
            scale += Math.abs(values[at + first + k * stride]);
        }
        if (Math.abs(sum) > Rounding.SUM * scale + Rounding.GAP) {
            throw new OutsideSupportException(at, true, "has a sum of " + sum + ", not 0");
        }
    }
}
