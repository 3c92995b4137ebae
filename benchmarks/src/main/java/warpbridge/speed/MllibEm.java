package warpbridge.speed;

import dev.ludovic.netlib.blas.BLAS;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.clustering.GaussianMixture;
import org.apache.spark.ml.clustering.GaussianMixtureModel;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobEnd;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import warpbridge.speed.MixtureInput.Normal;

/**
 * The second iteration of MLlib's {@code GaussianMixture}, timed as the Spark job that runs it. MLlib takes no
 * starting point, so the result of its first iteration is written out as the other side's.
 */
final class MllibEm implements Contender {
    private final JavaSparkContext spark;
    private final Dataset<Row> draws;
    private final int components;
    private final LastIteration lastIteration = new LastIteration();

    MllibEm(MixtureInput input, JavaSparkContext spark) {
        this.spark = spark;
        int tasks = spark.defaultParallelism();
        long size = input.size();
        draws = SparkSession.builder()
                .getOrCreate()
                .createDataFrame(
                        spark.parallelize(IntStream.range(0, tasks).boxed().toList(), tasks)
                                .flatMap(task -> Arrays.stream(input.rows(
                                                (int) (size * task / tasks), (int) (size * (task + 1) / tasks)))
                                        .map(row -> RowFactory.create(Vectors.dense(row)))
                                        .iterator()),
                        new StructType().add("features", SQLDataTypes.VectorType()));
        components = input.start().size();
        spark.sc().addSparkListener(lastIteration);
        input.replaceStart(fit(1));
    }

    @Override
    public Lap run() {
        double[] answer = fit(2);
        try {
            spark.sc().listenerBus().waitUntilEmpty();
        } catch (TimeoutException e) {
            throw new IllegalStateException(e);
        }
        if (lastIteration.id < 0) {
            throw new IllegalStateException("None of MLlib's jobs was recognised as an iteration");
        }
        return new Lap(lastIteration.millis / 1e3, answer);
    }

    private double[] fit(int iterations) {
        GaussianMixtureModel model = new GaussianMixture()
                .setK(components)
                .setMaxIter(iterations)
                .setTol(0)
                .setSeed(1)
                .fit(draws);
        return Normal.flatten(IntStream.range(0, components).mapToObj(k -> {
            double[] mean = model.gaussians()[k].mean().toArray();
            double[][] covariance =
                    Doubles.rows(DoubleBuffer.wrap(model.gaussians()[k].cov().toArray()), 0, mean.length, mean.length);
            return new Normal(model.weights()[k], mean, covariance);
        }));
    }

    @Override
    public String note() {
        return "MLlib " + spark.version() + " on "
                + BLAS.getInstance().getClass().getSimpleName();
    }

    private static final class LastIteration extends SparkListener {
        private volatile int id = -1;
        private volatile long started;
        private volatile long millis;

        @Override
        public void onJobStart(SparkListenerJobStart job) {
            // A fit ends with other jobs, which count the clusters' sizes.
            if (job.stageInfos().exists(stage -> stage.name().startsWith("collect at GaussianMixture"))) {
                id = job.jobId();
                started = job.time();
            }
        }

        @Override
        public void onJobEnd(SparkListenerJobEnd job) {
            if (job.jobId() == id) {
                millis = job.time() - started;
            }
        }
    }
}
