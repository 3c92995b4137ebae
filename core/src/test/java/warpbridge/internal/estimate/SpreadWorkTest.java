package warpbridge.internal.estimate;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import warpbridge.internal.diagnose.ChainChecks;
import warpbridge.internal.draws.ArrayDraws;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.engine.Checkpoints;
import warpbridge.internal.engine.Context;
import warpbridge.internal.engine.Engine;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.engine.Part;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.engine.PointTasks;
import warpbridge.internal.engine.Transform;
import warpbridge.internal.math.Tabulate;
import warpbridge.run.Method;
import warpbridge.run.Progress;
import warpbridge.run.Result;
import warpbridge.run.Settings;

/** However the points are cut into tasks, each is evaluated once and the answer is that of one task. */
class SpreadWorkTest {
    /** Asks for a fixed number of tasks, and for one more once a cost is known. */
    private record Cutting(int count, List<Double> asked, List<Integer> jobs) implements Engine {
        Cutting(int count) {
            this(count, new ArrayList<>(), new ArrayList<>());
        }

        @Override
        public <T> Partitioned<T> distribute(List<? extends Part<T>> parts) {
            jobs.add(parts.size());
            return new LocalEngine().distribute(parts);
        }

        @Override
        public int slots() {
            return count + 1;
        }

        @Override
        public int tasks(double seconds) {
            asked.add(seconds);
            return seconds > 0 ? count + 1 : count;
        }
    }

    @Test
    void valuesComeBackInOrderUnderAnyCut() {
        Random random = new Random(1);
        for (int trial = 0; trial < 200; trial++) {
            double[] x = random.doubles(random.nextInt(3000)).toArray();
            PointTasks tasks = new PointTasks(new Cutting(1 + random.nextInt(trial + 1)));
            assertArrayEquals(x, tasks.values(new double[][] {new double[x.length], x}, block -> block[1]));
        }
    }

    @Test
    void aPilotMeasuresTheCostOfTheRestAndIsNotEvaluatedAgain() {
        Cutting engine = new Cutting(2);
        double[] ones = new PointTasks(engine).values(new double[1][80], block -> {
            long end = System.nanoTime() + 1_000_000L * block[0].length;
            while (System.nanoTime() < end) {
                LockSupport.parkNanos(100_000);
            }
            return Arrays.stream(block[0]).map(zero -> 1).toArray();
        });
        assertEquals(80, Arrays.stream(ones).sum());
        assertEquals(List.of(2, 3), engine.jobs);
        assertTrue(engine.asked.get(engine.asked.size() - 1) >= 0.07, "70 points of a millisecond are left");
    }

    @ParameterizedTest
    @EnumSource(names = {"STOCHASTIC_WARP_U", "WARP_U"})
    void theNumberOfTasksDoesNotChangeTheAnswer(Method method) {
        Result few = estimate(new Cutting(1), method);
        Cutting engine = new Cutting(997);
        Result many = estimate(engine, method);
        assertEquals(few.estimate(), many.estimate(), 1e-9);
        assertEquals(few.standardError(), many.standardError(), 1e-9);
        assertEquals(few.evaluations(), many.evaluations());
        assertTrue(engine.jobs.stream().filter(tasks -> tasks >= 997).count() >= 3, engine.jobs.toString());
    }

    @Test
    void theDefaultHasOneRoundForTheCheckOneForTheDrawsAndOneForEachFold() {
        Cutting engine = new Cutting(997);
        Estimator.estimate(
                new ArrayDraws(Known.MODES.chains(2000, 0.3, 1), null, Layout.Order.CHAINS, new LocalEngine()),
                Known.MODES.target(),
                Settings.defaults().withAuxiliaryDraws(20_000),
                new Context(engine, Progress.SILENT, Checkpoints.NONE));
        assertEquals(List.of(54, 998, 998, 998), engine.jobs);
    }

    @Test
    void aSlowJobAfterAQuickOneSendsNoCheapDrawsThroughAShuffle() {
        PointTasks tasks = new PointTasks(new Cutting(1));
        Transform<double[][], double[]> slow = block -> {
            long end = System.nanoTime() + 100_000L * block[0].length;
            while (System.nanoTime() < end) {
                Thread.onSpinWait();
            }
            return block[0];
        };
        tasks.values(new double[1][300], slow);
        assertTrue(tasks.spread(1_000_000, 1, 1).isPresent());
        tasks.values(new double[1][1_000_000], block -> block[0]);
        tasks.values(new double[1][300], slow);
        assertEquals(Optional.empty(), tasks.spread(1_000_000, 1, 1));
    }

    @Test
    void theChainsOfAWideSampleAreCheckedInTasks() {
        Random random = new Random(1);
        double[][] x = Stream.generate(() ->
                        DoubleStream.generate(random::nextGaussian).limit(2000).toArray())
                .limit(1100)
                .toArray(double[][]::new);
        IntStream.range(0, 1000).forEach(i -> x[1099][i] += 2);
        List<String> names = Tabulate.list(x.length, j -> "x" + j);
        Timeline timeline =
                new Timeline(new Layout(new long[] {1000, 1000}, Layout.Order.CHAINS, false, Layout.Recorded.NOTHING));
        Cutting engine = new Cutting(2);
        ChainChecks all = ChainChecks.of(Points.of(x), Points.of(x), timeline, names, false, engine);
        ChainChecks last = ChainChecks.of(Points.of(new double[][] {x[1099]}), timeline, List.of("x1099"), false);
        assertEquals(List.of(4), engine.jobs);
        assertEquals(last.rhat(), all.rhat());
        assertTrue(all.findings().get(0).toString().contains("x1099"), all.findings()::toString);
    }

    private static Result estimate(Engine engine, Method method) {
        return Estimator.estimate(
                        new ArrayDraws(Known.MODES.chains(2000, 0.3, 1), null, Layout.Order.CHAINS, engine),
                        Known.MODES.target(),
                        Settings.defaults().withMethod(method),
                        new Context(engine, Progress.SILENT, Checkpoints.NONE))
                .result();
    }
}
