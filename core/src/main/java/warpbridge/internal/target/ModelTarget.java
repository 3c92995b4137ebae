package warpbridge.internal.target;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.FreePoints;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.target.constrain.MappedPoint;
import warpbridge.internal.target.declare.Space;
import warpbridge.model.Data;
import warpbridge.model.Model;
import warpbridge.run.InputException;
import warpbridge.run.Warning;

/**
 * A model on free coordinates: its density at the natural values, times the Jacobian.
 *
 * <p>Auxiliary points with t tails reach places that doubles cannot describe. One that rounds onto a bound has density
 * zero, and the model never sees it. One that is only very near a bound, or very large, is evaluated, because vague
 * priors do have mass there; but if the model's arithmetic fails at it, its density is zero too.
 */
public final class ModelTarget implements BranchCuts.Cut {
    /** The most elements that one call of the density gets, so that wide models need no copy of a whole block. */
    private static final int BATCH_ELEMENTS = 1 << 18;

    /** A block of this many points with no legal value points to the model. Fewer can be strays, in a small task. */
    public static final int WHOLE_BLOCK = 32;

    private static final int KEYS_SHOWN = 5;

    private final Space space;
    private final Density density;
    private final String place;
    private final boolean usualJacobian;
    private transient List<String> coordinates;
    private transient volatile Optional<ColumnMaps> columnMaps;

    /** @param asSampled false if the sampler is known to have used other transforms than the declaration suggests */
    public ModelTarget(Space space, Density density, String place, boolean asSampled) {
        this.space = space;
        this.density = density;
        this.place = place;
        usualJacobian = asSampled && space.usual();
    }

    public static Target of(Model model, Data data) {
        String key = "model " + ThreadLocalRandom.current().nextLong() + " " + System.nanoTime();
        return of(new JavaDensity.Given(model), data, key, model.getClass().getName());
    }

    /**
     * A Java model that each thread, on each machine, makes for itself.
     *
     * @param key the same for the same model and data only
     */
    public static Target of(JavaDensity.Factory factory, Data data, String key, String place) {
        Space space = Space.of(JavaDensity.declarations(factory, place), data, place);
        return new ModelTarget(space, new JavaDensity(factory, data, space.variables(), key, place), place, true);
    }

    @Override
    public List<Variable> variables() {
        return space.variables().stream().filter(v -> v.size() > 0).toList();
    }

    @Override
    public List<String> coordinates() {
        if (coordinates == null) {
            coordinates = space.coordinates();
        }
        return coordinates;
    }

    @Override
    public int dimension() {
        return space.dimension();
    }

    @Override
    public FreePoints toFree(Block block) {
        if (columnMaps().isEmpty()) {
            return space.toFree(block.columns(), block.origin());
        }
        ColumnMaps.Mapped mapped = columnMaps().get().toFree(block.columns());
        int[] left = mapped.left().stream().toArray();
        if (left.length == 0) {
            return new FreePoints(mapped.columns(), 0);
        }
        FreePoints repaired = space.toFree(
                Points.gather(block.columns(), left), i -> block.origin().of(left[i]));
        double[][] free = Stream.of(mapped.columns()).map(double[]::clone).toArray(double[][]::new);
        for (int j = 0; j < free.length; j++) {
            scatter(repaired.points()[j], left, free[j]);
        }
        return new FreePoints(free, repaired.moved());
    }

    private Optional<ColumnMaps> columnMaps() {
        if (columnMaps == null) {
            columnMaps = ColumnMaps.of(space);
        }
        return columnMaps;
    }

    private static void scatter(double[] values, int[] rows, double[] target) {
        for (int i = 0; i < rows.length; i++) {
            target[rows[i]] = values[i];
        }
    }

    @Override
    public double[][] toNatural(double[][] free) {
        return space.toNatural(free);
    }

    @Override
    public double[] logJacobian(double[][] free) {
        return space.logJacobian(free);
    }

    @Override
    public boolean hasUsualJacobian() {
        return usualJacobian;
    }

    @Override
    public List<Warning> warnings() {
        return density.warnings();
    }

    @Override
    public boolean hasCuts() {
        return space.hasCuts();
    }

    @Override
    public ModelTarget centredOn(double[][] columns) {
        return new ModelTarget(space.centredOn(columns), density, place, usualJacobian);
    }

    @Override
    public double[] logDensity(double[][] free) {
        int n = free[0].length;
        if (columnMaps().isEmpty() || n == 0) {
            return pointByPoint(free, n);
        }
        ColumnMaps.Mapped mapped = columnMaps().get().toNatural(free);
        double[] result = mapped.logJacobian();
        int[] ordinary = Points.where(n, i -> !mapped.left().get(i));
        int step = Math.max(1, BATCH_ELEMENTS / free.length);
        for (int from = 0; from < ordinary.length; from += step) {
            int[] rows = Arrays.copyOfRange(ordinary, from, Math.min(ordinary.length, from + step));
            addDensity(rows.length == n ? mapped.columns() : Points.gather(mapped.columns(), rows), rows, result);
        }
        if (ordinary.length < n) {
            int[] left = mapped.left().stream().toArray();
            scatter(pointByPoint(Points.gather(free, left), n), left, result);
        }
        return result;
    }

    private void addDensity(double[][] columns, int[] rows, double[] result) {
        IntFunction<double[]> point =
                i -> Stream.of(columns).mapToDouble(column -> column[i]).toArray();
        double[] values;
        try {
            values = density.at(columns);
        } catch (Density.Fault e) {
            throw failed(e, point.apply(e.point()), 0);
        }
        for (int i = 0; i < rows.length; i++) {
            if (!(values[i] < Double.POSITIVE_INFINITY)) {
                throw illegal(values[i], point.apply(i), 0);
            }
            result[rows[i]] += values[i];
        }
    }

    private InputException failed(Density.Fault fault, double[] values, int from) {
        String at = Space.describe(space.variables(), values, from);
        return new InputException(fault.place(), fault.getMessage() + ", at " + at, fault.remedy());
    }

    private InputException illegal(double logDensity, double[] values, int from) {
        String keys =
                String.join(", ", space.missingData().stream().limit(KEYS_SHOWN).toList());
        String first = keys.isEmpty()
                ? "Declare"
                : "The data have no value for " + keys
                        + " (null, NA or NaN). If the model uses that, give its value. If not, declare";
        return new InputException(
                place,
                "the log density is " + logDensity + ", at " + Space.describe(space.variables(), values, from),
                first + " every bound that the model needs, and return minus infinity where the density is zero.");
    }

    /** @param block the number of points in the call that these are part of */
    private double[] pointByPoint(double[][] free, int block) {
        double[] result = new double[free[0].length];
        Batch ordinary = new Batch(result, block, false);
        Batch remote = new Batch(result, block, true);
        MappedPoint point = space.cursor();
        for (int i = 0; i < result.length; i++) {
            space.move(point, free, i);
            if (point.lost) {
                result[i] = Double.NEGATIVE_INFINITY;
            } else {
                result[i] = point.logJacobian;
                (point.remote ? remote : ordinary).add(i, point.natural);
            }
        }
        ordinary.flush();
        remote.flush();
        return result;
    }

    @Override
    public ModelTarget lenient() {
        return new ModelTarget(space, new LenientDensity(density), place, usualJacobian);
    }

    @Override
    public boolean hasGradient() {
        return density.hasGradient();
    }

    @Override
    public Gradients gradient(double[][] free) {
        int n = free[0].length;
        int size = space.size();
        Gradients result = new Gradients(Points.filled(n, Double.NaN), new double[free.length][n]);
        MappedPoint point = space.cursor();
        int step = Math.max(1, BATCH_ELEMENTS / size);
        for (int from = 0; from < n; from += step) {
            int[] inside = IntStream.range(from, Math.min(n, from + step)).toArray();
            double[] rows = new double[inside.length * size];
            int count = 0;
            for (int i : inside) {
                space.move(point, free, i);
                if (!point.lost) {
                    System.arraycopy(point.natural, 0, rows, count * size, size);
                    inside[count++] = i;
                }
            }
            double[] values = count == 0 ? rows : density.withGradient(rows, count);
            for (int r = 0; r < count; r++) {
                int at = r * (size + 1);
                space.move(point, free, inside[r]);
                result.logDensity()[inside[r]] = values[at] + point.logJacobian;
                double[] slopes = space.freeGradient(point, Arrays.copyOfRange(values, at + 1, at + 1 + size));
                for (int j = 0; j < slopes.length; j++) {
                    result.slopes()[j][inside[r]] = slopes[j];
                }
            }
        }
        return result;
    }

    /** Points that wait for one call of the density, which is then added to their Jacobians. */
    private final class Batch {
        private final double[] result;
        private final int block;
        private boolean lenient;
        private double[] rows;
        private int[] indices;
        private int count;

        Batch(double[] result, int block, boolean lenient) {
            this.block = block;
            this.result = result;
            this.lenient = lenient;
        }

        void add(int index, double[] natural) {
            if (rows == null) {
                indices = new int[Math.max(1, Math.min(result.length - index, BATCH_ELEMENTS / natural.length))];
                rows = new double[indices.length * natural.length];
            }
            System.arraycopy(natural, 0, rows, count * natural.length, natural.length);
            indices[count++] = index;
            if (count == indices.length) {
                flush();
            }
        }

        void flush() {
            if (count == 0) {
                return;
            }
            double[] values;
            try {
                values = density.at(rows, count, lenient);
            } catch (Density.Fault e) {
                throw failed(e, rows, e.point() * space.size());
            }
            if (lenient && count == block && count >= WHOLE_BLOCK && noneLegal(values)) {
                // A model that fails at every point of a block is not suffering from far tails. This reports why.
                lenient = false;
                flush();
                return;
            }
            for (int i = 0; i < count; i++) {
                boolean legal = values[i] < Double.POSITIVE_INFINITY;
                if (!legal && !lenient) {
                    throw illegal(values[i], rows, i * space.size());
                }
                result[indices[i]] += legal ? values[i] : Double.NEGATIVE_INFINITY;
            }
            count = 0;
        }

        private boolean noneLegal(double[] values) {
            return Arrays.stream(values).noneMatch(value -> value < Double.POSITIVE_INFINITY);
        }
    }
}
