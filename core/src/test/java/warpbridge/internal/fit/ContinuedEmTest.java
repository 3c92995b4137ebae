package warpbridge.internal.fit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.engine.Part;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.proposal.BaseDensity;
import warpbridge.internal.proposal.Component;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Proposal;
import warpbridge.internal.proposal.Scale;
import warpbridge.run.Settings;

/** The target is two unit normals at -1.5 and 1.5. EM finds them slowly from a start that nearly merges them. */
class ContinuedEmTest {
    private final AtomicInteger iterations = new AtomicInteger();

    private static Points draws(int count, long seed) {
        Random random = new Random(seed);
        double[] x = Tabulate.doubles(count, i -> random.nextGaussian() + (random.nextBoolean() ? 1.5 : -1.5));
        return Points.of(new double[][] {x})
                .with(new double[][] {x}, Tabulate.doubles(x, v -> -v * v / 2 + Math.log(Math.cosh(1.5 * v))));
    }

    private boolean round(double centre, double spread, int trials) {
        Mixture start = new Mixture(
                BaseDensity.normal(1),
                Tabulate.list(
                        2,
                        k -> new Component(
                                1, new double[] {(2 * k - 1) * centre}, Scale.full(new double[][] {{spread}}))));
        Points cached = draws(20_000, 2);
        Part<Points> counted = action -> {
            iterations.incrementAndGet();
            action.accept(cached);
        };
        iterations.set(0);
        return new ContinuedEm(
                        Fit.of(Proposal.of(start)),
                        draws(5000, 1),
                        Settings.defaults().withComponents(2),
                        1)
                .round(new LocalEngine().distribute(List.of(counted)), cached.size(), trials);
    }

    @Test
    void aRoundThatHasNotRepaidItselfEndsWithItsTrials() {
        assertFalse(round(1.05, 1.465, 1));
        assertEquals(1, iterations.get());
        assertTrue(round(1.05, 1.465, 10));
    }

    @Test
    void aRoundThatHasRepaidItselfGoesOn() {
        assertTrue(round(2.5, 1, 1));
        assertTrue(iterations.get() > 1);
    }
}
