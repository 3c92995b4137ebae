package warpbridge.internal.evidence;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.model.ArrayFunctions;

/**
 * The variables whose products log q is regressed on. To some given ones it adds uncorrelated axes of the parameters, the squared
 * distance from their centre, and logarithms of the variables whose draws are skewed or heavy-tailed. All are standardised.
 */
final class Regressors implements Serializable {
    /** A skewness or an excess kurtosis above these is more than the noise of a few hundred draws. */
    private static final double SKEWED = 0.35;

    private static final double HEAVY = 1.5;

    /** A variable that is correlated this closely with an earlier one adds nothing that powers of that one do not. */
    private static final double SAME = 0.999;

    /** How far beyond the last draw a skewed variable's logarithm has its pole, in deviations: near, as in a gamma, and far. */
    private static final double[] POLES = {0.1, 2};

    private final Axes axes;
    private final int lastSource;
    private final List<Variable> variables = new ArrayList<>();

    private enum Shape {
        LINEAR,
        LOGARITHM,
        STUDENT
    }

    /** With t = (source - origin) / unit it is t, log t or log(1 + t^2), less a mean and over a deviation. */
    private record Variable(int source, double origin, double unit, Shape shape, double mean, double deviation)
            implements Serializable {
        double[] at(double[][] sources) {
            double[] x = sources[source];
            double[] t = new double[x.length];
            for (int i = 0; i < t.length; i++) {
                double scaled = (x[i] - origin) / unit;
                t[i] = shape == Shape.STUDENT ? 1 + scaled * scaled : scaled;
            }
            double[] shaped = shape == Shape.LINEAR ? t : ArrayFunctions.log(t);
            for (int i = 0; i < t.length; i++) {
                t[i] = (shaped[i] - mean) / deviation;
            }
            return t;
        }
    }

    /** @param given the parameters, of which there are {@code dimension}, and then any other variables, as {@code [variable][draw]} */
    Regressors(double[][] given, int dimension) {
        axes = Axes.of(Arrays.copyOf(given, dimension));
        double[][] sources = sources(given);
        lastSource = sources.length - 1;
        List<double[]> seen = new ArrayList<>();
        for (int source = 0; source < sources.length; source++) {
            if (offer(
                    new Variable(source, 0, 1, Shape.LINEAR, 0, 1),
                    sources,
                    seen,
                    source < dimension || source == lastSource)) {
                double[] standard = seen.get(seen.size() - 1);
                shapes(variables.get(variables.size() - 1), standard, sources[source], source < 2 * dimension)
                        .forEach(shape -> offer(shape, sources, seen, false));
            }
        }
    }

    private static List<Variable> shapes(Variable linear, double[] standard, double[] values, boolean wanted) {
        List<Variable> shapes = new ArrayList<>();
        double skewness = Tabulate.sum(standard.length, i -> standard[i] * standard[i] * standard[i]) / standard.length;
        double kurtosis =
                Tabulate.sum(standard.length, i -> Math.pow(standard[i] * standard[i], 2)) / standard.length - 3;
        double side = Math.signum(skewness);
        double end = side > 0 ? StatUtils.min(values) : StatUtils.max(values);
        WeightedQuantiles quantiles = WeightedQuantiles.of(values);
        double spread = quantiles.spread() / 1.35;
        if (wanted && Math.abs(skewness) > SKEWED) {
            // Zero is where an undeclared bound most often lies.
            boolean nearZero = side * end > 0 && side * end < 2 * spread;
            for (double pole :
                    nearZero ? new double[] {0} : Tabulate.doubles(POLES, far -> end - side * far * spread)) {
                shapes.add(new Variable(linear.source, pole, side * spread, Shape.LOGARITHM, 0, 1));
            }
        }
        if (wanted && kurtosis > HEAVY + 1.5 * skewness * skewness) {
            shapes.add(new Variable(linear.source, quantiles.median(), 1.5 * spread, Shape.STUDENT, 0, 1));
        }
        return shapes;
    }

    private boolean offer(Variable raw, double[][] sources, List<double[]> seen, boolean always) {
        double[] values = raw.at(sources);
        Variable standard = new Variable(
                raw.source,
                raw.origin,
                raw.unit,
                raw.shape,
                StatUtils.mean(values),
                Math.sqrt(StatUtils.populationVariance(values)));
        double[] unit = standard.at(sources);
        boolean kept = standard.deviation > 1e-13 * Math.abs(standard.mean)
                && (always
                        || seen.stream()
                                .noneMatch(other ->
                                        Math.abs(LowerTriangular.dot(other, unit, unit.length)) > SAME * unit.length));
        if (kept) {
            variables.add(standard);
            seen.add(unit);
        }
        return kept;
    }

    /** The parameters, their axes, the squared distance, and the other given variables. */
    private double[][] sources(double[][] given) {
        int d = axes.dimension();
        double[][] sources = Arrays.copyOf(given, given.length + d + 1);
        System.arraycopy(given, d, sources, 2 * d + 1, given.length - d);
        System.arraycopy(axes.at(Arrays.copyOf(given, d)), 0, sources, d, d);
        sources[2 * d] = new double[given[0].length];
        Kernels.best()
                .distances(
                        Arrays.copyOfRange(sources, d, 2 * d),
                        given[0].length,
                        new double[d],
                        Points.filled(d, 1),
                        sources[2 * d]);
        return sources;
    }

    /** A logarithm is NaN beyond its pole. */
    double[][] at(double[][] given) {
        double[][] sources = sources(given);
        return Tabulate.rows(variables.size(), v -> variables.get(v).at(sources));
    }

    /** The variables' places: first the parameters, last the given variable that came last, and between them the others. */
    List<int[]> tiers() {
        IntUnaryOperator tier = v -> variables.get(v).source == lastSource
                ? 2
                : variables.get(v).source < axes.dimension() && variables.get(v).shape == Shape.LINEAR ? 0 : 1;
        return Tabulate.list(3, k -> Points.where(variables.size(), v -> tier.applyAsInt(v) == k));
    }
}
