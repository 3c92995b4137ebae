package warpbridge.internal.hypotheses;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.neighbour.NotReached;
import warpbridge.internal.target.CoordinateMap;
import warpbridge.internal.target.Evaluations;
import warpbridge.internal.target.FreeTarget;
import warpbridge.internal.target.RestrictedTarget;
import warpbridge.internal.target.Target;

/**
 * A change of coordinates onto the set where some conditions hold. Each condition v = A map(x) is solved for one coordinate, its
 * pivot. A point's pivot disappears, and an interval's gives way to a free coordinate of v. With the Jacobian, the density's
 * integral is then its mass in the intervals, times its density at the points. A condition that cannot be solved, because the
 * others determine it, is a wall beyond which the density is zero.
 */
final class Restriction implements Serializable {
    private final int dimension;
    private final List<Condition> solved = new ArrayList<>();
    private final List<Contrast.Term> pivots = new ArrayList<>();
    private final List<Condition> walls = new ArrayList<>();
    private final double[][] inverse;
    private final double logDeterminant;
    private final int[] kept;

    /** @param conditions with the points first */
    Restriction(List<Condition> conditions, int dimension) {
        this.dimension = dimension;
        List<double[]> reduced = new ArrayList<>();
        for (Condition condition : conditions) {
            double[] row = row(condition);
            double size = Arrays.stream(row).map(Math::abs).sum();
            for (int k = 0; k < reduced.size(); k++) {
                int j = pivots.get(k).coordinate();
                LowerTriangular.addScaled(reduced.get(k), -row[j] / reduced.get(k)[j], row);
            }
            Optional<Contrast.Term> pivot = Stream.concat(Stream.of(condition), solved.stream())
                    .flatMap(one -> one.contrast().terms().stream())
                    .filter(term -> Math.abs(row[term.coordinate()]) > 1e-9 * size)
                    .max(Comparator.comparingDouble(
                            term -> merit(term.map(), row[term.coordinate()] / size, condition)));
            if (pivot.isPresent()) {
                reduced.add(row);
                pivots.add(pivot.get());
            } else if (condition.isPoint() && size == 0) {
                throw new NotReached(
                        "an equality cannot be solved for a sampled parameter, as with an element of a simplex or of a large correlation matrix");
            }
            (pivot.isPresent() ? solved : walls).add(condition);
        }
        int[] columns = pivots.stream().mapToInt(Contrast.Term::coordinate).toArray();
        LUDecomposition matrix = new LUDecomposition(
                MatrixUtils.createRealMatrix(
                        columns.length == 0
                                ? new double[][] {{1}}
                                : Tabulate.rows(columns.length, r -> Points.gather(row(solved.get(r)), columns))),
                0);
        inverse = matrix.getSolver().getInverse().getData();
        logDeterminant = Tabulate.sum(
                inverse.length, k -> Math.log(Math.abs(matrix.getU().getEntry(k, k))));
        kept = Points.where(
                dimension, j -> slotOf(j) < 0 || !solved.get(slotOf(j)).isPoint());
    }

    private double[] row(Condition condition) {
        double[] row = new double[dimension];
        condition.contrast().terms().forEach(term -> row[term.coordinate()] = term.factor());
        return row;
    }

    /** An unbounded pivot is best, and then one that the interval takes away from its bound. Either can be solved for everywhere. */
    private static double merit(CoordinateMap map, double share, Condition condition) {
        boolean rises = Double.isFinite(condition.lower()) == share > 0;
        return (map == CoordinateMap.IDENTITY
                        ? 4
                        : map == (rises ? CoordinateMap.EXP : CoordinateMap.NEGATIVE_EXP) ? 2 : 0)
                + Math.min(1, Math.abs(share));
    }

    /** Which condition a coordinate is the pivot of, or -1. */
    private int slotOf(int coordinate) {
        return IntStream.range(0, pivots.size())
                .filter(k -> pivots.get(k).coordinate() == coordinate)
                .findFirst()
                .orElse(-1);
    }

    /** The whole model's coordinates that are left, in order. */
    int[] kept() {
        return kept;
    }

    /** The map of the coordinate that has taken this one's place, if one has. */
    Optional<CoordinateMap> mapInPlaceOf(int coordinate) {
        return Optional.of(slotOf(coordinate))
                .filter(k -> k >= 0)
                .map(k -> solved.get(k).map());
    }

    /** Whether the density may drop to zero somewhere in the new coordinates. */
    boolean hasWalls() {
        return walls.stream().anyMatch(wall -> !wall.isPoint())
                || IntStream.range(0, pivots.size())
                        .anyMatch(k -> pivots.get(k).map() != CoordinateMap.IDENTITY
                                && solved.get(k).contrast().terms().size() > 1);
    }

    /** From the new coordinates to the whole model's. A pivot with no solution is NaN. */
    double[][] whole(double[][] free) {
        double[][] x = new double[dimension][];
        IntStream.range(0, kept.length).forEach(k -> x[kept[k]] = free[k]);
        int n = free[0].length;
        double[][] mapped = new double[pivots.size()][n];
        for (int r = 0; r < solved.size(); r++) {
            Condition condition = solved.get(r);
            double[] own = x[pivots.get(r).coordinate()];
            double[] rest = Tabulate.doubles(
                    n,
                    i -> condition.valueAt(own == null ? 0 : own[i])
                            - condition.contrast().offset());
            for (Contrast.Term term : condition.contrast().terms()) {
                if (slotOf(term.coordinate()) < 0) {
                    LowerTriangular.addScaled(
                            Tabulate.doubles(x[term.coordinate()], term.map()::at), -term.factor(), rest);
                }
            }
            for (int k = 0; k < pivots.size(); k++) {
                LowerTriangular.addScaled(rest, inverse[k][r], mapped[k]);
            }
        }
        IntStream.range(0, pivots.size())
                .forEach(k -> x[pivots.get(k).coordinate()] =
                        Tabulate.doubles(mapped[k], pivots.get(k).map()::inverse));
        return x;
    }

    /** Points of the whole model in the new coordinates, with each contrast brought into its interval. */
    double[][] near(double[][] whole) {
        double[][] x = whole.clone();
        for (int r = 0; r < solved.size(); r++) {
            x[pivots.get(r).coordinate()] =
                    Tabulate.doubles(solved.get(r).contrast().at(whole), solved.get(r)::coordinateNear);
        }
        return Points.pick(x, kept);
    }

    /** The same, once the other coordinates have followed each contrast by their regression on it, as they would in a normal. */
    double[][] conditioned(double[][] whole) {
        double[][] x = Tabulate.rows(dimension, j -> whole[j].clone());
        for (Condition condition : solved) {
            double[] values = condition.contrast().at(x);
            double mean = StatUtils.mean(values);
            double[] centred = Tabulate.doubles(values, value -> value - mean);
            double[] moves =
                    Tabulate.doubles(values, value -> condition.valueAt(condition.coordinateNear(value)) - value);
            double squares = LowerTriangular.dot(centred, centred, centred.length);
            Stream.of(x)
                    .forEach(row -> LowerTriangular.addScaled(
                            moves, LowerTriangular.dot(row, centred, row.length) / squares, row));
        }
        return near(x);
    }

    FreeTarget of(Target whole) {
        return new Restricted(whole, this);
    }

    private record Restricted(Target whole, Restriction restriction) implements FreeTarget {
        @Override
        public List<String> coordinates() {
            return Arrays.stream(restriction.kept)
                    .mapToObj(whole.coordinates()::get)
                    .toList();
        }

        @Override
        public int dimension() {
            return restriction.kept.length;
        }

        @Override
        public boolean hasGradient() {
            return whole.hasGradient();
        }

        @Override
        public Evaluations evaluate(double[][] free, boolean withGradient) {
            return restriction.evaluate(whole, free, withGradient);
        }
    }

    /** With no coordinate left, {@code free} has one row, which only counts the points. */
    private Evaluations evaluate(Target whole, double[][] free, boolean withGradient) {
        double[][] x = whole(free);
        Evaluations found = new RestrictedTarget(whole, this::inside).evaluate(x, withGradient);
        double[] logDensity = Tabulate.doubles(found.logDensity(), value -> value - logDeterminant);
        int[] inside = found.where(Evaluations.Outcome.VALUE);
        for (int r = 0; r < solved.size(); r++) {
            Condition condition = solved.get(r);
            int j = pivots.get(r).coordinate();
            for (int i : inside) {
                logDensity[i] -= pivots.get(r).map().logSlope(x[j][i]);
                if (!condition.isPoint()) {
                    logDensity[i] += Math.log(condition.factor())
                            + condition.map().logSlope(free[Arrays.binarySearch(kept, j)][i]);
                }
            }
        }
        return new Evaluations(
                logDensity, withGradient ? gradient(free, x, found.gradient()) : found.gradient(), found.faults());
    }

    private int[] inside(double[][] x) {
        int[] solvable = Points.where(
                x[0].length, i -> pivots.stream().allMatch(pivot -> Double.isFinite(x[pivot.coordinate()][i])));
        List<double[]> values = Tabulate.list(
                walls,
                wall -> solvable.length == 0 ? new double[0] : wall.contrast().at(Points.gather(x, solvable)));
        return Arrays.stream(Points.where(
                        solvable.length,
                        i -> IntStream.range(0, walls.size())
                                .allMatch(k -> walls.get(k).holdsAt(values.get(k)[i]))))
                .map(i -> solvable[i])
                .toArray();
    }

    /** The chain rule, through the derivative with respect to each condition's value. */
    private double[][] gradient(double[][] free, double[][] x, double[][] byX) {
        int n = free[0].length;
        double[][] byValue = new double[solved.size()][n];
        for (int k = 0; k < pivots.size(); k++) {
            CoordinateMap map = pivots.get(k).map();
            int j = pivots.get(k).coordinate();
            double[] byMapped = Tabulate.doubles(
                    n, i -> (byX[j][i] - map.logSlopeRate(x[j][i])) * Math.exp(-map.logSlope(x[j][i])));
            for (int r = 0; r < solved.size(); r++) {
                LowerTriangular.addScaled(byMapped, inverse[k][r], byValue[r]);
            }
        }
        for (int r = 0; r < solved.size(); r++) {
            double[] slope = byValue[r];
            Condition condition = solved.get(r);
            for (Contrast.Term term : condition.contrast().terms()) {
                int j = term.coordinate();
                if (slotOf(j) < 0) {
                    byX[j] = Tabulate.doubles(
                            n,
                            i -> byX[j][i]
                                    - slope[i]
                                            * term.factor()
                                            * Math.exp(term.map().logSlope(x[j][i])));
                }
            }
            if (!condition.isPoint()) {
                double[] own = free[Arrays.binarySearch(kept, pivots.get(r).coordinate())];
                byX[pivots.get(r).coordinate()] = Tabulate.doubles(
                        n,
                        i -> slope[i]
                                        * condition.factor()
                                        * Math.exp(condition.map().logSlope(own[i]))
                                + condition.map().logSlopeRate(own[i]));
            }
        }
        return Points.pick(byX, kept);
    }
}
