package warpbridge.job.engine;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.IntFunction;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.SparkStageInfo;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.JavaSparkStatusTracker;
import org.apache.spark.sql.SparkSession;
import warpbridge.internal.engine.Engine;
import warpbridge.internal.engine.Job;
import warpbridge.internal.engine.Part;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.math.Tabulate;

/** Runs jobs on Spark. It keeps to Spark's Java API, so one jar serves Scala 2.12 and 2.13. */
public final class SparkEngine implements Engine {
    /** A part of a pass is taken to fill this many slots, when deciding how many parts to run at once. */
    private static final int SLOTS_A_CALL = 16;

    /** A cluster's cores may not have registered yet, and dynamic allocation asks for as many as there are tasks. */
    private static final int FEWEST_CLUSTER_SLOTS = 32;

    /** Bounds the work that is lost with a task. */
    private static final int MOST_PARTS_PER_TASK = 16;

    /** The driver takes this many sums of some 20 KB itself, which is quicker than a tree's shuffle. */
    private static final int SMALL_SUMS = 4096;

    /** With more parts than this, the tasks' descriptions are a notable share of the driver's memory. */
    private static final int MANY_PARTS = 8192;

    private final JavaSparkContext spark;

    public SparkEngine(JavaSparkContext spark) {
        this.spark = spark;
    }

    public SparkEngine(SparkSession session) {
        this(JavaSparkContext.fromSparkContext(session.sparkContext()));
    }

    @Override
    public <T> Partitioned<T> distribute(List<? extends Part<T>> parts) {
        return of(spread(parts));
    }

    /** On new threads, which inherit the caller's job group and do not depend on the driver's cores. */
    @Override
    public <R> List<R> overlap(int count, IntFunction<R> call) {
        ExecutorService threads = Executors.newFixedThreadPool(Math.max(2, slots() / SLOTS_A_CALL));
        try {
            List<Future<R>> pending = Tabulate.list(count, i -> threads.submit(() -> call.apply(i)));
            List<R> results = new ArrayList<>();
            for (Future<R> result : pending) {
                results.add(result.get());
            }
            return results;
        } catch (ExecutionException e) {
            return ExceptionUtils.rethrow(e.getCause());
        } catch (InterruptedException e) {
            return ExceptionUtils.rethrow(e);
        } finally {
            threads.shutdownNow();
        }
    }

    @Override
    public String place() {
        return "the executors";
    }

    @Override
    public double running() {
        JavaSparkStatusTracker tracker = spark.statusTracker();
        return Arrays.stream(tracker.getActiveJobIds())
                .mapToObj(tracker::getJobInfo)
                .filter(job -> job != null && job.stageIds().length > 0)
                .map(job -> Arrays.stream(job.stageIds())
                        .mapToObj(tracker::getStageInfo)
                        .filter(Objects::nonNull)
                        .toList())
                .mapToDouble(stages -> Tabulate.sum(stages, SparkStageInfo::numCompletedTasks)
                        / Math.max(1, Tabulate.sum(stages, SparkStageInfo::numTasks)))
                .sum();
    }

    @Override
    public int slots() {
        int present = spark.defaultParallelism();
        return spark.isLocal()
                ? present
                : Math.max(Math.max(present, FEWEST_CLUSTER_SLOTS), TaskCounts.requested(spark.getConf()));
    }

    @Override
    public int tasks(double seconds) {
        return TaskCounts.of(seconds, slots());
    }

    @Override
    public <T, R extends Serializable> R aggregateTasks(List<? extends Part<T>> tasks, Job<T, R> job) {
        return tasks.isEmpty()
                ? job.zero()
                : new SparkPartitioned<>(spark, spread(tasks, tasks.size()), () -> {}).aggregate(job, SMALL_SUMS);
    }

    int cores() {
        return spark.defaultParallelism();
    }

    <T> JavaRDD<Part<T>> spread(List<? extends Part<T>> parts) {
        int wanted = Math.max(TaskCounts.TASKS_A_SLOT * cores(), Math.max(slots(), parts.size() / MOST_PARTS_PER_TASK));
        return spread(parts, Math.min(parts.size(), wanted));
    }

    private <T> JavaRDD<Part<T>> spread(List<? extends Part<T>> parts, int tasks) {
        // A task's parts are packed together, so that what they share travels once.
        List<Packed<List<Part<T>>>> shares = new ArrayList<>();
        for (long task = 0; task < tasks; task++) {
            int from = (int) (parts.size() * task / tasks);
            int to = (int) (parts.size() * (task + 1) / tasks);
            shares.add(new Packed<>(new ArrayList<>(parts.subList(from, to)), parts.size() > MANY_PARTS));
        }
        return spark.parallelize(shares, Math.max(tasks, 1))
                .flatMap(share -> share.copy().iterator());
    }

    /** Parts that are made on the executors. */
    <T> Partitioned<T> of(JavaRDD<Part<T>> parts) {
        return new SparkPartitioned<>(spark, parts, () -> {});
    }
}
