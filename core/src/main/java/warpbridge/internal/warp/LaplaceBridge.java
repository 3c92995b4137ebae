package warpbridge.internal.warp;

import java.util.Arrays;
import java.util.Optional;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.proposal.Component;
import warpbridge.internal.proposal.Proposal;

/**
 * Bridges with g(h) N(u | h), where h are the hyperparameters and N is {@link SparseLaplace}, taken anew at every point. That density
 * integrates to 1 whatever the model is. In a normal mixed model N is exact, so l is that of the hyperparameters' marginal alone.
 *
 * @param evaluator of the fitted proposal, whose own points serve the checks and the plots
 * @param outer g, with one normal component
 */
public record LaplaceBridge(LogRatioEvaluator evaluator, int[] hyper, Proposal outer, SparseLaplace inner)
        implements Warp {
    @Override
    public Optional<String> ownMethod() {
        return Optional.of("laplace-bridge");
    }

    @Override
    public int cost() {
        return inner.cost() + 2;
    }

    @Override
    public LogRatios at(Points draws, long key, ModelCalls calls) {
        double[] l = outer.logRatios(draws.with(Points.pick(draws.x(), hyper), draws.logQ()));
        LowerTriangular.addScaled(inner.logDensity(evaluator.target(), draws.x()), -1, l);
        count(l.length, calls);
        return new LogRatios(l, new int[l.length], draws);
    }

    /** The hyperparameters take the first rows of z, which are the most even. */
    @Override
    public LogRatios atBase(double[][] z, int[] components, ModelCalls calls) {
        Component only = outer.mixture().component(0);
        double[][] h = outer.transport()
                .inverse(only.scale().apply(Arrays.copyOf(z, hyper.length), only.centre()))
                .points();
        double[][] rest = Arrays.copyOfRange(z, hyper.length, z.length);
        double[][] points = new double[components.length][z.length];
        double[] logG = new double[points.length];
        for (int i = 0; i < points.length; i++) {
            Points.scatter(Points.point(h, i), hyper, points[i]);
            SparseLaplace.Normal normal = inner.at(evaluator.target(), points[i]);
            double[] latent = normal.at(Points.point(rest, i));
            Points.scatter(latent, inner.latent(), points[i]);
            logG[i] = normal.logDensity(latent);
        }
        count(points.length, calls);
        double[] logQ = evaluator
                .logDensity(Points.transposed(points), mixture().logDensity(z), false, calls)
                .zeroAtFaults();
        double[] l = outer.logRatios(Points.of(h).with(h, logQ));
        Arrays.setAll(l, i -> logQ[i] == Double.NEGATIVE_INFINITY ? logQ[i] : l[i] - logG[i]);
        return new LogRatios(l, components, evaluator.evaluate(z, calls).seen());
    }

    private void count(long points, ModelCalls calls) {
        calls.count(points * inner.cost(), points * inner.cost());
    }
}
