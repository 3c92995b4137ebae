package warpbridge.spark;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.util.LongAccumulator;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import warpbridge.Draws;
import warpbridge.WarpBridge;
import warpbridge.job.engine.SparkEngine;
import warpbridge.model.Data;
import warpbridge.model.Model;
import warpbridge.run.InputException;
import warpbridge.run.Result;
import warpbridge.run.SampleSettings;
import warpbridge.run.Settings;

class SparkWarpBridgeTest {
    private static final int CHAINS = 3;
    private static final int LENGTH = 1000;

    /** Three standard normals, without their constant. */
    private static final Model MODEL = Model.of("real a; vector[2] b;", p -> {
        double[] b = p.vector("b");
        return -(p.real("a") * p.real("a") + b[0] * b[0] + b[1] * b[1]) / 2;
    });

    private static final double LOG_CONSTANT = 1.5 * Math.log(2 * Math.PI);
    private static final Settings SETTINGS = Settings.defaults().withMaxEvaluations(20_000);

    private static SparkSession spark;
    private static Dataset<Row> draws;
    private static Result expected;

    @BeforeAll
    static void start() {
        org.apache.logging.log4j.core.config.Configurator.setRootLevel(org.apache.logging.log4j.Level.OFF);
        spark = SparkSession.builder()
                .master("local[2]")
                .config("spark.driver.host", "127.0.0.1")
                .config("spark.ui.enabled", false)
                .config("spark.sql.shuffle.partitions", 5)
                .config("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
                .getOrCreate();
        draws = generated(CHAINS * LENGTH, LENGTH, 4);
        double[][][] chains = new double[CHAINS][LENGTH][];
        for (Row row : draws.selectExpr("chain", "draw", "a", "b[0]", "b[1]").collectAsList()) {
            chains[(int) row.getLong(0)][(int) row.getLong(1)] =
                    new double[] {row.getDouble(2), row.getDouble(3), row.getDouble(4)};
        }
        expected = WarpBridge.estimate(Draws.of(List.of("a", "b[1]", "b[2]"), chains), MODEL, Data.empty(), SETTINGS);
    }

    @AfterAll
    static void stop() {
        spark.stop();
    }

    private static Dataset<Row> generated(long rows, long length, int partitions) {
        return spark.range(0, rows, 1, partitions)
                .selectExpr(
                        "id div " + length + " AS chain",
                        "id % " + length + " AS draw",
                        "randn(100) AS a",
                        "array(randn(200), randn(300)) AS b");
    }

    private static Result estimate(Dataset<Row> rows) {
        return SparkWarpBridge.estimate(rows, MODEL, Data.empty(), SETTINGS);
    }

    private static void assertSame(Result actual) {
        assertEquals(expected.estimate(), actual.estimate(), 1e-9);
        assertEquals(expected.standardError(), actual.standardError(), 1e-9);
        assertEquals(CHAINS, actual.chains());
    }

    /** Enough draws that each half is streamed. */
    @Test
    void theEvidenceOfADatasetIsThatOfItsRowsInMemory() {
        int length = 31_000;
        Dataset<Row> recorded =
                generated(2 * length, length, 3).selectExpr("*", "-(a * a + b[0] * b[0] + b[1] * b[1]) / 2 AS log_q");
        double[][][] chains = new double[2][length][];
        for (Row row : recorded.selectExpr("chain", "draw", "a", "b[0]", "b[1]", "log_q")
                .collectAsList()) {
            chains[(int) row.getLong(0)][(int) row.getLong(1)] =
                    IntStream.range(2, 6).mapToDouble(row::getDouble).toArray();
        }
        Result local = WarpBridge.evidence(
                Draws.of(List.of("a", "b[1]", "b[2]", "log_q"), chains),
                MODEL.parameters(),
                "log_q",
                Settings.defaults());
        Result found = SparkWarpBridge.evidence(recorded, MODEL.parameters(), "log_q", Settings.defaults());
        assertEquals(LOG_CONSTANT, found.estimate(), 4 * found.standardError());
        assertEquals(local.estimate(), found.estimate(), 1e-9);
    }

    /** The calls wait for each other in pairs, so one at a time would never end. */
    @Test
    @Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void overlappedCallsKeepTheirOrderTheirJobGroupAndTheFirstFault() {
        SparkEngine engine = new SparkEngine(spark);
        Phaser pair = new Phaser(2);
        spark.sparkContext().setJobGroup("mine", "", false);
        assertEquals(List.of("0 mine", "1 mine", "2 mine", "3 mine"), engine.overlap(4, i -> {
            pair.arriveAndAwaitAdvance();
            return i + " " + spark.sparkContext().getLocalProperty("spark.jobGroup.id");
        }));
        InputException fault = assertThrows(
                InputException.class,
                () -> engine.overlap(4, i -> {
                    throw new InputException("part " + i, "a fault", "None.");
                }));
        assertTrue(fault.getMessage().contains("part 0"), fault.getMessage());
    }

    @Test
    void givesTheInMemoryAnswerUnderAnyPartitioningAndOrder() {
        assertEquals(LOG_CONSTANT, expected.estimate(), 4 * expected.standardError());
        assertSame(estimate(draws));
        Dataset<Row> kept = draws.localCheckpoint();
        assertSame(estimate(kept.repartition(7)));
        assertSame(estimate(kept.repartition(2, functions.col("chain"))));
        assertSame(estimate(kept.orderBy("draw", "chain").localCheckpoint()));
        assertSame(estimate(kept.orderBy("a").localCheckpoint()));
    }

    @Test
    void matchesColumnsAsInAFile() {
        assertSame(estimate(draws.selectExpr(
                "concat('run ', chain + 9) AS `.chain`",
                "draw AS `.iteration`",
                "b[1] AS `b.2`",
                "b[0] AS `b.1`",
                "a",
                "'x' AS `A`")));
    }

    @Test
    void scansThreeTimesAndShufflesNothingWhenRowsAreInOrder() throws Exception {
        long rows = 200_000;
        LongAccumulator seen = spark.sparkContext().longAccumulator();
        AtomicLong shuffled = new AtomicLong();
        SparkListener listener = new SparkListener() {
            @Override
            public void onTaskEnd(SparkListenerTaskEnd end) {
                shuffled.addAndGet(end.taskMetrics().shuffleWriteMetrics().recordsWritten());
            }
        };
        spark.sparkContext().listenerBus().waitUntilEmpty();
        spark.sparkContext().addSparkListener(listener);
        Dataset<Row> counted = generated(rows, rows, 6).filter((FilterFunction<Row>) row -> {
            seen.add(1);
            return true;
        });
        Result result = SparkWarpBridge.estimate(counted, MODEL, Data.empty(), Settings.defaults());
        spark.sparkContext().listenerBus().waitUntilEmpty();
        spark.sparkContext().removeSparkListener(listener);

        assertEquals(LOG_CONSTANT, result.estimate(), 4 * result.standardError());
        assertTrue(seen.value() <= 3 * rows, seen.value() + " rows were read");
        assertEquals(0, shuffled.get());
    }

    @Test
    void sumsMergeInATreeAndEmRunsOnTheExecutors() {
        Dataset<Row> rows = generated(20_000, 2, 40).localCheckpoint();
        Settings all = Settings.defaults()
                .withComponents(1)
                .withFitDraws(Settings.ALL_DRAWS)
                .withMaxEvaluations(50_000);
        Result tree = SparkWarpBridge.estimate(rows, MODEL, Data.empty(), all);
        assertEquals(10_000, tree.chains());
        assertEquals(LOG_CONSTANT, tree.estimate(), 4 * tree.standardError());
        assertEquals(
                tree.estimate(),
                SparkWarpBridge.estimate(rows.coalesce(1), MODEL, Data.empty(), all)
                        .estimate(),
                1e-9);
    }

    @Test
    void takesARatio() {
        Model doubled = Model.of("real a;", p -> Math.log(2) - p.real("a") * p.real("a") / 2);
        Result ratio = SparkWarpBridge.ratio(
                draws,
                MODEL,
                Data.empty(),
                draws.selectExpr("chain", "draw", "randn(400) AS a"),
                doubled,
                Data.empty(),
                SETTINGS);
        assertEquals(Math.log(Math.PI), ratio.estimate(), 4 * ratio.standardError());
    }

    @Test
    void bridgesTwoNormalsThatLieOneApart() {
        Dataset<Row> values = spark.range(0, 4000, 1, 3)
                .selectExpr("1 + id % 2 AS source", "randn(100) + id % 2 AS x")
                .selectExpr("source", "2 - x * x / 2 AS log_q1", "-(x - 1) * (x - 1) / 2 AS log_q2");
        Result result = SparkWarpBridge.bridge(values, Settings.defaults());
        assertEquals(2, result.estimate(), 4 * result.standardError());
    }

    @Test
    void samplesAsWithoutSpark() {
        SampleSettings small = new SampleSettings(4, 3, 300, List.of(), List.of());
        Settings settings = Settings.defaults().withComponents(2);
        SparkWarpBridge.Sampling sampling = SparkWarpBridge.sample(spark, MODEL, Data.empty(), settings, small);
        assertEquals(
                WarpBridge.sample(MODEL, Data.empty(), settings, small).result().estimate(),
                sampling.result().estimate(),
                1e-9);
        Result again = estimate(sampling.draws());
        assertEquals(LOG_CONSTANT, again.estimate(), 4 * again.standardError());
    }

    @Test
    void faultsOnExecutorsArriveUnwrapped() {
        assertRefused(
                draws.withColumn("a", functions.expr("IF(chain = 1 AND draw = 17, NULL, a)")),
                "chain 1, draw 17: a is null");
        assertRefused(draws.withColumn("b", functions.expr("array(b[0], b[1], a)")), "another size");
        assertRefused(draws.withColumn("b", functions.expr("array(b)")), "array<array<double>>");
        assertRefused(draws.drop("a"), "no column for a");
        assertRefused(draws.union(draws), "twice");
        assertRefused(draws.filter("draw < 0"), "no rows");
    }

    private static void assertRefused(Dataset<Row> rows, String words) {
        String message =
                assertThrows(InputException.class, () -> estimate(rows)).getMessage();
        assertTrue(message.contains(words), message);
    }
}
