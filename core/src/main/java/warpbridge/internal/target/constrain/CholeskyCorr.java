package warpbridge.internal.target.constrain;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The Cholesky factor of a correlation matrix, by partial correlations tanh(u), with Lebesgue measure on the elements
 * below the diagonal.
 */
public record CholeskyCorr(int order) implements Constraint {
    @Override
    public int size() {
        return order * order;
    }

    @Override
    public int[] elements() {
        return IntStream.range(0, size())
                .filter(element -> element % order < element / order)
                .toArray();
    }

    @Override
    public void toNatural(MappedPoint point, int from, int at) {
        int next = from;
        for (int i = 0; i < order; i++) {
            int row = at + i * order;
            double rest = 1;
            for (int j = 0; j < i; j++) {
                double u = point.free[next++];
                double small = Math.exp(-Math.abs(u));
                double sech = 2 * small / (1 + small * small);
                point.natural[row + j] = Math.copySign(rest * (1 - small * small) / (1 + small * small), u);
                point.logJacobian += Math.log(rest * sech * sech);
                rest *= sech;
            }
            point.natural[row + i] = rest;
            Arrays.fill(point.natural, row + i + 1, row + order, 0);
            point.remote |= rest * rest < PositiveDefinite.REMOTE_PIVOT;
        }
    }

    @Override
    public void toFree(MappedPoint point, int from, int at) {
        CholeskyCov.requireLower(point.natural, at, order, order);
        for (int i = 0; i < order; i++) {
            int row = at + i * order;
            double later = Rounding.positive(point, row + i);
            for (int j = i - 1; j >= 0; j--) {
                double value = point.natural[row + j];
                double length = Math.sqrt(later * later + value * value);
                point.free[from + i * (i - 1) / 2 + j] =
                        Math.copySign(Math.log((Math.abs(value) + length) / later), value);
                later = length;
            }
            Rounding.requireOne(later, at, "a row with a length");
        }
    }
}
