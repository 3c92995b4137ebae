package warpbridge.job.cli;

import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.net.MalformedURLException;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.engine.Engine;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.multistate.Averaging;
import warpbridge.internal.output.Details;
import warpbridge.internal.output.TypedResult;
import warpbridge.internal.target.Target;
import warpbridge.internal.verdict.WarningCode;
import warpbridge.job.engine.DatasetDraws;
import warpbridge.job.engine.SparkSort;
import warpbridge.job.host.LoadedModel;
import warpbridge.job.host.Models;
import warpbridge.job.read.DataFile;
import warpbridge.job.read.DataFiles;
import warpbridge.job.read.DrawFiles;
import warpbridge.job.read.FileDraws;
import warpbridge.job.read.ReadOptions;
import warpbridge.job.read.RecordedFiles;
import warpbridge.job.read.ValueFiles;
import warpbridge.job.read.conventions.Conventions;
import warpbridge.job.read.lake.DrawListing;
import warpbridge.job.report.ProgressPrinter;
import warpbridge.job.storage.HadoopSettings;
import warpbridge.job.text.InputFile;
import warpbridge.job.text.InputFiles;
import warpbridge.model.Data;
import warpbridge.run.InputException;

/** What one command has opened: its engine, models and draws. It notes each input in the run's {@link RunRecord}. */
final class Session implements AutoCloseable {
    /** Below this, threads are done before Spark would have paid for its start. */
    private static final long LARGE_BYTES = 4L << 30;

    /** The Hadoop client that comes with the launcher cannot log in on later versions of Java. */
    private static final int NEWEST_JAVA_FOR_SPARK = 22;

    private final String name;
    private final EngineOptions options;
    private final PrintWriter err;
    private final ProgressPrinter progress;
    private final RunRecord record = new RunRecord();
    private final Deque<AutoCloseable> opened = new ArrayDeque<>();
    private final HadoopSettings hadoop;
    private final List<String> jars = new ArrayList<>();
    private Engine engine;
    private SparkStart spark;

    /** A model with its data. */
    record Density(LoadedModel model, Data data) {
        Target target() {
            return model.target();
        }
    }

    Session(String command, EngineOptions options, PrintWriter err) {
        this.name = "warpbridge " + command;
        this.options = options;
        this.err = err;
        boolean configured =
                options.master().isPresent() || !options.properties().isEmpty();
        hadoop = configured ? SparkStart.hadoop(options.properties()) : null;
        progress = new ProgressPrinter(err, options.quiet());
    }

    /** Null when nothing asks for Hadoop's settings, so that a small run does not load them. */
    HadoopSettings hadoop() {
        return hadoop;
    }

    ProgressPrinter progress() {
        return progress;
    }

    RunRecord record() {
        return record;
    }

    /** @param prefix "" or "other_" */
    Density density(String prefix, String model, String dataFile, List<String> draws) {
        progress.report(model.endsWith(".stan") ? "compiling the Stan program, if it is new" : "loading the model", 0);
        addJars();
        DataFile file = dataFile == null ? DataFile.of(Data.empty()) : DataFiles.open(dataFile, hadoop);
        Data data = file.values();
        LoadedModel loaded = Models.load(model, file, draws, hadoop);
        opened.push(loaded);
        record.model(prefix, model, loaded.fingerprint(), dataFile, data);
        return new Density(loaded, data);
    }

    /** @param role what the result calls these draws */
    FileDraws draws(String role, List<String> paths, Density density, ThinningOptions thinning) {
        ReadOptions reading = reading(paths, thinning);
        FileDraws draws = DrawFiles.open(paths, density.target().variables(), reading, engine, hadoop);
        opened.push(draws);
        record.files(role, paths, draws.files(), reading);
        return draws;
    }

    /** A table of Spark's catalog as draws. */
    DrawSource table(String role, String table, Density density, ThinningOptions thinning) {
        spark();
        progress.report("reading", 0);
        ReadOptions reading = thinning.readOptions();
        Dataset<Row> rows = spark.table(table);
        List<Variable> variables = density.target().variables();
        DrawSource draws = DatasetDraws.open(rows, "the table " + table, variables, reading);
        record.table(role, table, DatasetDraws.checksum(rows, variables) + " " + draws.divergences(), reading);
        return draws;
    }

    RecordedFiles chains(List<String> paths, Conventions.Given given, ThinningOptions thinning) {
        ReadOptions reading = reading(paths, thinning);
        RecordedFiles chains = RecordedFiles.open(paths, given, reading, engine, hadoop);
        opened.push(chains.draws());
        record.files("draws", paths, chains.draws().files(), reading);
        record.describe(Map.of(
                "title",
                chains.draws().format() + " chains",
                "parameters",
                chains.roles().declaration()));
        return chains;
    }

    /** The result with the moments of its draws' log likelihood, if they have one. A fault in that column costs only those. */
    TypedResult withLikelihood(
            TypedResult result, FileDraws draws, List<String> paths, Density density, ThinningOptions thinning) {
        try {
            return new TypedResult(
                    result.subject(),
                    result.assessment(),
                    result.details()
                            .with(
                                    Details.LOG_LIKELIHOOD,
                                    RecordedFiles.likelihood(
                                                    draws,
                                                    paths,
                                                    density.target().variables(),
                                                    reading(paths, thinning),
                                                    engine,
                                                    hadoop)
                                            .orElse(null)));
        } catch (InputException fault) {
            return new TypedResult(
                    result.subject(),
                    result.assessment().with(List.of(WarningCode.NO_LIKELIHOOD.finding(fault.getMessage()))),
                    result.details());
        }
    }

    ValueFiles values(List<String> paths, Averaging averaging, ThinningOptions thinning) {
        ReadOptions reading = reading(paths, thinning);
        ValueFiles values = ValueFiles.open(paths, averaging, reading, engine, hadoop);
        opened.push(values);
        record.files("values", paths, values.files(), reading);
        return values;
    }

    private ReadOptions reading(List<String> paths, ThinningOptions thinning) {
        ReadOptions reading = thinning.readOptions();
        engine(paths);
        progress.report("reading", 0);
        return spark != null ? reading.withSort(new SparkSort()) : reading;
    }

    /** The engine, which the first call chooses to suit these inputs. */
    Engine engine(List<String> inputs) {
        if (engine != null) {
            return engine;
        }
        // A mistyped path is found here, before Spark starts.
        inputs.forEach(InputFiles.on(hadoop)::matches);
        // With a master, the listing is left to its executors.
        List<InputFile> files = options.master().isPresent()
                ? List.of()
                : Tabulate.list(DrawListing.find(inputs, hadoop, new LocalEngine()), InputFiles.Found::file);
        boolean large = files.stream().anyMatch(file -> !file.isLocal())
                || files.stream().mapToLong(InputFile::size).sum() > LARGE_BYTES;
        boolean allowed = !options.forbidsSpark()
                && Platform.hasSpark()
                && Runtime.version().feature() <= NEWEST_JAVA_FOR_SPARK;
        Optional<String> master =
                options.master().or(() -> large && allowed ? Optional.of("local[*]") : Optional.empty());
        engine = master.isPresent() ? start(master.get()).engine() : new LocalEngine();
        progress.follow(engine);
        return engine;
    }

    /** Chooses Spark as the engine, which a table needs whatever its size. */
    void spark() {
        if (options.forbidsSpark()) {
            throw new InputException("--master none", "only Spark can read a table", "Leave it out, or give files.");
        }
        engine = spark == null ? start(options.master().orElse("local[*]")).engine() : engine;
    }

    private SparkStart start(String master) {
        progress.report("starting Spark", 0);
        spark = new SparkStart(master, name, options.properties(), jars, err::println);
        opened.push(spark);
        progress.follow(spark.status()::activity, spark.status()::describe);
        progress.follow(spark.engine());
        record.spark(spark.master(), spark.version());
        return spark;
    }

    private void addJars() {
        if (options.jars().isEmpty() || !jars.isEmpty()) {
            return;
        }
        List<URL> urls = new ArrayList<>();
        for (InputFile jar : InputFiles.on(null).expand(options.jars())) {
            if (!jar.isLocal()) {
                throw new InputException(
                        jar.name(), "--jars takes local files", "Give it to spark-submit's own --jars.");
            }
            URI uri = Path.of(jar.localPath()).toUri();
            jars.add(uri.toString());
            record.library(jar);
            try {
                urls.add(uri.toURL());
            } catch (MalformedURLException e) {
                throw new UncheckedIOException(e);
            }
        }
        Thread thread = Thread.currentThread();
        ClassLoader before = thread.getContextClassLoader();
        thread.setContextClassLoader(new URLClassLoader(urls.toArray(URL[]::new), before));
        opened.push(() -> thread.setContextClassLoader(before));
    }

    @Override
    public void close() {
        progress.close();
        while (!opened.isEmpty()) {
            try {
                opened.pop().close();
            } catch (Exception e) {
                // The outcome is settled by now, and the rest must still be closed.
            }
        }
    }
}
