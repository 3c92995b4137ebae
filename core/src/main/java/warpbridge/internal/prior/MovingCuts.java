package warpbridge.internal.prior;

import java.util.HashSet;
import java.util.Set;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.target.CoordinateMap;
import warpbridge.internal.target.Target;
import warpbridge.model.Functions;

/**
 * Finds bounded parameters whose prior is cut by a share that depends on other parameters. With f the density of the distance t from
 * the bound, f(0) exp(E log t) is the same throughout a family of scales, and changes with the location of a cut normal.
 */
final class MovingCuts {
    private static final double STEP = 0.1;
    private static final int POINTS = 300;

    /** The change in the logarithm of that figure, between draws, above which it is no longer the grid's error. */
    private static final double CHANGE = 0.02;

    private MovingCuts() {}

    /** Their coordinates. Only the first element of each parameter that depends on others is tried. */
    static int[] of(Target model, Prior prior) {
        Set<String> tried = new HashSet<>();
        double[][] some = prior.draws().thinned(4).x();
        return Points.where(
                some.length,
                j -> prior.blocks().isLeaf(j)
                        && tried.add(Variable.nameOf(model.coordinates().get(j)))
                        && prior.map(j) != CoordinateMap.IDENTITY
                        && hasOwnBound(
                                model.toParameters(some)[prior.parameter(j)],
                                Tabulate.doubles(some[j], prior.map(j)::at))
                        && StatUtils.variance(
                                        Tabulate.doubles(some[j].length, i -> edge(prior, j, Points.point(some, i))))
                                > CHANGE * CHANGE);
    }

    /** Whether a parameter is a function of its own coordinate alone, as an ordered one is not. */
    private static boolean hasOwnBound(double[] values, double[] mapped) {
        return Math.abs(new PearsonsCorrelation().correlation(values, mapped)) > 1 - 1e-9;
    }

    /** NaN if the density at the bound is zero or infinite, and so has not been cut. */
    private static double edge(Prior prior, int j, double[] draw) {
        int side = prior.map(j) == CoordinateMap.NEGATIVE_EXP ? -1 : 1;
        double[] x = Tabulate.doubles(POINTS, k -> side * draw[j] - 17 + k * STEP);
        double[] log = Tabulate.doubles(
                new LocalProbe(prior.target(), draw).at(Tabulate.list(POINTS, k -> LocalProbe.setting(j, side * x[k]))),
                value -> Double.isNaN(value) ? Double.NEGATIVE_INFINITY : value);
        double total = Functions.logSumExp(log);
        return Math.abs((log[1] - log[0]) / STEP - 1) < 0.01
                ? log[0] - x[0] - total + Tabulate.sum(POINTS, k -> x[k] * Math.exp(log[k] - total))
                : Double.NaN;
    }
}
