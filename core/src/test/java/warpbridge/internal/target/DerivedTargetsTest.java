package warpbridge.internal.target;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.Tabulate;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;

/** What a target offers beside its density. The expected values are the normal and the exponential density. */
class DerivedTargetsTest {
    private record Located() implements Model {
        @Override
        public String parameters() {
            return "real mu; real<lower=0> tau;";
        }

        @Override
        public Optional<LogDensity> logPrior(Data data) {
            return Optional.of(p -> Densities.normal(p.real("mu"), 0, data.real("scale")) - p.real("tau"));
        }

        @Override
        public LogDensity logDensity(Data data) {
            LogDensity prior = logPrior(data).orElseThrow();
            return p -> p.real("mu") > 9
                    ? Double.NaN
                    : p.real("mu") > 8
                            ? Double.NEGATIVE_INFINITY
                            : prior.at(p) + Densities.normal(data.real("y"), p.real("mu"), 1);
        }
    }

    private static final Target TARGET = ModelTarget.of(new Located(), Data.fromJson("{\"y\": 3, \"scale\": 2}"));
    private static final double[][] AT = Targets.point(1, 0);

    @Test
    void aPointHasAValueADensityOfZeroOrAFault() {
        Evaluations found = TARGET.evaluate(new double[][] {{1, 8.5, 10}, {0, 0, 0}}, false);
        assertEquals(List.of(Evaluations.Outcome.values()), Tabulate.list(3, found::outcome));
        assertEquals(Set.of(2), found.faults().keySet());
    }

    @Test
    void thePriorFollowsOtherDataAndLeavesTheFirstTargetAsItWas() {
        Target wider = TARGET.withData(Data.fromJson("{\"scale\": 5}"));
        assertEquals(Densities.normal(1, 0, 5) - 1, wider.prior().orElseThrow().logDensity(AT)[0], 1e-12);
        assertEquals(Densities.normal(1, 0, 2) - 1 + Densities.stdNormal(2), TARGET.logDensity(AT)[0], 1e-12);
        assertEquals(Optional.empty(), Targets.flat("real x;").prior());
    }

    @Test
    void namedParametersMapThereAndBack() {
        double[][] free = Targets.point(1, Math.log(4));
        assertArrayEquals(new double[] {1, 4}, Targets.first(TARGET.toParameters(free)), 1e-12);
        assertArrayEquals(Targets.first(free), Targets.first(TARGET.fromParameters(Targets.point(1, 4))), 1e-12);
    }

    @Test
    void aRestrictionIsZeroOutsideItsRegionAndSoIsItsPrior() {
        Target positive = new RestrictedTarget(TARGET, free -> Points.where(free[0].length, i -> free[0][i] > 0));
        double[][] two = {{1, -1}, {0, 0}};
        assertArrayEquals(new double[] {TARGET.logDensity(AT)[0], Double.NEGATIVE_INFINITY}, positive.logDensity(two));
        assertEquals(Double.NEGATIVE_INFINITY, positive.prior().orElseThrow().logDensity(two)[1]);
    }

    @Test
    void aSliceHoldsOneCoordinate() {
        Target slice = new HeldTarget(TARGET, new int[] {1}, new double[] {1, 7});
        assertEquals(List.of("tau"), slice.coordinates());
        assertArrayEquals(TARGET.logDensity(AT), slice.logDensity(Targets.point(0)));
    }
}
