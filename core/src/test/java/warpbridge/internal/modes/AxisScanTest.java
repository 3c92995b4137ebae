package warpbridge.internal.modes;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import org.junit.jupiter.api.Test;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Context;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.target.Target;
import warpbridge.internal.target.Targets;

class AxisScanTest {
    /** Each of three coordinates has one needle of width 0.0003 among many lower ones, so one start in 10^8 lies in the highest mode. */
    @Test
    void aModeThatNeedsSeveralNarrowValuesAtOnceIsFound() {
        double[] needles = {0.137, 0.562, 0.811};
        Target target = Targets.of(
                "vector<lower=0, upper=1>[3] x;",
                p -> Tabulate.sum(3, j -> {
                    double gap = p.vector("x")[j] - needles[j];
                    return 3 * Math.cos(2000 * gap) + 30 * Math.exp(-gap * gap / 2e-6);
                }));
        Modes modes = ModeSearch.run(target, null, Points.empty(3), 300_000, 1, Context.local());
        assertArrayEquals(needles, Targets.natural(target, modes.peaks().get(0).x()), 3e-4);
    }
}
