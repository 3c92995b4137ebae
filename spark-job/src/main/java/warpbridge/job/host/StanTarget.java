package warpbridge.job.host;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.FreePoints;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.target.BranchCuts;
import warpbridge.internal.target.Evaluations;
import warpbridge.internal.target.ModelTarget;
import warpbridge.internal.target.Target;
import warpbridge.internal.target.declare.Space;
import warpbridge.job.host.BridgeStan.Rejection;
import warpbridge.job.stan.PriorSwitch;
import warpbridge.model.Data;
import warpbridge.run.InputException;
import warpbridge.run.Warning;

/**
 * A compiled Stan model. Its free coordinates are Stan's unconstrained ones, except that a unit vector
 * loses its radius, which the draws do not record.
 *
 * @param inner the density on Stan's unconstrained vector
 * @param hasPrior whether its program has a {@link PriorSwitch}
 */
record StanTarget(
        BridgeStan.Source source,
        StanLayout layout,
        ModelTarget inner,
        List<String> coordinates,
        boolean hasPrior,
        List<Warning> warnings)
        implements BranchCuts.Cut {

    static StanTarget of(BridgeStan.Source source, boolean hasPrior, List<Warning> warnings) {
        StanLayout layout = StanLayout.of(source.open(), source.place());
        Space space = Space.of(layout.unconstrained(), Data.empty(), source.place());
        // The transform of a simplex differs between Stan's versions.
        boolean asSampled = layout.parameters().stream()
                .flatMap(parameter -> parameter.lines().stream())
                .noneMatch(line -> line.rule() == StanLayout.Rule.SUM_ONE);
        ModelTarget inner =
                new ModelTarget(space, new StanDensity(source, 0.5 * layout.spheres()), source.place(), asSampled);
        return new StanTarget(source, layout, inner, coordinates(layout), hasPrior, warnings);
    }

    /** Stan's coordinates run through a matrix by columns, and through an array by rows: only a vector's are certain. */
    private static List<String> coordinates(StanLayout layout) {
        List<String> names = new ArrayList<>();
        for (StanLayout.Parameter parameter : layout.parameters()) {
            Variable variable = parameter.variable();
            int count = parameter.dimension()
                    - (parameter.sphere() ? parameter.lines().size() : 0);
            for (int k = 0; k < count; k++) {
                names.add(
                        variable.shape().size() < 2
                                ? variable.elementName(k)
                                : variable.name() + " (coordinate " + (k + 1) + ")");
            }
        }
        return List.copyOf(names);
    }

    @Override
    public List<Variable> variables() {
        return layout.variables();
    }

    @Override
    public FreePoints toFree(Block block) {
        StanRepair repair = new StanRepair(source.open(), layout);
        double[][] unconstrained = mapPoints(block.columns(), (draw, i) -> {
            try {
                return repair.unconstrain(draw);
            } catch (Rejection e) {
                throw new InputException(
                        block.origin().of(i),
                        "the draw breaks the model's constraints (" + e.getMessage() + "), at "
                                + Space.describe(variables(), draw),
                        "Check that these draws are from this model, on the natural scale.");
            }
        });
        FreePoints free =
                inner.toFree(new Block(block.chain(), block.start(), unconstrained, null, null, block.origin()));
        return new FreePoints(free.points(), repair.moved());
    }

    @Override
    public double[][] toNatural(double[][] free) {
        BridgeStan stan = source.open();
        return mapPoints(inner.toNatural(free), (point, i) -> {
            try {
                return layout.fromStan(stan.constrain(point));
            } catch (Rejection e) {
                return Points.filled(layout.order().length, Double.NaN);
            }
        });
    }

    @Override
    public Evaluations evaluate(double[][] free, boolean withGradient) {
        return inner.evaluate(free, withGradient);
    }

    @Override
    public boolean hasGradient() {
        return inner.hasGradient();
    }

    @Override
    public Optional<Target> prior() {
        return hasPrior ? Optional.of(inner.withData(PriorSwitch.setting(true))) : Optional.empty();
    }

    @Override
    public String priorSyntax() {
        return "NAME ~ normal(0, 1);";
    }

    @Override
    public Target withData(Data changes) {
        return of(source.withData(changes), hasPrior, warnings);
    }

    /** The library gives the Jacobian only as the difference of two densities. */
    @Override
    public double[] logJacobian(double[][] free) {
        BridgeStan stan = source.open();
        double[] own = inner.logJacobian(free);
        return mapPoints(inner.toNatural(free), (point, i) -> {
            double stans;
            try {
                stans = stan.logDensity(point, true) - stan.logDensity(point, false) + 0.5 * layout.spheres();
            } catch (Rejection e) {
                stans = Double.NaN;
            }
            return new double[] {own[i] + (Double.isNaN(stans) ? 0 : stans)};
        })[0];
    }

    @Override
    public boolean hasUsualJacobian() {
        return inner.hasUsualJacobian();
    }

    @Override
    public boolean hasCuts() {
        return inner.hasCuts();
    }

    /** Stan leaves a unit vector as it is when it unconstrains it, and nothing else has a cut. */
    @Override
    public Target centredOn(double[][] columns) {
        List<double[]> unconstrained = new ArrayList<>();
        int at = 0;
        for (StanLayout.Parameter parameter : layout.parameters()) {
            for (int k = 0; k < parameter.dimension(); k++) {
                unconstrained.add(columns[parameter.sphere() ? at + k : 0]);
            }
            at += parameter.variable().size();
        }
        return new StanTarget(
                source,
                layout,
                inner.centredOn(unconstrained.toArray(double[][]::new)),
                coordinates,
                hasPrior,
                warnings);
    }

    private static double[][] mapPoints(double[][] columns, BiFunction<double[], Integer, double[]> map) {
        return Points.transposed(Tabulate.rows(columns[0].length, i -> map.apply(Points.point(columns, i), i)));
    }
}
