package warpbridge.internal.modes;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import warpbridge.internal.draws.Points;
import warpbridge.internal.estimate.Known;
import warpbridge.internal.proposal.BaseDensity;
import warpbridge.internal.proposal.Component;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Scale;
import warpbridge.internal.target.Target;

/** Each kind of step must leave the density as it is, however wrong the mixture. Expected shares are closed forms. */
class GuidedChainTest {
    private static final int CHAINS = 8000;
    private static final int STEPS = 12;
    /** Wrong weights, centres and shapes, and two components that overlap. */
    private static final Mixture GUIDE = new Mixture(
            new BaseDensity(2, 4, 0.15),
            List.of(
                    new Component(1, new double[] {-10.5, 0.5}, Scale.full(new double[][] {{0.4}, {0.3, 0.6}})),
                    new Component(1, new double[] {-9, -0.5}, Scale.full(new double[][] {{1.5}, {-1, 2}})),
                    new Component(3, new double[] {10.2, 0}, Scale.full(new double[][] {{0.5}, {0, 0.7}}))));

    @ParameterizedTest
    @CsvSource({"1, 0, 0", "0, 1, 0", "0, 0, 1", "0, 0, 0"})
    void exactDrawsStayExact(double jump, double warp, double radial) {
        Target target = Known.MODES.target();
        SplittableRandom random = new SplittableRandom(1);
        List<double[]> starts = Stream.of(Known.MODES.chains(CHAINS, 0, 1))
                .flatMap(chain -> Stream.of(Points.transposed(chain)))
                .toList();
        List<GuidedChain> chains = starts.stream()
                .map(start -> {
                    GuidedChain chain = new GuidedChain(GUIDE, new Moves(jump, warp, radial), random.split());
                    chain.propose(start);
                    return chain;
                })
                .toList();
        GuidedChain.evaluate(chains, target);
        chains.forEach(GuidedChain::accept);
        int accepted = 0;
        for (int step = 0; step < STEPS; step++) {
            chains.forEach(chain -> chain.propose(random.nextDouble()));
            GuidedChain.evaluate(chains, target);
            for (GuidedChain chain : chains) {
                if (random.nextDouble() < Math.exp(chain.logAcceptance())) {
                    chain.accept();
                    accepted++;
                }
            }
        }
        assertTrue(accepted > 2 * CHAINS, accepted + " steps were accepted");
        assertShare(0.3, chains, x -> x[0] > 0);
        assertShare(0.7 / (1 + Math.E), chains, x -> x[0] < -10.5);
        assertShare(0.682689, chains, x -> Math.abs(x[1]) < 1);
    }

    private static void assertShare(double expected, List<GuidedChain> chains, Predicate<double[]> region) {
        double share = chains.stream().map(GuidedChain::x).filter(region).count() / (double) CHAINS;
        assertEquals(expected, share, 4 * Math.sqrt(expected * (1 - expected) / CHAINS));
    }
}
