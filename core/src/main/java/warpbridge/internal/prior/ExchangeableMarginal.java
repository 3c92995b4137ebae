package warpbridge.internal.prior;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.target.CoordinateMap;
import warpbridge.internal.target.Evaluations;
import warpbridge.internal.target.FreeTarget;
import warpbridge.internal.target.Target;

/**
 * A density with J coordinates integrated out that are independent and alike given the others, as Student or gamma effects are.
 * Where all J have the value t, q is p(h) f(t | h)^J. So the integral is that of q^(1/J) over t, to the power J.
 *
 * @param kept the coordinates h that it is a density of
 * @param scale and {@code map} are those of a member
 */
record ExchangeableMarginal(Target whole, double[] anchor, int[] members, int[] kept, double scale, CoordinateMap map)
        implements FreeTarget {

    /** For the largest set of coordinates that have the same neighbours, if moving any one of them has the same effect. */
    static Optional<ExchangeableMarginal> of(
            LocalProbe probe, BitSet[] graph, double[] scales, IntFunction<CoordinateMap> maps) {
        int[] members = IntStream.range(0, graph.length)
                .mapToObj(j -> Points.where(graph.length, k -> graph[k].equals(graph[j])))
                .max(Comparator.comparingInt(alike -> alike.length))
                .orElseThrow();
        double[] level = probe.anchor().clone();
        Arrays.stream(members).forEach(j -> level[j] = probe.anchor()[members[0]]);
        boolean alike = DoubleStream.of(-0.7, 1.3).allMatch(step -> {
            double[] moved = new LocalProbe(probe.target(), level)
                    .at(Tabulate.list(members.length, k -> point -> point[members[k]] += step));
            return Arrays.stream(moved).allMatch(value -> Math.abs(value - moved[0]) < 1e-9 * (1 + Math.abs(value)));
        });
        int[] kept = Points.where(graph.length, j -> Arrays.binarySearch(members, j) < 0);
        return Optional.of(new ExchangeableMarginal(
                        probe.target(), level, members, kept, scales[members[0]], maps.apply(members[0])))
                .filter(found -> alike && members.length > 1);
    }

    @Override
    public List<String> coordinates() {
        return Tabulate.list(kept.length, k -> whole.coordinates().get(kept[k]));
    }

    @Override
    public boolean hasGradient() {
        return false;
    }

    @Override
    public Evaluations evaluate(double[][] free, boolean withGradient) {
        List<Quadrature> lines = Tabulate.list(free[0].length, i -> new Quadrature(anchor[members[0]], scale, map, 0));
        Quadrature.advance(lines, new LocalProbe(whole, anchor), 1.0 / members.length, x -> 0, (i, x) -> point -> {
            Points.scatter(Points.point(free, i), kept, point);
            Arrays.stream(members).forEach(j -> point[j] = x);
        });
        return new Evaluations(
                Tabulate.doubles(
                        Tabulate.doubles(lines, Quadrature::log),
                        log -> Double.isFinite(log) ? members.length * log : Double.NaN),
                new double[0][],
                Map.of());
    }
}
