package warpbridge.job.host;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import warpbridge.internal.draws.FreePoints;
import warpbridge.internal.target.Target;
import warpbridge.model.Data;

/** Against small_stan.c, which has BridgeStan's interface and compiles in a moment. */
class StanModelsTest {
    private static final Data DATA = Data.fromJson("{\"log_c\": 2.5}");

    @TempDir
    static Path folder;

    private static Path library;
    private static Target target;

    @BeforeAll
    static void compile() throws Exception {
        library = folder.resolve("small_model.so");
        Hosts.run(
                folder,
                "cc",
                "-shared",
                "-fPIC",
                "-o",
                library.toString(),
                Hosts.RESOURCES.resolve("small_stan.c").toString(),
                "-lm");
        target = Hosts.shipped(Hosts.load(library, DATA).target());
    }

    @Test
    void recoversTheConstantFromDrawsWithSixDigits() {
        SplittableRandom random = new SplittableRandom(1);
        StringBuilder csv = new StringBuilder("a,w.1,w.2,w.3,v.1,v.2,M.1.1,M.2.1,M.1.2,M.2.2\n");
        for (int i = 0; i < 3000; i++) {
            double[] w = random.doubles(3).map(u -> -Math.log(u)).toArray();
            double sum = w[0] + w[1] + w[2];
            double turn = random.nextDouble(2 * Math.PI);
            csv.append(DoubleStream.concat(
                            DoubleStream.of(
                                    random.nextDouble(Math.PI),
                                    w[0] / sum,
                                    w[1] / sum,
                                    w[2] / sum,
                                    Math.cos(turn),
                                    Math.sin(turn)),
                            DoubleStream.of(11, 21, 12, 22).map(mean -> mean + random.nextGaussian()))
                    .mapToObj(value -> String.format(Locale.ROOT, "%.6g", value))
                    .collect(Collectors.joining(",", "", "\n")));
        }
        assertEquals(8, target.dimension());
        Hosts.recovers(2.5, target, Hosts.write(folder, "draws.csv", csv.toString()));
    }

    @Test
    void onlyValuesOnOrJustOverABoundAreMoved() {
        double[] draw = {3.1416, 0, 0.4, 0.600001, 0.6, 0.8, 11, 12, 21, 22};
        FreePoints free = target.toFree(Hosts.draw(draw));
        assertEquals(2, free.moved());
        double[] back = Arrays.stream(target.toNatural(free.points()))
                .mapToDouble(column -> column[0])
                .toArray();
        assertArrayEquals(draw, back, 2e-5);
        assertEquals(12, back[7]);
        assertEquals(2.5 + Math.log(2 / Math.PI) - 3 * Math.log(2 * Math.PI), Hosts.logQ(target, draw), 1e-9);
        Hosts.fails(
                () -> Hosts.logQ(target, 3.15, 0.1, 0.3, 0.6, 0, 1, 0, 0, 0, 0), "line 7", "a is not in its interval");
        Hosts.fails(() -> Hosts.logQ(target, 3, 0.1, 0.3, 0.5, 0, 1, 0, 0, 0, 0), "w is no simplex");
    }

    @Test
    void aRejectionIsADensityOfZeroButAMistakeIsAFault() {
        assertEquals(Double.NEGATIVE_INFINITY, Hosts.logQ(target, 3, 0.1, 0.3, 0.6, 0, 1, 18, 0, 0, 0));
        Hosts.fails(() -> Hosts.logQ(target, 3, 0.1, 0.3, 0.6, 0, 1, -250, 0, 0, 0), "out of range", "M = [-250.0");
    }

    @Test
    void theGradientKeepsTheConstantsAndFollowsTheUnitVector() {
        RealStan.assertGradientMatchesDifferences(
                target,
                target.toFree(Hosts.draw(1, 0.1, 0.3, 0.6, 0.6, 0.8, 10, 13, 20, 22))
                        .points());
        double[][] rejected =
                target.toFree(Hosts.draw(3, 0.1, 0.3, 0.6, 0, 1, 18, 0, 0, 0)).points();
        assertEquals(Double.NEGATIVE_INFINITY, target.evaluate(rejected, true).logDensity()[0]);
    }

    @Test
    void wrongDataAndWrongFilesAreFaults() {
        Hosts.fails(() -> Hosts.load(library, Data.empty()), "does not accept the data", "log_c");
        Hosts.fails(() -> Hosts.load(Hosts.write(folder, "text.so", "text"), DATA), "cannot be loaded");
    }
}
