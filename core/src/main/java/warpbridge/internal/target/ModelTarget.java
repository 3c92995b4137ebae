package warpbridge.internal.target;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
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

    private final Space space;
    private final Density density;
    private final String place;
    private final boolean usualJacobian;
    private transient List<String> coordinates;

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
        return space.toFree(block.columns(), block.origin());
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
        double[] result = new double[free[0].length];
        Batch ordinary = new Batch(result, false);
        Batch remote = new Batch(result, true);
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
        private boolean lenient;
        private double[] rows;
        private int[] indices;
        private int count;

        Batch(double[] result, boolean lenient) {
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
                throw fault(e.place(), e.getMessage(), e.point(), "Correct the model.");
            }
            if (lenient && count == result.length && count >= WHOLE_BLOCK && noneLegal(values)) {
                // A model that fails at every point of a block is not suffering from far tails. This reports why.
                lenient = false;
                flush();
                return;
            }
            for (int i = 0; i < count; i++) {
                boolean legal = values[i] < Double.POSITIVE_INFINITY;
                if (!legal && !lenient) {
                    throw fault(
                            place,
                            "the log density is " + values[i],
                            i,
                            "Declare every bound that the model needs, and return minus infinity where the density"
                                    + " is zero.");
                }
                result[indices[i]] += legal ? values[i] : Double.NEGATIVE_INFINITY;
            }
            count = 0;
        }

        private boolean noneLegal(double[] values) {
            return Arrays.stream(values).noneMatch(value -> value < Double.POSITIVE_INFINITY);
        }

        private InputException fault(String where, String cause, int row, String remedy) {
            return new InputException(
                    where, cause + ", at " + Space.describe(space.variables(), rows, row * space.size()), remedy);
        }
    }
}
