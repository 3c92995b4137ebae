package warpbridge.internal.fit;

import java.util.Comparator;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.proposal.BaseDensity;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Proposal;
import warpbridge.run.Covariance;
import warpbridge.run.Settings;

/**
 * The fit of section 4.1 of Wang, Jones and Meng (2022): penalised EM from starts of two kinds, of which the most likely
 * outcome is kept. K and L follow the rules of thumb in its section 4.2.
 */
public record PaperFitter(Settings settings, OptionalInt components) implements ProposalFitter {
    /** L = 50 K. */
    private static final int DRAWS_A_COMPONENT = 50;
    /** The paper's limit on the relative change of the log-likelihood. */
    private static final double TOLERANCE = 1e-6;

    /** K = n / 100, up to 20. */
    public static int defaultComponents(long draws) {
        return (int) Math.max(1, Math.min(20, draws / 100));
    }

    @Override
    public Fit fit(FittingDraws draws) {
        int size = components.orElse(defaultComponents(draws.run().draws()));
        boolean limited = settings.fitDraws().isEmpty() && draws.run().split();
        Points some = limited ? draws.all().thinned((long) DRAWS_A_COMPONENT * size) : draws.all();
        BaseDensity base =
                new BaseDensity(some.dimension(), settings.baseDegrees().orElse(Double.POSITIVE_INFINITY));
        Fit fit = Fit.of(Proposal.of(restartedEm(
                some, base, size, settings.covariance() == Covariance.FULL, settings.restarts(), draws.key())));
        if (draws.distributed() == null) {
            return fit;
        }
        PenalisedEm em = new PenalisedEm(draws.step(fit, ScalePrior.INTERQUARTILE), 20, 0, TOLERANCE);
        return fit.with(draws.distributed().run(em, fit.proposal()));
    }

    @Override
    public long drawsUsed(Fit fit, long offered) {
        return (long) DRAWS_A_COMPONENT * fit.proposal().mixture().size();
    }

    public static Mixture restartedEm(Points sample, BaseDensity base, int size, boolean full, int restarts, long key) {
        Points points = sample.normalised();
        MaximisationStep step = MaximisationStep.of(points, ScalePrior.INTERQUARTILE);
        Partitioned<Points> slices = PenalisedEm.local(points);
        PenalisedEm em = new PenalisedEm(step, 500, 0, TOLERANCE);
        return IntStream.range(0, restarts)
                .mapToObj(restart -> 2 * restart < restarts
                        ? StartingValues.atRandom(points, step, base, size, RandomKeys.at(key, restart))
                        : StartingValues.alongWidest(points, step, base, size, RandomKeys.at(key, restart)))
                .map(start -> em.run(full ? start.asFull() : start, slices))
                .max(Comparator.comparingDouble(PenalisedEm.Outcome::meanLogLikelihood))
                .orElseThrow()
                .mixture();
    }
}
