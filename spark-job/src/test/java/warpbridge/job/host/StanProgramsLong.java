package warpbridge.job.host;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.internal.target.Target;
import warpbridge.model.Data;

/** Programs that take minutes to compile. scripts/test-long-stan runs them. */
class StanProgramsLong {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"types", "tuples"})
    void normalisedPriorsOnEveryTypeIntegrateToOne(String program) throws Exception {
        Target target = load(program);
        Path sampler = RealStan.sampler(program, folder);
        Path data = Hosts.write(folder, "data.json", "{}");
        for (int id = 1; id <= 4; id++) {
            RealStan.sample(sampler, data, 1, id, folder.resolve("draws"));
        }
        Hosts.recovers(0, target, folder.resolve("draws"));
    }

    @Test
    void solversAndMapRectGiveTheirClosedForms() {
        Target target = load("solvers");
        assertEquals(-1.5 * Math.log(2 * Math.PI) - 7, Hosts.logQ(target, 1, 2, 3), 1e-6);
    }

    private static Target load(String name) {
        Target target = Hosts.load(RealStan.PROGRAMS.resolve(name + ".stan"), Data.empty())
                .target();
        double[][] point = new SplittableRandom(1)
                .doubles(target.dimension(), -1, 1)
                .mapToObj(x -> new double[] {x})
                .toArray(double[][]::new);
        RealStan.assertGradientMatchesDifferences(target, point);
        assertEquals(List.of(), target.warnings());
        return target;
    }
}
