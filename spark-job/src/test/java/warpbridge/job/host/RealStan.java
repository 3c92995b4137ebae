package warpbridge.job.host;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import warpbridge.internal.target.Evaluations;
import warpbridge.internal.target.Target;

/** Builds and runs CmdStan's own sampler, and checks what the job makes of the same program. */
final class RealStan {
    static final Path PROGRAMS = Hosts.RESOURCES.resolve("stan").toAbsolutePath();

    private RealStan() {}

    /** Without optimisation, which is quickest for so few draws. */
    static Path sampler(String name, Path folder) throws IOException, InterruptedException {
        Files.copy(PROGRAMS.resolve(name + ".stan"), folder.resolve(name + ".stan"));
        Hosts.run(
                folder,
                "make",
                "-C",
                CmdStan.find(System.getenv(), name).home().toString(),
                "O=0",
                "PRECOMPILED_HEADERS=false",
                "STANCFLAGS=--include-paths=" + PROGRAMS,
                folder.resolve(name).toString());
        return folder.resolve(name);
    }

    /** Writes chain_ID.csv into a folder. */
    static Path sample(Path sampler, Path data, long seed, int id, Path folder)
            throws IOException, InterruptedException {
        Path file = Files.createDirectories(folder).resolve("chain_" + id + ".csv");
        Hosts.run(
                sampler.getParent(),
                sampler.toString(),
                "sample",
                "num_warmup=300",
                "num_samples=500",
                "id=" + id,
                "data",
                "file=" + data,
                "random",
                "seed=" + seed,
                "output",
                "file=" + file,
                "profile_file=" + sampler.resolveSibling("profile.csv"));
        return file;
    }

    /** A column's value in the first draw. */
    static double first(Path csv, String column) throws IOException {
        List<String[]> rows = Files.readAllLines(csv).stream()
                .filter(line -> !line.startsWith("#"))
                .map(line -> line.split(","))
                .toList();
        return Double.parseDouble(rows.get(1)[List.of(rows.get(0)).indexOf(column)]);
    }

    /** @param free one point */
    static void assertGradientMatchesDifferences(Target target, double[][] free) {
        assertTrue(target.hasGradient());
        Evaluations gradient = target.evaluate(free, true);
        assertEquals(target.logDensity(free)[0], gradient.logDensity()[0], 1e-7);
        for (int j = 0; j < free.length; j++) {
            double[][] pair =
                    Arrays.stream(free).map(x -> new double[] {x[0], x[0]}).toArray(double[][]::new);
            pair[j][0] -= 1e-4;
            pair[j][1] += 1e-4;
            double[] values = target.logDensity(pair);
            assertEquals((values[1] - values[0]) / 2e-4, gradient.gradient()[j][0], 1e-4, "coordinate " + j);
        }
    }
}
