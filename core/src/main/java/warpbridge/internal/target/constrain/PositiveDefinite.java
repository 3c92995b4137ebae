package warpbridge.internal.target.constrain;

import warpbridge.model.Functions;

/**
 * A covariance or correlation matrix as L L', with Lebesgue measure on its lower triangle, less the diagonal of a
 * correlation matrix.
 */
public record PositiveDefinite(int order, boolean correlation) implements Constraint {
    /** A pivot, relative to its diagonal element, below which a model's own factorisation may fail. */
    static final double REMOTE_PIVOT = 1e-9;

    /** A Cholesky pivot this small, relative to its diagonal entry, is lost in double rounding. */
    private static final double LOST_PIVOT = 1e-15;

    private Constraint factor() {
        return correlation ? new CholeskyCorr(order) : new CholeskyCov(order, order);
    }

    @Override
    public int size() {
        return order * order;
    }

    @Override
    public int[] elements() {
        return factor().elements();
    }

    @Override
    public void toNatural(MappedPoint point, int from, int at) {
        factor().toNatural(point, from, at);
        double[] x = point.natural;
        double determinant = 1;
        // From the last element back, each product needs only elements of L that are still in place.
        for (int i = order - 1; i >= 0; i--) {
            double diagonal = x[at + i * order + i];
            point.logJacobian +=
                    correlation ? (order - 1 - i) * Math.log(diagonal) : (order - i) * Math.log(diagonal) + Math.log(2);
            for (int j = i; j >= 0; j--) {
                double sum = 0;
                for (int k = 0; k <= j; k++) {
                    sum += x[at + i * order + k] * x[at + j * order + k];
                }
                x[at + i * order + j] = correlation && i == j ? 1 : sum;
                x[at + j * order + i] = x[at + i * order + j];
            }
            double pivot = diagonal * diagonal / x[at + i * order + i];
            point.lost |= !(pivot > LOST_PIVOT);
            determinant *= pivot;
        }
        // Several small pivots compound, so the product decides. It is a bound: most such matrices factorise well.
        point.remote |= determinant < REMOTE_PIVOT;
    }

    @Override
    public void toFree(MappedPoint point, int from, int at) {
        double[] x = point.natural;
        double[] sd = new double[order];
        double[][] scaled = new double[order][order];
        for (int i = 0; i < order; i++) {
            if (correlation) {
                Rounding.requireOne(x[at + i * order + i], at, "a diagonal element");
            }
            sd[i] = Math.sqrt(Rounding.positive(point, at + i * order + i));
            for (int j = 0; j < i; j++) {
                double below = x[at + i * order + j] / sd[i] / sd[j];
                double above = x[at + j * order + i] / sd[i] / sd[j];
                if (Math.abs(below - above) > Rounding.SUM) {
                    throw new OutsideSupportException(at, true, "is not symmetric");
                }
                scaled[i][j] = 0.5 * (below + above);
            }
        }
        double[][] lower = factorise(scaled, point, at);
        MappedPoint inner = new MappedPoint(size(), correlation ? (size() - order) / 2 : (size() + order) / 2);
        for (int i = 0; i < order; i++) {
            for (int j = 0; j <= i; j++) {
                inner.natural[i * order + j] = lower[i][j] * (correlation ? 1 : sd[i]);
            }
        }
        factor().toFree(inner, 0, 0);
        System.arraycopy(inner.free, 0, point.free, from, inner.free.length);
    }

    /** Rounding can take a nearly singular matrix over the edge. The least of a few ridges brings it back. */
    private double[][] factorise(double[][] correlations, MappedPoint point, int at) {
        for (double ridge = 0; ridge < Rounding.SUM; ridge = Math.max(Rounding.GAP, 10 * ridge)) {
            for (int i = 0; i < order; i++) {
                correlations[i][i] = 1 + ridge;
            }
            double[][] lower = choleskyOrNull(correlations);
            if (lower != null) {
                point.moved += ridge > 0 ? 1 : 0;
                return lower;
            }
        }
        throw new OutsideSupportException(at, true, "is not positive definite");
    }

    private static double[][] choleskyOrNull(double[][] matrix) {
        try {
            double[][] lower = Functions.cholesky(matrix);
            for (int i = 0; i < lower.length; i++) {
                if (lower[i][i] * lower[i][i] < 10 * LOST_PIVOT) {
                    return null;
                }
            }
            return lower;
        } catch (IllegalArgumentException e) {
            return null;
        }
    }
}
