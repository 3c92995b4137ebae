package warpbridge.job.host;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Context;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.engine.PointTasks;
import warpbridge.internal.estimate.Estimator;
import warpbridge.internal.target.GradientCheck;
import warpbridge.internal.target.Target;
import warpbridge.job.read.DataFiles;
import warpbridge.job.read.DrawFiles;
import warpbridge.job.read.ReadOptions;
import warpbridge.model.Data;
import warpbridge.run.InputException;
import warpbridge.run.Result;
import warpbridge.run.Settings;
import warpbridge.run.Verdict;

/** What the tests of the hosts share. */
final class Hosts {
    static final Path EXAMPLES = Path.of("..", "examples");
    static final Path SCHOOLS = EXAMPLES.resolve("schools");
    static final Path RESOURCES = Path.of("src/test/resources/warpbridge/job/host");

    private Hosts() {}

    static Data data(Path file) {
        return DataFiles.read(file.toString(), null);
    }

    static LoadedModel load(Path model, Data data) {
        return Models.load(model.toString(), data, null);
    }

    static Path write(Path folder, String name, String text) {
        try {
            return Files.writeString(folder.resolve(name), text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static Result estimate(Target target, Path draws, Settings settings) {
        DrawSource source = DrawFiles.open(
                List.of(draws.toString()), target.variables(), ReadOptions.defaults(), new LocalEngine(), null);
        return Estimator.estimate(source, target, settings, Context.local()).result();
    }

    static void recovers(double expected, Target target, Path draws) {
        Result result = estimate(target, draws, Settings.defaults().withMaxEvaluations(12_000));
        assertEquals(
                expected,
                result.estimate(),
                4 * result.standardError(),
                result.warnings().toString());
        assertTrue(result.standardError() < 0.05, "standard error " + result.standardError());
        assertNotEquals(Verdict.UNRELIABLE, result.verdict(), result.warnings().toString());
    }

    static Block draw(double... values) {
        double[][] columns =
                Arrays.stream(values).mapToObj(value -> new double[] {value}).toArray(double[][]::new);
        return new Block(0, 0, columns, null, null, i -> "draws.csv, line 7");
    }

    /** The model's own log density at a point on the natural scale. */
    static double logQ(Target target, double... values) {
        double[][] free = target.toFree(draw(values)).points();
        return target.logDensity(free)[0] - target.logJacobian(free)[0];
    }

    /** The copy that an executor would get. */
    static Target shipped(Target target) throws IOException, ClassNotFoundException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(target);
        }
        return (Target) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
    }

    static void run(Path folder, String... command) throws IOException, InterruptedException {
        Path log = folder.resolve("output.log");
        Process process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        int code = process.waitFor();
        assertEquals(
                0,
                code,
                String.join(" ", command) + " failed; scripts/test installs what it needs:\n" + Files.readString(log));
    }

    static void fails(Runnable action, String... words) {
        fails(InputException.class, action, words);
    }

    static void fails(Class<? extends RuntimeException> type, Runnable action, String... words) {
        String message = assertThrows(type, action::run).getMessage();
        for (String word : words) {
            assertTrue(message.contains(word), message);
        }
    }

    /** Checks the model's gradient at these points, as a run does at its draws. */
    static GradientCheck checkGradient(Target target, double[][] free) {
        return GradientCheck.of(
                target, Points.of(free), Points.filled(free.length, 1), 10_000, new PointTasks(new LocalEngine()));
    }
}
