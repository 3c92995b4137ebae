package warpbridge.internal.hypotheses;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.neighbour.NotReached;
import warpbridge.internal.target.CoordinateMap;
import warpbridge.internal.target.Target;

/**
 * A linear function of the parameters, as a function of the free coordinates: offset + sum of factor map(x). A host's transforms
 * are hidden from us, so that form is found by probing and verified at draws.
 *
 * @param coordinates those that move it
 * @param terms empty if it has no such form, as an element of a simplex has not. It can then be bounded, but not solved for
 * @param median and {@code spread} are the posterior's
 */
record Contrast(
        String label,
        Target model,
        LinearForm form,
        int[] coordinates,
        List<Term> terms,
        double offset,
        double median,
        double spread)
        implements Serializable {

    record Term(int coordinate, CoordinateMap map, double factor) implements Serializable {}

    static Contrast of(String label, LinearForm form, Target model, Points draws) {
        if (Double.isNaN(form.constant())) {
            throw new NotReached("it names a quantity that is not a linear function of the sampled parameters");
        }
        Function<double[][], double[]> value = x -> form.at(model.toParameters(x));
        double[][] some = draws.resampled(100).x();
        double[] seen = value.apply(some);
        WeightedQuantiles posterior = WeightedQuantiles.of(seen);
        double[] anchor = Points.point(some, 0);
        double rounding = 1e-10 * posterior.spread() + 1e-14 * Math.abs(seen[0]);
        int[] coordinates = moving(value, anchor, seen[0], rounding);
        int probes = CoordinateMap.PROBES.length;
        double[][] x = Points.repeated(anchor, probes * coordinates.length + 1);
        IntStream.range(0, coordinates.length)
                .forEach(k -> System.arraycopy(CoordinateMap.PROBES, 0, x[coordinates[k]], k * probes, probes));
        double[] probed = value.apply(x);
        List<Term> terms = new ArrayList<>();
        for (int k = 0; k < coordinates.length; k++) {
            int j = coordinates[k];
            double[] own = Arrays.copyOfRange(probed, k * probes, (k + 1) * probes);
            CoordinateMap.of(0, own).ifPresent(map -> terms.add(new Term(j, map, map.factor(0, own, 3))));
        }
        double[] sums = sum(terms, 0, some);
        double offset = Math.abs(seen[0] - sums[0]) < 100 * rounding ? 0 : seen[0] - sums[0];
        boolean holds =
                IntStream.range(0, seen.length).allMatch(i -> Math.abs(sums[i] + offset - seen[i]) <= 1e4 * rounding);
        return new Contrast(
                label,
                model,
                form,
                coordinates,
                holds ? terms : List.of(),
                offset,
                posterior.median(),
                posterior.spread());
    }

    /** Halves the ranges of coordinates that change the value, with one call for each round. */
    private static int[] moving(
            Function<double[][], double[]> value, double[] anchor, double atAnchor, double rounding) {
        BitSet found = new BitSet();
        for (List<int[]> open = List.of(new int[] {0, anchor.length}); !open.isEmpty(); ) {
            List<int[]> ranges = open;
            double[][] x = Points.repeated(anchor, ranges.size());
            IntStream.range(0, ranges.size())
                    .forEach(k -> IntStream.range(ranges.get(k)[0], ranges.get(k)[1])
                            .forEach(j -> x[j][k] += 0.1 + 0.2 * RandomKeys.uniform(1, j)));
            double[] moved = value.apply(x);
            open = new ArrayList<>();
            for (int k : Points.where(moved.length, i -> !(Math.abs(moved[i] - atAnchor) <= rounding))) {
                int[] range = ranges.get(k);
                int middle = (range[0] + range[1]) / 2;
                if (middle == range[0]) {
                    found.set(middle);
                } else {
                    open.addAll(List.of(new int[] {range[0], middle}, new int[] {middle, range[1]}));
                }
            }
        }
        return found.stream().toArray();
    }

    private static double[] sum(List<Term> terms, double offset, double[][] x) {
        double[] values = Points.filled(x[0].length, offset);
        terms.forEach(term ->
                LowerTriangular.addScaled(Tabulate.doubles(x[term.coordinate], term.map::at), term.factor, values));
        return values;
    }

    double[] at(double[][] x) {
        return terms.isEmpty() ? form.at(model.toParameters(x)) : sum(terms, offset, x);
    }

    /** The least value that it can take for a side of -1, and the greatest for 1. */
    double limit(int side) {
        return terms.isEmpty()
                ? side * Double.POSITIVE_INFINITY
                : offset
                        + Tabulate.sum(
                                terms,
                                term -> term.factor * term.map.at(side * term.factor * Double.POSITIVE_INFINITY));
    }

    /** The value at a free coordinate. This and the two methods below are for a contrast of one term. */
    double valueAt(double x) {
        return offset + terms.get(0).factor * terms.get(0).map.at(x);
    }

    double coordinateAt(double value) {
        return terms.get(0).map.inverse((value - offset) / terms.get(0).factor);
    }

    double logSlope(double x) {
        return Math.log(Math.abs(terms.get(0).factor)) + terms.get(0).map.logSlope(x);
    }
}
