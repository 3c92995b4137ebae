package warpbridge.study;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.target.Target;
import warpbridge.job.host.Models;
import warpbridge.model.Data;

/** One of the examples, with the sets of draws that {@code fresh_draws.R} made for it. */
record Example(String name, double truth, Target target, Path file, int chains, int length) implements Case {
    /** The known answers of examples/README.md. */
    private static final Map<String, Double> TRUTHS = Map.of(
            "schools",
            -31.31135,
            "pima-1",
            -257.2326,
            "turtles",
            -156.720,
            "uscrime",
            -16.24769,
            "galaxies",
            -226.790,
            "skewt",
            7.25);

    static final List<String> NAMES = List.of("schools", "pima-1", "turtles", "uscrime", "galaxies", "skewt");

    /** The system properties {@code examples} and {@code draws} name the two folders. */
    static Example of(String name) {
        Path folder = Path.of(System.getProperty("examples", "examples"), name.replaceAll("-.*", ""));
        try (Stream<Path> files = Files.list(folder)) {
            Path model = files.filter(path -> path.toString().endsWith(".java"))
                    .findFirst()
                    .orElseThrow();
            Data data = Data.fromJson(Files.readString(folder.resolve("data.json")));
            Target target = Models.load(model.toString(), data, null).target();
            Path file = Path.of(System.getProperty("draws", "."), name + ".bin");
            return name.equals("skewt")
                    ? new Example(name, TRUTHS.get(name), target, file, 1, 10_000)
                    : new Example(name, TRUTHS.get(name), target, file, 4, 1000);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The same independent draws, cut into sets of another size. */
    Case inSetsOf(int size) {
        int each = length / size;
        return new Simulated(name, truth, target, set -> {
            double[][] columns = draws(set / each)[0];
            int from = set % each * size;
            return new double[][][] {
                Arrays.stream(columns)
                        .map(column -> Arrays.copyOfRange(column, from, from + size))
                        .toArray(double[][]::new)
            };
        });
    }

    @Override
    public double[][][] draws(int set) {
        double[][][] draws =
                new double[chains][Variable.columnNames(target.variables()).size()][length];
        long bytes = (long) Double.BYTES * chains * draws[0].length * length;
        try (FileChannel channel = FileChannel.open(file)) {
            DoubleBuffer values = channel.map(FileChannel.MapMode.READ_ONLY, set * bytes, bytes)
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .asDoubleBuffer();
            Arrays.stream(draws).flatMap(Arrays::stream).forEach(values::get);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return draws;
    }
}
