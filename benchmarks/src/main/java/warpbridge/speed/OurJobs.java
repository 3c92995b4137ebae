package warpbridge.speed;

import java.nio.DoubleBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import warpbridge.Draws;
import warpbridge.WarpBridge;
import warpbridge.internal.draws.ArrayDraws;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.engine.Checkpoints;
import warpbridge.internal.engine.Context;
import warpbridge.internal.engine.Engine;
import warpbridge.internal.engine.Job;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.estimate.Estimator;
import warpbridge.internal.estimate.ValuesBridge;
import warpbridge.internal.target.Target;
import warpbridge.job.host.Models;
import warpbridge.job.read.DataFiles;
import warpbridge.job.read.DrawFiles;
import warpbridge.job.read.ReadOptions;
import warpbridge.run.Progress;
import warpbridge.run.Result;
import warpbridge.run.Settings;
import warpbridge.speed.Contender.Lap;

/** Whole stages of WarpBridge, as its commands call them. */
final class OurJobs {
    private OurJobs() {}

    static Contender bridge(Path folder) {
        DrawSource first = values(folder.resolve("first"));
        DrawSource second = values(folder.resolve("second"));
        Settings settings = Settings.defaults().withIndependent(true);
        return () -> {
            long began = System.nanoTime();
            Result result = ValuesBridge.estimate(first, second, settings, Context.local())
                    .result();
            return Lap.since(began, result.estimate(), result.standardError());
        };
    }

    /** The whole Java call on rows in memory, with its checks. */
    static Contender states(Path folder, int states) {
        DoubleBuffer values = Doubles.map(folder.resolve("states"));
        List<String> names = IntStream.rangeClosed(0, states)
                .mapToObj(c -> c == 0 ? "source" : "log_q" + c)
                .toList();
        Draws table = Draws.of(names, Doubles.rows(values, 0, values.capacity() / names.size(), names.size()));
        return () -> {
            long began = System.nanoTime();
            Result result = WarpBridge.bridge(table, Settings.defaults().withIndependent(true));
            return Lap.since(began, result.estimate(), result.standardError());
        };
    }

    private static DrawSource values(Path file) {
        DoubleBuffer values = Doubles.map(file);
        return ArrayDraws.of(Doubles.rows(values, 0, 1, values.capacity()));
    }

    /** The answer is the number of draws and the sum of the last column. */
    static Contender read(Path folder, int columns) {
        List<Variable> variables = List.of(new Variable("theta", List.of(columns)));
        return () -> {
            long began = System.nanoTime();
            try (Partitioned<Block> blocks =
                    open(folder, variables, new LocalEngine()).blocks(DrawSource.Wanted.ALL)) {
                return Lap.since(began, blocks.aggregate(new Totals()));
            }
        };
    }

    /** From the files to the result, with the default settings. */
    static Contender estimate(Path draws, String model, String data, Engine engine) {
        Target target = load(model, data);
        return () -> {
            long began = System.nanoTime();
            Result result = estimate(draws, target, engine);
            return Lap.since(began, result.estimate(), result.standardError());
        };
    }

    static Result estimate(Path draws, Target target, Engine engine) {
        Context context = new Context(engine, Progress.SILENT, Checkpoints.NONE);
        return Estimator.estimate(open(draws, target.variables(), engine), target, Settings.defaults(), context)
                .result();
    }

    static Target load(String model, String data) {
        return Models.load(model, DataFiles.read(data, null), null).target();
    }

    private static DrawSource open(Path folder, List<Variable> variables, Engine engine) {
        return DrawFiles.open(List.of(folder.toString()), variables, ReadOptions.defaults(), engine, null);
    }

    private record Totals() implements Job<Block, double[]> {
        @Override
        public double[] zero() {
            return new double[2];
        }

        @Override
        public double[] add(double[] sum, Block block) {
            double[] last = block.columns()[block.columns().length - 1];
            return merge(sum, new double[] {block.size(), Arrays.stream(last).sum()});
        }

        @Override
        public double[] merge(double[] left, double[] right) {
            return new double[] {left[0] + right[0], left[1] + right[1]};
        }
    }
}
