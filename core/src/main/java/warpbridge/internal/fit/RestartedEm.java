package warpbridge.internal.fit;

import java.util.Comparator;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.proposal.BaseDensity;
import warpbridge.internal.proposal.Mixture;

/** The fit of section 4.1: penalised EM from starts of both kinds, of which the most likely outcome is kept. */
public final class RestartedEm {
    private RestartedEm() {}

    public static Mixture of(Points sample, BaseDensity base, int size, boolean full, int restarts, long key) {
        Points points = sample.normalised();
        MaximisationStep penalty = MaximisationStep.of(points, true);
        Partitioned<Points> slices = PenalisedEm.local(points);
        PenalisedEm em = new PenalisedEm(penalty, 500, 1e-6);
        return IntStream.range(0, restarts)
                .mapToObj(restart -> 2 * restart < restarts
                        ? StartingValues.atRandom(points, penalty, base, size, RandomKeys.at(key, restart))
                        : StartingValues.alongWidest(points, penalty, base, size, RandomKeys.at(key, restart)))
                .map(start -> em.run(full ? start.asFull() : start, slices))
                .max(Comparator.comparingDouble(PenalisedEm.Outcome::meanLogLikelihood))
                .orElseThrow()
                .mixture();
    }
}
