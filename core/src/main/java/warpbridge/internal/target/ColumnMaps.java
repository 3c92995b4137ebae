package warpbridge.internal.target;

import java.util.BitSet;
import java.util.Optional;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.FreePoints;
import warpbridge.internal.draws.Points;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.target.constrain.Bounded;
import warpbridge.internal.target.constrain.Constraint;
import warpbridge.internal.target.constrain.MappedPoint;
import warpbridge.internal.target.constrain.Unbounded;
import warpbridge.internal.target.declare.Space;
import warpbridge.model.ArrayFunctions;

/**
 * The maps of a space whose elements are each free or between fixed bounds, a coordinate at a time on the vector
 * kernels. It takes the ordinary points only. Those near a bound or far out are left to {@link Space}, which has the
 * rules for them, and which takes each point is the same in any block.
 */
final class ColumnMaps {
    /** The log or the logit past which {@link Space} calls a point remote. */
    private static final double LOG_REACH = MappedPoint.REMOTE_LOG;

    private static final double INFINITY = Double.POSITIVE_INFINITY;

    private final double[] lower;
    private final double[] upper;

    /** @param left the points that were not mapped, whose entries mean nothing */
    record Mapped(double[][] columns, double[] logJacobian, BitSet left) {
        /** A copy of the columns, with these values at the points that were left. */
        double[][] with(double[][] rest) {
            int[] rows = left.stream().toArray();
            double[][] all = Tabulate.rows(columns.length, j -> columns[j].clone());
            for (int j = 0; j < all.length; j++) {
                Points.scatter(rest[j], rows, all[j]);
            }
            return all;
        }

        /** With every point left. */
        static Mapped none(int size, int count) {
            BitSet all = new BitSet();
            all.set(0, count);
            return new Mapped(new double[size][count], new double[count], all);
        }
    }

    private ColumnMaps(double[] lower, double[] upper) {
        this.lower = lower;
        this.upper = upper;
    }

    /** Empty if the space has any other constraint. */
    static Optional<ColumnMaps> of(Space space) {
        double[] lower = Points.filled(space.size(), -INFINITY);
        double[] upper = Points.filled(space.size(), INFINITY);
        int at = 0;
        for (Constraint constraint : space.constraints()) {
            if (constraint instanceof Bounded bounded
                    && bounded.lower().constant()
                    && bounded.upper().constant()) {
                for (int i = 0; i < bounded.size(); i++) {
                    lower[at + i] = bounded.lower().at(null, i);
                    upper[at + i] = bounded.upper().at(null, i);
                }
            } else if (!(constraint instanceof Unbounded)) {
                return Optional.empty();
            }
            at += constraint.size();
        }
        return Optional.of(new ColumnMaps(lower, upper));
    }

    /** By the maps where there are any and they can, and otherwise by the space. */
    static FreePoints toFree(Space space, Optional<ColumnMaps> maps, Block block) {
        if (maps.isEmpty()) {
            return space.toFree(block.columns(), block.origin());
        }
        Mapped mapped = maps.get().toFree(block.columns());
        int[] left = mapped.left.stream().toArray();
        if (left.length == 0) {
            return new FreePoints(mapped.columns, 0);
        }
        FreePoints repaired = space.toFree(
                Points.gather(block.columns(), left), i -> block.origin().of(left[i]));
        return new FreePoints(mapped.with(repaired.points()), repaired.moved());
    }

    /** u = log(x - lower) - log(upper - x), without the term of an infinite bound; for an upper bound alone, its negative. */
    Mapped toFree(double[][] natural) {
        double[][] free = natural.clone();
        BitSet left = new BitSet();
        for (int j = 0; j < free.length; j++) {
            double[] x = natural[j];
            leaveOutside(x, lower[j], upper[j], left);
            double[] below = lower[j] == -INFINITY ? null : logDistances(x, lower[j], 1);
            double[] above = upper[j] == INFINITY ? null : logDistances(x, upper[j], -1);
            if (below != null && above != null) {
                LowerTriangular.addScaled(above, -1, below);
            }
            free[j] = below != null ? below : above != null ? above : x;
        }
        return new Mapped(free, null, left);
    }

    private static double[] logDistances(double[] x, double bound, int side) {
        double[] distances = new double[x.length];
        for (int i = 0; i < x.length; i++) {
            distances[i] = side * (x[i] - bound);
        }
        return ArrayFunctions.log(distances);
    }

    Mapped toNatural(double[][] free) {
        int n = free[0].length;
        Mapped mapped = new Mapped(free.clone(), new double[n], new BitSet());
        for (int j = 0; j < free.length; j++) {
            if (lower[j] == -INFINITY && upper[j] == INFINITY) {
                leaveOutside(free[j], -INFINITY, INFINITY, mapped.left);
                continue;
            }
            leaveOutside(free[j], -LOG_REACH, LOG_REACH, mapped.left);
            mapped.columns[j] = lower[j] == -INFINITY || upper[j] == INFINITY
                    ? oneSided(free[j], j, mapped.logJacobian)
                    : twoSided(free[j], j, mapped.logJacobian);
            leaveOutside(mapped.columns[j], lower[j], upper[j], mapped.left);
        }
        return mapped;
    }

    private double[] oneSided(double[] u, int j, double[] logJacobian) {
        double bound = upper[j] == INFINITY ? lower[j] : upper[j];
        double side = upper[j] == INFINITY ? 1 : -1;
        double[] x = new double[u.length];
        Kernels.best().exp(u, u.length, x);
        for (int i = 0; i < x.length; i++) {
            x[i] = bound + side * x[i];
            logJacobian[i] += u[i];
        }
        return x;
    }

    /** The distance from the nearer bound is width o / (1 + o), with the odds o = exp(-|u|). */
    private double[] twoSided(double[] u, int j, double[] logJacobian) {
        double width = upper[j] - lower[j];
        double logWidth = Math.log(width);
        double[] x = new double[u.length];
        for (int i = 0; i < x.length; i++) {
            x[i] = -Math.abs(u[i]);
            logJacobian[i] += x[i];
        }
        Kernels.best().exp(x, x.length, x);
        double[] terms = new double[u.length];
        Kernels.best().logOnePlus(x, x.length, 1, -2, logWidth, terms);
        for (int i = 0; i < x.length; i++) {
            double gap = width * (x[i] / (1 + x[i]));
            x[i] = u[i] < 0 ? lower[j] + gap : upper[j] - gap;
            logJacobian[i] += terms[i];
        }
        return x;
    }

    private static void leaveOutside(double[] values, double low, double high, BitSet left) {
        for (int i = 0; i < values.length; i++) {
            if (!(values[i] > low && values[i] < high)) {
                left.set(i);
            }
        }
    }
}
