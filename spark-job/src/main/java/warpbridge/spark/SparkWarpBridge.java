package warpbridge.spark;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.engine.Checkpoints;
import warpbridge.internal.engine.Context;
import warpbridge.internal.estimate.Estimator;
import warpbridge.internal.estimate.Ratio;
import warpbridge.internal.estimate.ValuesBridge;
import warpbridge.internal.evidence.ColumnRoles;
import warpbridge.internal.evidence.Evidence;
import warpbridge.internal.hypotheses.OneFit;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.multistate.StateColumns;
import warpbridge.internal.names.SettingNames;
import warpbridge.internal.target.HostFailure;
import warpbridge.internal.target.ModelTarget;
import warpbridge.internal.target.Target;
import warpbridge.internal.wanglandau.SamplerOutput;
import warpbridge.internal.wanglandau.WangLandauSampler;
import warpbridge.job.engine.DatasetDraws;
import warpbridge.job.engine.SparkEngine;
import warpbridge.job.engine.SparkStatus;
import warpbridge.job.host.LoadedModel;
import warpbridge.job.host.Models;
import warpbridge.job.read.ValueViews;
import warpbridge.job.report.ProgressPrinter;
import warpbridge.job.storage.HadoopSettings;
import warpbridge.model.Data;
import warpbridge.model.Model;
import warpbridge.run.BayesFactor;
import warpbridge.run.Result;
import warpbridge.run.SampleSettings;
import warpbridge.run.SensitivityPoint;
import warpbridge.run.Settings;

/**
 * The commands as calls on Datasets, run by the Dataset's own Spark application.
 *
 * <p>Columns are matched to parameters by name, as in a file; a vector or matrix may also be one array column. With
 * {@code chain} and {@code draw} columns the answer is the same under any partitioning and any order of the rows, and
 * rows that are in order are not shuffled. Without them the Dataset is one chain, in its own order. Drop a burn-in
 * with a filter. The Dataset is scanned three times and must give the same rows each time, so seed what is random.
 */
public final class SparkWarpBridge {
    private SparkWarpBridge() {}

    /** Log c, the integral of the model's density. The model is serialised to the executors. */
    public static Result estimate(Dataset<Row> draws, Model model, Data data, Settings settings) {
        return estimate(draws, ModelTarget.of(model, data), settings);
    }

    /** The same for a model that is named as on the command line: a file or a class. */
    public static Result estimate(Dataset<Row> draws, String model, Data data, Settings settings) {
        return withModel(draws, model, data, target -> estimate(draws, target, settings));
    }

    private static Result estimate(Dataset<Row> draws, Target target, Settings settings) {
        return run(
                draws.sparkSession(),
                context -> Estimator.estimate(DatasetDraws.open(draws, target.variables()), target, settings, context)
                        .result());
    }

    /** Fits the mixture on {@code fitOn}, an independent set of draws, and bridges all of {@code draws}. */
    public static Result estimate(Dataset<Row> draws, Dataset<Row> fitOn, Model model, Data data, Settings settings) {
        return run(draws.sparkSession(), context -> {
            Target target = ModelTarget.of(model, data);
            return Estimator.estimate(
                            DatasetDraws.open(draws, target.variables()),
                            DatasetDraws.open(fitOn, target.variables()),
                            target,
                            settings,
                            context)
                    .result();
        });
    }

    /** Log (c / c_other): a log Bayes factor. */
    public static Result ratio(
            Dataset<Row> draws,
            Model model,
            Data data,
            Dataset<Row> otherDraws,
            Model otherModel,
            Data otherData,
            Settings settings) {
        return run(draws.sparkSession(), context -> {
            Target target = ModelTarget.of(model, data);
            Target other = ModelTarget.of(otherModel, otherData);
            return Ratio.estimate(
                            DatasetDraws.open(draws, target.variables()),
                            target,
                            DatasetDraws.open(otherDraws, other.variables()),
                            other,
                            settings,
                            context)
                    .result();
        });
    }

    /** The Bayes factor of each hypothesis, such as "b = 0", against the fitted model. */
    public static List<BayesFactor> hypotheses(
            Dataset<Row> draws, Model model, Data data, List<String> tests, Settings settings) {
        return hypotheses(draws, SettingNames.inJava(() -> ModelTarget.of(model, data)), tests, settings);
    }

    /** The same for a model that is named as on the command line. */
    public static List<BayesFactor> hypotheses(
            Dataset<Row> draws, String model, Data data, List<String> tests, Settings settings) {
        return withModel(draws, model, data, target -> hypotheses(draws, target, tests, settings));
    }

    private static List<BayesFactor> hypotheses(
            Dataset<Row> draws, Target target, List<String> tests, Settings settings) {
        return run(
                draws.sparkSession(),
                context -> OneFit.hypotheses(
                                DatasetDraws.open(draws, target.variables()), target, tests, settings, context)
                        .hypotheses());
    }

    /** Log c and the Bayes factors under each change, such as "b ~ normal(0, 0.3)" or "prior_sd=0.3". */
    public static List<SensitivityPoint> sensitivity(
            Dataset<Row> draws, Model model, Data data, List<String> tests, List<String> changes, Settings settings) {
        return sensitivity(
                draws, SettingNames.inJava(() -> ModelTarget.of(model, data)), data, tests, changes, settings);
    }

    /** The same for a model that is named as on the command line. */
    public static List<SensitivityPoint> sensitivity(
            Dataset<Row> draws, String model, Data data, List<String> tests, List<String> changes, Settings settings) {
        return withModel(draws, model, data, target -> sensitivity(draws, target, data, tests, changes, settings));
    }

    private static List<SensitivityPoint> sensitivity(
            Dataset<Row> draws, Target target, Data data, List<String> tests, List<String> changes, Settings settings) {
        return run(
                draws.sparkSession(),
                context -> OneFit.sensitivity(
                                DatasetDraws.open(draws, target.variables()),
                                target,
                                data,
                                tests,
                                changes,
                                settings,
                                context)
                        .points());
    }

    /**
     * Log (c1 / cK) from the columns {@code source} and {@code log_q1} to {@code log_qK}, or one array {@code log_q}; or a
     * tempered run, from {@code beta} and {@code log_likelihood}. With more than two states, or a tempered run, the rows are
     * scanned twice and then kept in the executors' cache.
     */
    public static Result bridge(Dataset<Row> values, Settings settings) {
        return run(values.sparkSession(), context -> {
            StateColumns columns = StateColumns.of("the Dataset", elementNames(values));
            List<DrawSource> sources = Tabulate.list(
                    ValueViews.of(columns), view -> DatasetDraws.values(values, columns.variables(), view));
            return ValuesBridge.estimate(columns, sources, settings, context).result();
        });
    }

    /**
     * Log c from the draws and their recorded log density, with no model.
     *
     * @param parameters the sampled columns, declared as in a model
     * @param logDensity the column that holds log q, on the scale of those
     */
    public static Result evidence(Dataset<Row> draws, String parameters, String logDensity, Settings settings) {
        return run(draws.sparkSession(), context -> {
            ColumnRoles roles = ColumnRoles.named(parameters, logDensity);
            return Evidence.estimate(DatasetDraws.open(draws, roles.variables()), roles, settings, context)
                    .result();
        });
    }

    /** The columns' names, with an array of log densities as the elements that its first row has. */
    private static List<String> elementNames(Dataset<Row> values) {
        List<String> names = new ArrayList<>();
        for (StructField field : values.schema().fields()) {
            if (field.dataType() instanceof ArrayType && StateColumns.LOG_Q.equalsIgnoreCase(field.name())) {
                values.select(functions.size(values.col(field.name()))).takeAsList(1).stream()
                        .filter(row -> !row.isNullAt(0))
                        .forEach(row -> names.addAll(Variable.columnNames(
                                List.of(new Variable(StateColumns.LOG_Q, List.of(row.getInt(0)))))));
            } else {
                names.add(field.name());
            }
        }
        return names;
    }

    /** A constant, and the draws that it came from, with the columns chain, draw, weight and the parameters. */
    public record Sampling(Result result, Dataset<Row> draws) {}

    /** Log c from a model alone, by Generalized Wang-Landau. The walkers run on the executors. */
    public static Sampling sample(
            SparkSession spark, Model model, Data data, Settings settings, SampleSettings sampling) {
        SamplerOutput sampled =
                run(spark, context -> WangLandauSampler.run(ModelTarget.of(model, data), settings, sampling, context));
        StructType schema =
                new StructType().add("chain", "int").add("draw", "int").add("weight", "double");
        for (String column : sampled.columns()) {
            schema = schema.add(column, "double");
        }
        List<Row> rows = new ArrayList<>();
        for (int chain = 0; chain < sampled.chains().length; chain++) {
            for (int draw = 0; draw < sampled.weights()[chain].length; draw++) {
                List<Object> row = new ArrayList<>(List.of(chain + 1, draw + 1, sampled.weights()[chain][draw]));
                for (double[] column : sampled.chains()[chain]) {
                    row.add(column[draw]);
                }
                rows.add(RowFactory.create(row.toArray()));
            }
        }
        return new Sampling(sampled.result().result(), spark.createDataFrame(rows, schema));
    }

    private static <R> R withModel(Dataset<Row> draws, String model, Data data, Function<Target, R> work) {
        try (LoadedModel loaded = Models.load(
                model,
                data,
                new HadoopSettings(draws.sparkSession().sparkContext().hadoopConfiguration()))) {
            return work.apply(loaded.target());
        } catch (HostFailure failure) {
            throw failure.wasKilled() ? failure : failure.explanation();
        }
    }

    /** Shows the work's progress as a command does. */
    private static <R> R run(SparkSession spark, Function<Context, R> work) {
        SparkEngine engine = new SparkEngine(spark);
        try (SparkStatus status = new SparkStatus(JavaSparkContext.fromSparkContext(spark.sparkContext()));
                ProgressPrinter progress = new ProgressPrinter(new PrintWriter(System.err, true), false)) {
            progress.follow(status::activity, status::describe);
            progress.follow(engine);
            progress.report("reading", 0);
            return SettingNames.inJava(() -> work.apply(new Context(engine, progress, Checkpoints.NONE)));
        }
    }
}
