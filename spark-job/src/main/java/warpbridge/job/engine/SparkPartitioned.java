package warpbridge.job.engine;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.apache.spark.HashPartitioner;
import org.apache.spark.TaskContext;
import org.apache.spark.TaskKilledException;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.storage.StorageLevel;
import scala.Tuple2;
import warpbridge.internal.engine.Expansion;
import warpbridge.internal.engine.Flattened;
import warpbridge.internal.engine.Job;
import warpbridge.internal.engine.Part;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.engine.Transform;

/**
 * Items in an RDD. A job is broadcast, each task folds its partition from zero, and the sums merge in a tree. Spark
 * takes one result for each partition, so a retried or speculative task counts nothing twice.
 */
record SparkPartitioned<T>(JavaSparkContext spark, JavaRDD<Part<T>> parts, Runnable release) implements Partitioned<T> {
    /** About the most sums that meet in one place, the driver included. */
    private static final int FAN_IN = 32;

    /** Multiples of it are spread evenly between 0 and 1, however many are taken. */
    private static final double GOLDEN = 0.6180339887498949;

    @Override
    public <R extends Serializable> R aggregate(Job<T, R> job) {
        return aggregate(job, FAN_IN);
    }

    /** @param direct up to this many sums go straight to the driver */
    <R extends Serializable> R aggregate(Job<T, R> job, int direct) {
        int tasks = parts.getNumPartitions();
        if (tasks == 0) {
            return job.zero();
        }
        Broadcast<Packed<Job<T, R>>> shared = spark.broadcast(new Packed<>(job));
        try {
            JavaRDD<Packed<R>> sums = parts.mapPartitions(partition ->
                    List.of(new Packed<>(fold(shared.value().get(), partition))).iterator());
            return SparkFaults.unwrapping(() -> {
                if (tasks <= direct) {
                    return sums.collect().stream()
                            .map(Packed::copy)
                            .reduce(job::merge)
                            .orElseThrow();
                }
                int depth = (int) Math.ceil(Math.log(tasks) / Math.log(FAN_IN));
                return sums.treeReduce(
                                (left, right) ->
                                        new Packed<>(shared.value().get().merge(left.copy(), right.copy())),
                                depth)
                        .copy();
            });
        } finally {
            // Not destroy: a speculative task that lost may still be running.
            shared.unpersist(false);
        }
    }

    private static <T, R extends Serializable> R fold(Job<T, R> job, Iterator<Part<T>> partition) {
        TaskContext task = TaskContext.get();
        List<R> sum = new ArrayList<>(List.of(job.zero()));
        partition.forEachRemaining(part -> part.forEach(item -> {
            if (task.isInterrupted()) {
                throw new TaskKilledException();
            }
            sum.set(0, job.add(sum.get(0), item));
        }));
        return sum.get(0);
    }

    @Override
    public <U extends Serializable> Partitioned<U> cache(Transform<T, U> transform) {
        Broadcast<Packed<Transform<T, U>>> shared = spark.broadcast(new Packed<>(transform));
        // Cached items serve many short jobs, in which a task's own cost counts. One machine's cores keep pace.
        JavaRDD<Part<T>> source = spark.isLocal() && parts.getNumPartitions() <= FAN_IN
                ? parts.coalesce(spark.defaultParallelism())
                : parts;
        JavaRDD<Part<U>> cached = source.map(part -> {
            List<U> items = new ArrayList<>();
            part.forEach(item -> items.add(shared.value().get().apply(item)));
            return new Kept<>(items);
        });
        // Spilling uses the cluster's serialiser. With Kryo, what does not fit is computed again instead.
        boolean spills =
                spark.getConf().get("spark.serializer", "JavaSerializer").endsWith("JavaSerializer");
        cached.persist(spills ? StorageLevel.MEMORY_AND_DISK() : StorageLevel.MEMORY_ONLY());
        return new SparkPartitioned<>(spark, cached, () -> {
            cached.unpersist(false);
            shared.unpersist(false);
        });
    }

    @Override
    public <U extends Serializable, V> Partitioned<V> spread(Expansion<T, U> cut, Transform<U, V> work, int tasks) {
        if (2 * parts.getNumPartitions() > Math.min(tasks, TaskCounts.mostAtOnce(spark))) {
            Expansion<T, V> both = (item, action) -> cut.expand(item, piece -> action.accept(work.apply(piece)));
            return new Flattened<>(this, both);
        }
        Broadcast<Packed<Expansion<T, U>>> shared = spark.broadcast(new Packed<>(cut));
        // Each partition deals its pieces round the tasks, from a start of its own. A retry deals them in the same way.
        JavaRDD<Part<U>> dealt = JavaPairRDD.fromJavaRDD(parts.mapPartitionsWithIndex(
                        (id, partition) -> deal(shared.value().get(), partition, id * GOLDEN % 1, tasks), false))
                .partitionBy(new HashPartitioner(tasks))
                .map(piece -> Part.of(piece._2().copy()));
        Partitioned<U> moved = new SparkPartitioned<>(spark, dealt, release);
        return new Flattened<>(moved, (piece, action) -> action.accept(work.apply(piece)));
    }

    private static <T, U> Iterator<Tuple2<Integer, Packed<U>>> deal(
            Expansion<T, U> cut, Iterator<Part<T>> partition, double start, int tasks) {
        int[] turn = {(int) (start * tasks)};
        return new PulledIterator<>(action -> partition.forEachRemaining(part -> part.forEach(item ->
                cut.expand(item, piece -> action.accept(new Tuple2<>(turn[0]++ % tasks, new Packed<>(piece)))))));
    }

    @Override
    public void close() {
        release.run();
    }

    /** Not a record or a lambda, whose fields Spark cannot measure when it sizes its cache. */
    private static final class Kept<U> implements Part<U> {
        private final List<U> items;

        Kept(List<U> items) {
            this.items = items;
        }

        @Override
        public void forEach(Consumer<U> action) {
            items.forEach(action);
        }
    }
}
