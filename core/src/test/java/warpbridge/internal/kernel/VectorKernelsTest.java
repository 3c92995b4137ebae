package warpbridge.internal.kernel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.internal.kernel.Operation.Input;

/** The vector kernels give the scalar kernels' bits: interpreted, compiled, and at every width. */
class VectorKernelsTest {
    private static final String MODULE = "--add-modules=jdk.incubator.vector";

    /** The check that the tests below run in other JVMs. */
    public static void main(String[] arguments) {
        System.out.println(Kernels.best().name());
        if (Machine.LANES > 1) {
            for (Operation operation : Operation.values()) {
                compare(operation, new int[] {1, 5, 9}, new int[] {7, 32, 77});
            }
        }
    }

    private static void compare(Operation operation, int[] dimensions, int[] lengths) {
        Kernels vector = WarmUp.vectorKernels();
        for (int d : dimensions) {
            for (int n : lengths) {
                for (double weighted : new double[] {1, 0.2}) {
                    Input input = Input.of(d, n, weighted);
                    assertArrayEquals(
                            operation.run(ScalarKernels.INSTANCE, input),
                            operation.run(vector, input),
                            operation + " in " + d + " dimensions on " + n + " points");
                }
            }
        }
    }

    @Test
    void vectorsAreTheDefault() {
        assertTrue(Kernels.best().name().startsWith("vector"), Kernels.best().name());
    }

    @ParameterizedTest
    @EnumSource
    void matchesTheScalarKernelBeforeAndAfterCompilation(Operation operation) throws InterruptedException {
        compare(operation, new int[] {2, 7}, new int[] {3, 45});
        assertTrue(WarmUp.compile(operation, WarmUp.vectorKernels()), "the JIT did not compile " + operation);
        int[] lengths = new int[70];
        Arrays.setAll(lengths, n -> n);
        compare(operation, new int[] {1, 2, 3, 4, 5, 6, 7, 8, 11, 16}, lengths);
        compare(operation, new int[] {10, 50, 131}, new int[] {255, 256, 1024});
        compare(operation, new int[] {500}, new int[] {67});
    }

    @Test
    void extremeValuesMatch() {
        double none = Double.NEGATIVE_INFINITY;
        double[] a = {none, none, 0, 1e5, -1e300, 3, Double.NaN, Double.POSITIVE_INFINITY};
        double[] b = {none, 1, -40, 1e5 - 40.001, -1e300, -800, 0, 0};
        double[] positive = {0, 1e-300, 1e300, Double.MAX_VALUE, Double.POSITIVE_INFINITY, Double.NaN, 1, 0.4142135};
        double[] p = {Double.MIN_VALUE, 1e-300, 1e-12, 0.075, 0.5, 0.925, 0.9251, Math.nextDown(1.0)};
        List<double[][]> results = new ArrayList<>();
        for (Kernels kernels : List.of(ScalarKernels.INSTANCE, WarmUp.vectorKernels())) {
            double[][] out = {a.clone(), b.clone(), new double[8], new double[8], p.clone()};
            kernels.softmax(new double[][] {out[0], out[1]}, 8, out[2]);
            kernels.logOnePlus(positive, 8, 1, -3, 2, out[3]);
            kernels.normalQuantiles(out[4], 8);
            results.add(out);
        }
        assertArrayEquals(results.get(0), results.get(1));
    }

    /** A width that the processor lacks is emulated by the JDK, slowly but with the same arithmetic. */
    @ParameterizedTest
    @ValueSource(ints = {2, 4, 8})
    void everyWidthMatches(int lanes) throws IOException, InterruptedException {
        assertTrue(inAnotherJvm(MODULE, "-Dwarpbridge.lanes=" + lanes).contains("vector (" + 64 * lanes + " bits)"));
    }

    @Test
    void theFallbackNamesTheMissingFlag() throws IOException, InterruptedException {
        assertTrue(inAnotherJvm().contains("scalar (start Java with --add-modules jdk.incubator.vector"));
    }

    private static String inAnotherJvm(String... flags) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(List.of(flags));
        command.addAll(List.of(
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                VectorKernelsTest.class.getName()));
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertEquals(0, process.waitFor(), output);
        return output;
    }
}
