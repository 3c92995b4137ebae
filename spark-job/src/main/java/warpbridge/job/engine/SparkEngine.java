package warpbridge.job.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import warpbridge.internal.engine.Engine;
import warpbridge.internal.engine.Part;
import warpbridge.internal.engine.Partitioned;

/** Runs jobs on Spark. It keeps to Spark's Java API, so one jar serves Scala 2.12 and 2.13. */
public final class SparkEngine implements Engine {
    /** Enough tasks for a core that the last ones do not leave the others idle for long. */
    private static final int TASKS_PER_CORE = 4;

    /** A cluster's cores may not have registered yet, and dynamic allocation asks for as many as there are tasks. */
    private static final int FEWEST_CLUSTER_TASKS = 32;

    /** Bounds the work that is lost with a task. */
    private static final int MOST_PARTS_PER_TASK = 16;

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
        ExecutorService threads = Executors.newFixedThreadPool(2);
        try {
            List<Future<R>> pending = IntStream.range(0, count)
                    .mapToObj(i -> threads.submit(() -> call.apply(i)))
                    .toList();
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

    int cores() {
        return spark.defaultParallelism();
    }

    <T> JavaRDD<Part<T>> spread(List<? extends Part<T>> parts) {
        int wanted = Math.max(TASKS_PER_CORE * cores(), parts.size() / MOST_PARTS_PER_TASK);
        int tasks = Math.min(parts.size(), spark.isLocal() ? wanted : Math.max(wanted, FEWEST_CLUSTER_TASKS));
        // A task's parts are packed together, so that what they share travels once.
        List<Packed<List<Part<T>>>> shares = new ArrayList<>();
        for (long task = 0; task < tasks; task++) {
            int from = (int) (parts.size() * task / tasks);
            int to = (int) (parts.size() * (task + 1) / tasks);
            shares.add(new Packed<>(new ArrayList<>(parts.subList(from, to))));
        }
        return spark.parallelize(shares, Math.max(tasks, 1))
                .flatMap(share -> share.copy().iterator());
    }

    /** Parts that are made on the executors. */
    <T> Partitioned<T> of(JavaRDD<Part<T>> parts) {
        return new SparkPartitioned<>(spark, parts, () -> {});
    }
}
