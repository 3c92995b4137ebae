package warpbridge.job.host;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.target.Density;
import warpbridge.internal.target.Evaluations;
import warpbridge.internal.target.ModelTarget;
import warpbridge.internal.target.Target;
import warpbridge.internal.target.declare.Space;
import warpbridge.model.Data;
import warpbridge.run.Warning;

/**
 * Log q, or the log prior, from a model in Python or R.
 *
 * @param layout tells the model each parameter's shape
 * @param kind of the request for a value
 */
record HostedDensity(Host host, Protocol.Ready ready, byte[] layout, int size, Protocol.Kind kind)
        implements Density, Density.NamedParameters {
    static Target target(Host host, Protocol.Ready ready, Data data) {
        Space space = Space.of(ready.declarations(), data, host.place());
        Map<String, Object> shapes = new LinkedHashMap<>();
        space.variables().forEach(variable -> shapes.put(variable.name(), variable.shape()));
        Density density = new HostedDensity(
                host, ready, new Message().data(Data.of(shapes, "")).bytes(), space.size(), Protocol.Kind.DENSITY);
        return new ModelTarget(space, density, host.place(), ready.asSampled());
    }

    @Override
    public Evaluations evaluate(double[][] points, boolean withGradient) {
        return host.ask(
                layout,
                withGradient
                        ? new Protocol.Request(Protocol.Kind.GRADIENT, points, 1 + size)
                        : new Protocol.Request(kind, points, 1));
    }

    @Override
    public boolean hasGradient() {
        return ready.hasGradient() && kind == Protocol.Kind.DENSITY;
    }

    @Override
    public Density withData(Data changes) {
        return new HostedDensity(host.withData(changes), ready, layout, size, kind);
    }

    @Override
    public Optional<Density> prior() {
        return ready.hasPrior()
                ? Optional.of(new HostedDensity(host, ready, layout, size, Protocol.Kind.PRIOR))
                : Optional.empty();
    }

    @Override
    public boolean priorIsNormalised() {
        return ready.priorIsNormalised();
    }

    @Override
    public String priorSyntax() {
        return ready.priorSyntax();
    }

    @Override
    public List<Warning> warnings() {
        return ready.warnings();
    }

    @Override
    public Optional<NamedParameters> named() {
        return ready.named().isEmpty() ? Optional.empty() : Optional.of(this);
    }

    @Override
    public List<Variable> variables() {
        return ready.named();
    }

    @Override
    public double[][] fromDeclared(double[][] points) {
        return mapped(
                Protocol.Kind.TO_NAMED,
                points,
                variables().stream().mapToInt(Variable::size).sum());
    }

    @Override
    public double[][] toDeclared(double[][] values) {
        return mapped(Protocol.Kind.FROM_NAMED, values, size);
    }

    /** A point that cannot be mapped is NaN. */
    private double[][] mapped(Protocol.Kind map, double[][] points, int width) {
        Evaluations rows = host.ask(layout, new Protocol.Request(map, points, width));
        return Stream.concat(Stream.<double[]>of(rows.logDensity()), Stream.of(rows.gradient()))
                .toArray(double[][]::new);
    }
}
