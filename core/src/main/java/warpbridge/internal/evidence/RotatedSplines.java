package warpbridge.internal.evidence;

import java.util.List;
import java.util.Map;
import warpbridge.internal.draws.Points;
import warpbridge.internal.fit.SplineEstimation;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.proposal.MarginalSplines;
import warpbridge.internal.proposal.Transport;

/** Takes the draws along their {@link Axes} closer to a standard normal, each axis on its own. */
record RotatedSplines(Axes axes, Transport splines) implements Transport {
    static Transport of(Axes axes, Points draws) {
        return axes.rotation().length == 0
                ? MarginalSplines.IDENTITY
                : new RotatedSplines(axes, SplineEstimation.of(draws.with(axes.at(draws.x()), draws.logQ())));
    }

    @Override
    public Mapped forward(double[][] x) {
        Mapped mapped = splines.forward(axes.at(x));
        return new Mapped(mapped.points(), withAxes(mapped.logJacobian()));
    }

    @Override
    public Mapped inverse(double[][] y) {
        Mapped mapped = splines.inverse(y);
        double[][] z = Axes.combined(Points.transposed(axes.rotation()), mapped.points());
        return new Mapped(axes.scale().apply(z, axes.centre()), withAxes(mapped.logJacobian()));
    }

    private double[] withAxes(double[] logJacobian) {
        double logDeterminant = axes.scale().logDeterminant();
        return Tabulate.doubles(logJacobian, value -> value - logDeterminant);
    }

    @Override
    public int size() {
        return axes.dimension();
    }

    @Override
    public Map<String, Object> stored(List<String> coordinates) {
        throw new UnsupportedOperationException("a fit to the chains alone is not saved");
    }
}
