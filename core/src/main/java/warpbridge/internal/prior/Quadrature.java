package warpbridge.internal.prior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.DoublePredicate;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.neighbour.NotReached;
import warpbridge.internal.target.CoordinateMap;

/**
 * Integrates a density along one coordinate x = anchor + scale sinh(s), by adaptive Simpson's rule in s. Past the reach of the
 * arithmetic, the log integrand is continued as a straight line. That is exact for a power of a scale or of a distance, so it
 * gives the mass of a vague prior such as gamma(0.001, 0.001), and a line that does not fall shows an improper one.
 */
final class Quadrature {
    /** A panel is accepted if halving it changes the whole by under this share. What is left is about 15 times less. */
    private static final double TOLERANCE = 1e-5;

    /** How far an unbounded parameter is followed, in its scales or in units. A Cauchy leaves a millionth beyond at a scale of 1,000. */
    private static final double FAR = 1e9;

    /** The error that is left in a log integral, by that tolerance and in the tests' closed forms. */
    static final double ERROR = 3e-6;

    /** The same for an integrand that is itself an integral, which must keep some room of its own. */
    private static final double NOISY_FAR = 1e5;

    /** An integrand that takes more values than this is rough at every scale, as rounding makes it. */
    private static final int MOST_VALUES = 4000;

    private final double centre;
    private final double scale;
    private final boolean unbounded;
    private final double tolerance;
    private final double[] limits;

    /** The log integrand, by s. */
    private final TreeMap<Double, Double> logs = new TreeMap<>();

    private final List<double[]> accepted = new ArrayList<>();
    private List<double[]> open = new ArrayList<>();

    /** @param noise in the log integrand. If there is any, it is followed outward only while it matters, and not so far */
    Quadrature(double centre, double scale, CoordinateMap map, double noise) {
        this.centre = centre;
        this.scale = scale;
        unbounded = map == CoordinateMap.IDENTITY;
        tolerance = Math.max(TOLERANCE, noise);
        double near = FastMath.asinh((unbounded ? NOISY_FAR * Math.max(1, scale) : Math.log(NOISY_FAR)) / scale);
        limits = noise == 0 ? range(centre, scale, map, FAR) : new double[] {-near, near};
        double[] range = noise == 0 ? limits : new double[] {-1, 1};
        int panels = (int) Math.ceil(range[1] - range[0]);
        double[] cuts = Tabulate.doubles(panels + 1, k -> range[0] + (range[1] - range[0]) * k / panels);
        IntStream.range(0, panels).forEach(k -> open.add(panel(cuts[k], cuts[k + 1])));
    }

    /** The least and the greatest s. */
    static double[] range(double centre, double scale, CoordinateMap map, double far) {
        boolean open = map == CoordinateMap.EXP || map == CoordinateMap.NEGATIVE_EXP;
        return Tabulate.doubles(
                new double[] {-1, 1},
                side -> side
                        * FastMath.asinh((map == CoordinateMap.IDENTITY
                                        ? far * Math.max(1, scale)
                                        : Math.max(open ? map.reach() : 1, map.reach() - side * centre))
                                / scale));
    }

    /** Along each of some coordinates, with the others at the anchor. */
    static Map<Integer, LineIntegral> of(
            LocalProbe probe, int[] coordinates, double[] scales, IntFunction<CoordinateMap> maps, double noise) {
        List<Quadrature> all = Tabulate.list(
                coordinates.length,
                k -> new Quadrature(
                        probe.anchor()[coordinates[k]], scales[coordinates[k]], maps.apply(coordinates[k]), noise));
        advance(all, probe, 1, x -> 0, (k, x) -> LocalProbe.setting(coordinates[k], x));
        return IntStream.range(0, all.size())
                .boxed()
                .collect(Collectors.toMap(
                        k -> coordinates[k],
                        k -> all.get(k).integral(probe.target().coordinates().get(coordinates[k]))));
    }

    /**
     * Takes integrals of q to a power, times a factor, to their end. They advance together, so each round is one call of the density.
     *
     * @param places the point at which an integral, given by its index, has the value x
     */
    static void advance(
            List<Quadrature> all,
            LocalProbe probe,
            double power,
            DoubleUnaryOperator logFactor,
            BiFunction<Integer, Double, Consumer<double[]>> places) {
        while (all.stream().anyMatch(one -> !one.open.isEmpty())) {
            List<double[]> wanted = Tabulate.list(all, Quadrature::wanted);
            List<Consumer<double[]>> moves = new ArrayList<>();
            for (int k = 0; k < all.size(); k++) {
                for (double s : wanted.get(k)) {
                    moves.add(places.apply(k, all.get(k).x(s)));
                }
            }
            double[] values = probe.at(moves);
            for (int k = 0, at = 0; k < all.size(); k++) {
                for (double s : wanted.get(k)) {
                    all.get(k)
                            .logs
                            .put(
                                    s,
                                    power * values[at++]
                                            + logFactor.applyAsDouble(all.get(k).x(s))
                                            + Math.log(all.get(k).scale * Math.cosh(s)));
                }
                all.get(k).refine();
            }
        }
    }

    /** NaN if it could not be had. */
    double log() {
        try {
            return integral("").log();
        } catch (NotReached reason) {
            return Double.NaN;
        }
    }

    private double x(double s) {
        return centre + scale * Math.sinh(s);
    }

    private static double[] panel(double from, double to) {
        double middle = (from + to) / 2;
        return new double[] {from, (from + middle) / 2, middle, (middle + to) / 2, to};
    }

    private double[] wanted() {
        return open.stream()
                .flatMapToDouble(Arrays::stream)
                .filter(s -> !logs.containsKey(s))
                .distinct()
                .toArray();
    }

    private double top() {
        return logs.values().stream()
                .filter(Double::isFinite)
                .max(Double::compare)
                .orElse(Double.NEGATIVE_INFINITY);
    }

    /** Simpson's rule on the whole panel and on its halves, relative to the largest integrand. */
    private double[] simpson(double[] panel, double top) {
        double[] f = Tabulate.doubles(panel, s -> Double.isFinite(logs.get(s)) ? Math.exp(logs.get(s) - top) : 0);
        double width = panel[4] - panel[0];
        return new double[] {
            width / 6 * (f[0] + 4 * f[2] + f[4]), width / 12 * (f[0] + 4 * f[1] + 2 * f[2] + 4 * f[3] + f[4])
        };
    }

    private void refine() {
        double top = top();
        accepted.addAll(open);
        double total = Tabulate.sum(accepted, panel -> simpson(panel, top)[1]);
        open = new ArrayList<>();
        accepted.removeIf(panel -> {
            double[] rules = simpson(panel, top);
            boolean rough = Math.abs(rules[0] - rules[1]) > tolerance * total
                    && panel[4] - panel[0] > 1e-9
                    && logs.size() < MOST_VALUES;
            return rough && open.addAll(List.of(panel(panel[0], panel[2]), panel(panel[2], panel[4])));
        });
        double first = logs.firstKey();
        double last = logs.lastKey();
        if (first > limits[0] + 0.25 && logs.get(first) > top + Math.log(tolerance)) {
            open.add(panel(Math.max(limits[0], first - 0.5), first));
        }
        if (last < limits[1] - 0.25 && logs.get(last) > top + Math.log(tolerance)) {
            open.add(panel(last, Math.min(limits[1], last + 0.5)));
        }
    }

    private LineIntegral integral(String name) {
        double top = top();
        double total = Tabulate.sum(accepted, panel -> (16 * simpson(panel, top)[1] - simpson(panel, top)[0]) / 15);
        total += tail(logs, top) + tail(logs.descendingMap(), top);
        boolean fails = borders(Double::isNaN, top - 7);
        if (fails && Double.isFinite(total) || !(total > 0) || logs.size() >= MOST_VALUES) {
            throw new NotReached(
                    "the prior cannot be evaluated at all the values of " + name + " that it gives mass to");
        }
        WeightedQuantiles mass = new WeightedQuantiles(
                Tabulate.doubles(accepted, panel -> x(panel[2])),
                Tabulate.doubles(accepted, panel -> simpson(panel, top)[1]));
        return new LineIntegral(
                top + Math.log(total),
                mass.median(),
                Math.max(scale, mass.spread()),
                borders(log -> log == Double.NEGATIVE_INFINITY, top - 12));
    }

    /** Whether some panel has both a value of this kind and one above that height. */
    private boolean borders(DoublePredicate kind, double height) {
        return accepted.stream()
                .anyMatch(panel -> Arrays.stream(panel).map(logs::get).anyMatch(kind)
                        && Arrays.stream(panel).anyMatch(s -> logs.get(s) > height));
    }

    /** The mass beyond the first of these points. */
    private double tail(NavigableMap<Double, Double> inward, double top) {
        double end = inward.firstKey();
        double inner = inward.keySet().stream()
                .filter(s -> Math.abs(s - end) > 0.1)
                .findFirst()
                .orElseThrow();
        // A power of the distance is a line in s. A power of a scale is a line in x.
        DoubleUnaryOperator height = s -> logs.get(s) - (unbounded ? 0 : Math.log(scale * Math.cosh(s)));
        double rate = (height.applyAsDouble(inner) - height.applyAsDouble(end))
                / Math.abs(unbounded ? end - inner : x(end) - x(inner));
        return !(logs.get(end) > top - 25)
                ? 0
                : rate > 1e-5 ? Math.exp(height.applyAsDouble(end) - top) / rate : Double.POSITIVE_INFINITY;
    }
}
