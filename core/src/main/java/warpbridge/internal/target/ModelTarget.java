package warpbridge.internal.target;

import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.FreePoints;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.target.constrain.Constraint;
import warpbridge.internal.target.constrain.MappedPoint;
import warpbridge.internal.target.declare.Space;
import warpbridge.model.Data;
import warpbridge.model.Model;
import warpbridge.run.Warning;

/**
 * A model on free coordinates: its density at the natural values, times the Jacobian.
 *
 * <p>Auxiliary points with t tails reach places that doubles cannot describe. One that rounds onto a bound has density
 * zero, and the model never sees it. One that is only very near a bound, or very large, is evaluated, because vague
 * priors do have mass there; but if the model's arithmetic fails at it, its density is zero too. Any other failure is a fault.
 */
public final class ModelTarget implements BranchCuts.Cut {
    /** The most elements that one call of the density gets, so that wide models need no copy of a whole block. */
    private static final int BATCH_ELEMENTS = 1 << 18;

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
        return ColumnMaps.toFree(space, columnMaps(), block);
    }

    private Optional<ColumnMaps> columnMaps() {
        if (columnMaps == null) {
            columnMaps = ColumnMaps.of(space);
        }
        return columnMaps;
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
    public String priorSyntax() {
        return density.priorSyntax();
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
    public boolean hasGradient() {
        return density.hasGradient();
    }

    @Override
    public boolean priorIsNormalised() {
        return density.priorIsNormalised();
    }

    @Override
    public List<String> infiniteData() {
        return space.infiniteData();
    }

    @Override
    public Optional<Target> prior() {
        return density.prior().map(prior -> new ModelTarget(space, prior, place, usualJacobian));
    }

    @Override
    public ModelTarget withData(Data changes) {
        return new ModelTarget(space.withData(changes, place), density.withData(changes), place, usualJacobian);
    }

    @Override
    public List<Variable> parameters() {
        return density.named().map(Density.NamedParameters::variables).orElseGet(this::variables);
    }

    @Override
    public double[][] toParameters(double[][] free) {
        double[][] declared = toNatural(free);
        return density.named().map(named -> named.fromDeclared(declared)).orElse(declared);
    }

    @Override
    public double[][] fromParameters(double[][] values) {
        return BranchCuts.Cut.super.fromParameters(
                density.named().map(named -> named.toDeclared(values)).orElse(values));
    }

    @Override
    public Evaluations evaluate(double[][] free, boolean withGradient) {
        int n = free[0].length;
        Evaluations all = Evaluations.zeros(n, withGradient ? free.length : 0);
        int step = Math.max(1, BATCH_ELEMENTS / space.size());
        for (int from = 0; from < n; from += step) {
            int[] rows = Constraint.range(from, Math.min(n, from + step));
            all.put(rows, evaluateBatch(rows.length == n ? free : Points.gather(free, rows), withGradient));
        }
        return all;
    }

    private Evaluations evaluateBatch(double[][] free, boolean withGradient) {
        int n = free[0].length;
        ColumnMaps.Mapped mapped =
                columnMaps().map(maps -> maps.toNatural(free)).orElseGet(() -> ColumnMaps.Mapped.none(space.size(), n));
        // The column maps may share their arrays with the caller's points.
        double[][] columns = mapped.left().isEmpty() || columnMaps().isEmpty()
                ? mapped.columns()
                : Stream.of(mapped.columns()).map(double[]::clone).toArray(double[][]::new);
        BitSet lost = new BitSet();
        BitSet remote = new BitSet();
        MappedPoint point = space.cursor();
        mapped.left().stream().forEach(i -> {
            space.move(point, free, i);
            Space.scatter(point.natural, columns, i);
            mapped.logJacobian()[i] = point.logJacobian;
            lost.set(i, point.lost);
            remote.set(i, point.remote);
        });
        int[] inside = lost.isEmpty() ? Constraint.range(0, n) : Points.where(n, i -> !lost.get(i));
        Evaluations result = Evaluations.zeros(n, withGradient ? free.length : 0);
        Evaluations found = inside.length == 0
                ? result
                : natural(inside.length == n ? columns : Points.gather(columns, inside), withGradient);
        found.faults().forEach((row, fault) -> result.faults().put(inside[row], fault));
        for (int row = 0; row < inside.length; row++) {
            int i = inside[row];
            if (found.outcome(row) == Evaluations.Outcome.FAULT) {
                result.faults().putIfAbsent(i, illegal(found.logDensity()[row]));
                result.logDensity()[i] = remote.get(i) ? Double.NEGATIVE_INFINITY : Double.NaN;
            } else {
                result.logDensity()[i] = found.logDensity()[row] + mapped.logJacobian()[i];
            }
            if (withGradient && found.outcome(row) == Evaluations.Outcome.VALUE) {

                space.move(point, free, i);
                Space.scatter(space.freeGradient(point, Points.point(found.gradient(), row)), result.gradient(), i);
            }
        }
        return result;
    }

    /** A host may compute a value and its gradient in one call. Where that fails, the value is asked for alone. */
    private Evaluations natural(double[][] columns, boolean withGradient) {
        Evaluations found = density.evaluate(columns, withGradient);
        int[] failed = withGradient ? found.where(Evaluations.Outcome.FAULT) : new int[0];
        if (failed.length > 0) {
            found.put(failed, density.evaluate(Points.gather(columns, failed), false));
        }
        return found;
    }

    private Fault illegal(double logDensity) {
        String keys =
                String.join(", ", space.missingData().stream().limit(KEYS_SHOWN).toList());
        String first = keys.isEmpty()
                ? "Declare"
                : "The data have no value for " + keys
                        + " (null, NA or NaN). If the model uses that, give its value. If not, declare";
        return new Fault(
                place,
                "the log density is " + logDensity,
                first + " every bound that the model needs, and return minus infinity where the density is zero.");
    }
}
