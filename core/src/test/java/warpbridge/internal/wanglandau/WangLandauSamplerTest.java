package warpbridge.internal.wanglandau;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import warpbridge.Draws;
import warpbridge.WarpBridge;
import warpbridge.internal.engine.Engine;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.engine.Part;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.estimate.Known;
import warpbridge.internal.modes.Moves;
import warpbridge.internal.proposal.BaseDensity;
import warpbridge.internal.proposal.Component;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Scale;
import warpbridge.internal.target.ModelTarget;
import warpbridge.internal.target.Target;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.Functions;
import warpbridge.model.Model;
import warpbridge.run.Method;
import warpbridge.run.Result;
import warpbridge.run.SampleSettings;
import warpbridge.run.Settings;

/** Nine separated normal modes with weights 1 to 9, so that the constant is 45. */
class WangLandauSamplerTest {
    private static final Model NINE = Model.of("vector[2] x;", p -> {
        double[] x = p.vector("x");
        double[] terms = new double[9];
        for (int k = 0; k < terms.length; k++) {
            double sd = 0.3 + 0.05 * (5 * k % 9);
            terms[k] = Math.log(k + 1)
                    + Densities.normal(x[0], 12 * (k % 3 - 1), sd)
                    + Densities.normal(x[1], 12 * (k / 3 - 1), sd);
        }
        return Functions.logSumExp(terms);
    });

    @Test
    void theDefaultsFindEveryModeWithItsWeightAndTheConstant() {
        WarpBridge.Sampling sampling =
                WarpBridge.sample(NINE, Data.empty(), Settings.defaults(), SampleSettings.defaults());
        Known.assertNear(Math.log(45), sampling.result(), 0.01);
        assertEquals(List.of(), sampling.result().warnings());
        Map<?, ?> own = (Map<?, ?>) sampling.result().details().get("wang_landau");
        assertEquals(Math.log(45), (Double) own.get("estimate"), 4 * (Double) own.get("standard_error"));
        Draws draws = sampling.draws();
        double[][] shares = new double[9][draws.chains()];
        for (int walker = 0; walker < draws.chains(); walker++) {
            double[][] rows = draws.chain(walker);
            for (int i = 0; i < rows.length; i++) {
                shares[(int) (Math.round(rows[i][0] / 12) + 1 + 3 * (Math.round(rows[i][1] / 12) + 1))][walker] +=
                        draws.weights(walker)[i] / rows.length;
            }
        }
        for (int k = 0; k < 9; k++) {
            assertEquals(
                    (k + 1) / 45.0,
                    StatUtils.mean(shares[k]),
                    4 * Math.sqrt(StatUtils.variance(shares[k]) / draws.chains()));
        }
        Known.assertNear(Math.log(45), WarpBridge.estimate(draws, NINE, Data.empty()), 0.01);
    }

    @Test
    void aGivenRegionBoundsTheIntegralAndTheCapHolds() {
        // The box holds the modes with weights 5, 6, 8 and 9.
        SampleSettings sampling =
                new SampleSettings(8, 12, 1000, List.of(-6.0, 18.0), List.of(0.0, 1.0, 2.0, 4.0, 6.0));
        Result result = WarpBridge.sample(
                        NINE,
                        Data.empty(),
                        Settings.defaults().withMethod(Method.MIX).withMaxEvaluations(200_000),
                        sampling)
                .result();
        Known.assertNear(Math.log(28), result, 0.01);
        assertTrue(result.evaluations() <= 200_000);
    }

    @Test
    void walkersFillEverySlotAndGiveTheSameAnswerOnAnyNumber() {
        Target target = ModelTarget.of(NINE, Data.empty());
        Mixture wide = new Mixture(
                new BaseDensity(2, 4), List.of(new Component(1, new double[2], Scale.diagonal(new double[] {10, 10}))));
        EnergyProposal proposal = new EnergyProposal(wide, Moves.ALL, new double[] {0, 2, 4}, 0);
        SampleSettings sizes = new SampleSettings(16, 3, 200, List.of(), List.of());
        Slots two = new Slots(2, new ArrayList<>());
        Slots many = new Slots(40, new ArrayList<>());
        assertEquals(
                new WalkerRuns(target, proposal, sizes, 1, two).estimate(),
                new WalkerRuns(target, proposal, sizes, 1, many).estimate(),
                1e-9);
        assertEquals(List.of(2), two.tasks);
        assertEquals(List.of(16), many.tasks);
    }

    /** An engine that claims so many slots, and notes the tasks of each job. */
    private record Slots(int slots, List<Integer> tasks) implements Engine {
        @Override
        public <T> Partitioned<T> distribute(List<? extends Part<T>> parts) {
            tasks.add(parts.size());
            return new LocalEngine().distribute(parts);
        }
    }
}
