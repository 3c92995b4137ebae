package warpbridge.internal.fit;

import java.util.Comparator;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.mixture.Base;
import warpbridge.internal.mixture.Mixture;
import warpbridge.internal.random.Keys;

/** The fit of section 4.1: penalised EM from starts of both kinds, of which the most likely outcome is kept. */
public final class PaperFit {
    private PaperFit() {}

    public static Mixture of(Points sample, Base base, int size, boolean full, int restarts, long key) {
        Points points = sample.normalised();
        Penalty penalty = Penalty.of(points, true);
        Partitioned<Points> slices = Em.local(points);
        Em em = new Em(penalty, 500, 1e-6);
        return IntStream.range(0, restarts)
                .mapToObj(restart -> 2 * restart < restarts
                        ? Starts.atRandom(points, penalty, base, size, Keys.at(key, restart))
                        : Starts.alongWidest(points, penalty, base, size, Keys.at(key, restart)))
                .map(start -> em.run(full ? start.asFull() : start, slices))
                .max(Comparator.comparingDouble(Em.Outcome::meanLogLikelihood))
                .orElseThrow()
                .mixture();
    }
}
