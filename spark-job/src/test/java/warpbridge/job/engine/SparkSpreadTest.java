package warpbridge.job.engine;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.apache.spark.SparkConf;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import warpbridge.internal.draws.ArrayDraws;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.engine.Checkpoints;
import warpbridge.internal.engine.Context;
import warpbridge.internal.engine.Engine;
import warpbridge.internal.engine.Job;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.engine.Part;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.estimate.Estimator;
import warpbridge.internal.target.ModelTarget;
import warpbridge.model.Data;
import warpbridge.model.Model;
import warpbridge.run.InputException;
import warpbridge.run.Progress;
import warpbridge.run.Result;
import warpbridge.run.Settings;

class SparkSpreadTest {
    private static final int SLOTS = 48;

    /** The stage and the partition of each task that called the model. */
    private static final Set<List<Integer>> CALLERS = ConcurrentHashMap.newKeySet();

    private static JavaSparkContext spark;

    @BeforeAll
    static void start() {
        org.apache.logging.log4j.core.config.Configurator.setRootLevel(org.apache.logging.log4j.Level.OFF);
        spark = new JavaSparkContext(new SparkConf()
                .setMaster("local[" + SLOTS + "]")
                .setAppName("spread")
                .set("spark.driver.host", "127.0.0.1")
                .set("spark.ui.enabled", "false")
                .set("spark.serializer", "org.apache.spark.serializer.KryoSerializer"));
    }

    @AfterAll
    static void stop() {
        spark.stop();
    }

    /** A chain of 70,000 is too long for the driver's sample, so its last fold is a scan of 18 blocks. */
    @Test
    void aCostlyDensityFillsEverySlotInEveryStageAndGivesTheAnswerOfThreads() {
        Result spread = estimate(new SparkEngine(spark), 6_000_000);
        Map<Integer, Long> tasks =
                CALLERS.stream().collect(Collectors.groupingBy(task -> task.get(0), Collectors.counting()));
        // The check of the density's precision has only 54 points, which are not worth so many tasks.
        assertTrue(
                tasks.size() > 2
                        && tasks.values().stream()
                                        .filter(count -> count < SLOTS)
                                        .count()
                                <= 1,
                tasks::toString);
        Result threads = estimate(new LocalEngine(), 0);
        assertEquals(Math.log(2 * Math.PI) / 2, threads.estimate(), 4 * threads.standardError());
        assertEquals(threads.estimate(), spread.estimate(), 1e-9);
        assertEquals(threads.standardError(), spread.standardError(), 1e-9);
        assertEquals(threads.evaluations(), spread.evaluations());
    }

    private static Result estimate(Engine engine, long nanos) {
        Random random = new Random(1);
        double[][][] chain = {
            {random.doubles(70_000).map(u -> random.nextGaussian()).toArray()}
        };
        Model model = Model.of("real x;", p -> {
            if (nanos > 0) {
                CALLERS.add(List.of(TaskContext.get().stageId(), TaskContext.getPartitionId()));
                LockSupport.parkNanos(nanos);
            }
            return -p.real("x") * p.real("x") / 2;
        });
        return Estimator.estimate(
                        new ArrayDraws(chain, null, Layout.Order.CHAINS, engine),
                        ModelTarget.of(model, Data.empty()),
                        Settings.defaults().withComponents(1).withMaxEvaluations(30_000),
                        new Context(engine, Progress.SILENT, Checkpoints.NONE))
                .result();
    }

    @Test
    void aFaultInReadingArrivesThroughTheShuffle() {
        Part<Integer> part = action -> {
            action.accept(1);
            throw new InputException("row 2", "a fault", "None.");
        };
        try (Partitioned<Integer> items = new SparkEngine(spark).distribute(List.of(part))) {
            Partitioned<Integer> spread = items.<Integer, Integer>spread((i, action) -> action.accept(i), i -> i, 8);
            InputException fault = assertThrows(InputException.class, () -> spread.aggregate(new Sum()));
            assertTrue(fault.getMessage().contains("row 2"), fault.getMessage());
        }
    }

    @Test
    void tasksGrowWithTheSlotsAndTheWork() {
        assertEquals(1, TaskCounts.of(0, 1000));
        assertEquals(1000, TaskCounts.of(4000 * 0.06, 1000));
        for (int slots = 1; slots <= 100_000; slots *= 10) {
            assertEquals(slots, TaskCounts.of(Double.NaN, slots));
            assertEquals(4 * slots, TaskCounts.of(100.0 * slots, slots));
            assertEquals(100 * slots, TaskCounts.of(3000.0 * slots, slots));
        }
        SparkConf conf = new SparkConf(false).set("spark.executor.cores", "4").set("spark.executor.instances", "50");
        assertEquals(200, TaskCounts.requested(conf));
        assertEquals(0, TaskCounts.requested(conf.set("spark.dynamicAllocation.enabled", "true")));
        assertEquals(1000, TaskCounts.requested(conf.set("spark.dynamicAllocation.maxExecutors", "250")));
    }

    private record Sum() implements Job<Integer, Integer> {
        @Override
        public Integer zero() {
            return 0;
        }

        @Override
        public Integer add(Integer sum, Integer item) {
            return sum + item;
        }

        @Override
        public Integer merge(Integer left, Integer right) {
            return left + right;
        }
    }
}
