package warpbridge.speed;

import java.util.ArrayList;
import java.util.List;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Engine;
import warpbridge.internal.engine.Part;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.fit.MaximisationStep;
import warpbridge.internal.fit.PenalisedEm;
import warpbridge.internal.fit.ScalePrior;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.proposal.Component;
import warpbridge.internal.proposal.Mixture;
import warpbridge.speed.MixtureInput.Normal;

/** One iteration of WarpBridge's EM on cached draws. The penalty is set to nothing, since the peers have none. */
final class OurEm implements Contender {
    private static final int DRAWS_PER_PART = 8192;

    private final Mixture start;
    private final Partitioned<Points> points;
    private final PenalisedEm em;

    OurEm(MixtureInput input, Engine engine) {
        List<Part<Points>> parts = new ArrayList<>();
        for (int at = 0; at < input.size(); at += DRAWS_PER_PART) {
            int from = at;
            int to = Math.min(input.size(), at + DRAWS_PER_PART);
            parts.add(action -> input.points(from, to).forEach(action));
        }
        start = input.mixture();
        points = engine.distribute(parts).cache(slice -> slice);
        em = new PenalisedEm(new MaximisationStep(new double[input.dimension()], ScalePrior.INTERQUARTILE, 0), 1, 0);
    }

    @Override
    public Lap run() {
        long began = System.nanoTime();
        Mixture next = em.step(start, points).mixture();
        return new Lap(
                Lap.since(began).seconds(),
                Normal.flatten(next.components().stream().map(OurEm::normal)));
    }

    private static Normal normal(Component component) {
        double[][] factor = component.scale().factor();
        double[][] covariance = new double[factor.length][factor.length];
        for (int j = 0; j < factor.length; j++) {
            for (int c = 0; c < factor.length; c++) {
                covariance[j][c] = LowerTriangular.dot(factor[j], factor[c], Math.min(j, c) + 1);
            }
        }
        return new Normal(component.weight(), component.centre(), covariance);
    }
}
