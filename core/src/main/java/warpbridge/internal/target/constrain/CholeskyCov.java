package warpbridge.internal.target.constrain;

import java.util.stream.IntStream;

/** A lower trapezoidal matrix with a positive diagonal, with Lebesgue measure on those elements. */
public record CholeskyCov(int rows, int columns) implements Constraint {
    @Override
    public int size() {
        return rows * columns;
    }

    @Override
    public int[] elements() {
        return IntStream.range(0, size())
                .filter(element -> element % columns <= element / columns)
                .toArray();
    }

    @Override
    public void toNatural(MappedPoint point, int from, int at) {
        int next = from;
        for (int i = 0; i < rows; i++) {
            for (int j = 0; j < columns; j++) {
                double u = j > i ? 0 : point.free[next++];
                point.natural[at + i * columns + j] = j == i ? point.exp(u) : u;
            }
        }
    }

    @Override
    public void toFree(MappedPoint point, int from, int at) {
        requireLower(point.natural, at, rows, columns);
        int next = from;
        for (int i = 0; i < rows; i++) {
            for (int j = 0; j <= i && j < columns; j++) {
                int column = at + i * columns + j;
                point.free[next++] = j == i ? Math.log(Rounding.positive(point, column)) : point.natural[column];
            }
        }
    }

    static void requireLower(double[] values, int at, int rows, int columns) {
        for (int i = 0; i < rows; i++) {
            for (int j = i + 1; j < columns; j++) {
                int column = at + i * columns + j;
                if (Math.abs(values[column]) > Rounding.GAP) {
                    throw new OutsideSupportException(
                            column, false, "is " + values[column] + ", but a Cholesky factor is 0 above its diagonal");
                }
            }
        }
    }
}
