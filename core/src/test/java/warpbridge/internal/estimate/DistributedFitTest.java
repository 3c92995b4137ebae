package warpbridge.internal.estimate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import warpbridge.internal.draws.ArrayDraws;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.engine.Checkpoints;
import warpbridge.internal.engine.Context;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.engine.Part;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.engine.StageKey;
import warpbridge.internal.folds.Windows;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Sobol;
import warpbridge.internal.output.Details;
import warpbridge.internal.output.TypedResult;
import warpbridge.internal.target.ModelTarget;
import warpbridge.internal.target.Target;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;
import warpbridge.run.Progress;
import warpbridge.run.Result;
import warpbridge.run.Settings;

/**
 * Exact draws of a normalised normal whose coordinates form an autoregression, so log c is 0. A full normal has 11,476
 * parameters here, and the cap on evaluations leaves the driver fewer values of log q than that, as many components would.
 */
class DistributedFitTest {
    private static final int DIMENSION = 150;
    private static final int BLOCK = 1000;
    private static final int DRAWS = 500 * BLOCK;
    private static final double CORRELATION = 0.7;
    private static final Settings SETTINGS =
            Settings.defaults().withComponents(1).withMaxEvaluations(20_000);

    private static final LogDensity DENSITY = p -> {
        double[] x = p.vector("x");
        double sum = Densities.stdNormal(x[0]);
        for (int j = 1; j < x.length; j++) {
            sum += Densities.stdNormal(x[j] - CORRELATION * x[j - 1]);
        }
        return sum;
    };

    /** Each block is made when it is scanned. */
    private static final DrawSource GENERATED = new DrawSource() {
        @Override
        public Layout layout() {
            return new Layout(new long[] {DRAWS}, Layout.Order.CHAINS, false, Layout.Recorded.NOTHING);
        }

        @Override
        public Partitioned<Block> blocks(Wanted wanted) {
            return new LocalEngine()
                    .distribute(LongStream.iterate(0, from -> from < DRAWS, from -> from + BLOCK)
                            .filter(from -> wanted.any(from, from + BLOCK))
                            .<Part<Block>>mapToObj(from -> action -> action.accept(block(from)))
                            .toList());
        }
    };

    private record Saved(Map<String, byte[]> stages) implements Checkpoints {
        Saved() {
            this(new ConcurrentHashMap<>());
        }

        @Override
        public <T> Optional<T> load(StageKey stage, Function<byte[], Optional<T>> read) {
            return Optional.ofNullable(stages.get(stage.name())).flatMap(read);
        }

        @Override
        public void save(StageKey stage, Supplier<byte[]> content) {
            String name = stage.name();
            stages.put(name, content.get());
        }
    }

    private static Block block(long from) {
        double[][] x = Sobol.independentPoints(1, DIMENSION, from, BLOCK);
        for (int j = 0; j < DIMENSION; j++) {
            Kernels.best().normalQuantiles(x[j], BLOCK);
            if (j > 0) {
                LowerTriangular.addScaled(x[j - 1], CORRELATION, x[j]);
            }
        }
        return new Block(0, from, x, null, null, i -> "draw " + (from + i));
    }

    private static Result estimate(Settings settings, Saved saved) {
        Target target = ModelTarget.of(Model.of("vector[" + DIMENSION + "] x;", DENSITY), Data.empty());
        return Estimator.estimate(GENERATED, target, settings, new Context(new LocalEngine(), Progress.SILENT, saved))
                .result();
    }

    @Test
    void moreDrawsLowerTheErrorAndNoSumOfTheFirstFitIsTakenForTheirs() {
        Saved saved = new Saved();
        saved.stages.put("main-rounds-1", new byte[] {0});
        Result driver = estimate(SETTINGS, saved);
        // What is left is what a run from before there were rounds has saved.
        saved.stages.remove("main-rounds-1");
        Result continued = estimate(SETTINGS, saved);
        Known.assertNear(0, driver, 0.02);
        Known.assertNear(0, continued, 0.8 * driver.standardError());

        Map<String, byte[]> before = Map.copyOf(saved.stages);
        assertEquals(continued.estimate(), estimate(SETTINGS, saved).estimate());
        assertEquals(before, saved.stages, "a resumed run computes nothing again");
        saved.stages.keySet().removeIf(name -> name.contains("after"));
        assertEquals(continued.estimate(), estimate(SETTINGS, saved).estimate(), 1e-9);
    }

    /** The regression on log q is exact for a normal, which EM on any number of draws is not. */
    @Test
    void aRoundThatDoesNotBetterTheFitIsNotKept() {
        double[][] x = Sobol.independentPoints(2, 3, 0, DRAWS);
        Stream.of(x).forEach(row -> Kernels.best().normalQuantiles(row, DRAWS));

        Target target = ModelTarget.of(Model.of("vector[3] x;", p -> Densities.stdNormal(p.vector("x"))), Data.empty());
        TypedResult result = Estimator.estimate(ArrayDraws.of(x), target, SETTINGS, Context.local());
        Known.assertNear(0, result.headline(), 0.002);
        assertTrue(result.details().get(Details.DECISIONS).stream()
                .anyMatch(made -> made.choice().equals("0 rounds")));
    }

    @Test
    void widerWindowsHoldTheNarrowOnesAndTheDrawsAskedFor() {
        Windows narrow = new Windows(new Timeline(GENERATED.layout()), 40_000);
        Windows wide = narrow.widened(200_000);
        assertTrue(LongStream.range(0, DRAWS).filter(narrow::holds).allMatch(wide::holds));
        assertEquals(
                200_000, LongStream.range(0, DRAWS).filter(wide::holdsInside).count(), 100);
    }
}
