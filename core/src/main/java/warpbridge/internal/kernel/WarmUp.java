package warpbridge.internal.kernel;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import warpbridge.internal.kernel.Operation.Input;

/** Exercises a vector kernel until the JIT has compiled it. Before that it is a hundred times slower than a loop. */
final class WarmUp {
    /** Long enough for a compiler that is busy with Spark. A JVM without one never gets there. */
    private static final long PATIENCE_NANOS = 600_000_000_000L;

    private static final int BURST = 500;
    private static final int SLACK_BYTES = 500;

    private WarmUp() {}

    /** Loaded by name, since the rest of the code is compiled and may run without the Vector API. */
    static Kernels vectorKernels() {
        try {
            return (Kernels) Class.forName(WarmUp.class.getPackageName() + ".VectorKernels")
                    .getDeclaredConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("The vector kernels are missing from this build", e);
        }
    }

    /** Returns whether it was compiled, which shows in its no longer allocating its vectors. */
    static boolean compile(Operation operation, Kernels vector) throws InterruptedException {
        if (!(ManagementFactory.getThreadMXBean() instanceof ThreadMXBean threads)) {
            return false;
        }
        // Between them these take every branch, so that real input does not undo the compilation.
        int lanes = Machine.LANES;
        List<Input> shapes = List.of(
                Input.of(1, 1, 1),
                Input.of(2, 4 * lanes, 1),
                Input.of(4, 37 * lanes, 1),
                Input.of(5, 4 * lanes, 0),
                Input.of(7, 29 * lanes + 1, 0.1),
                Input.of(13, 5 * lanes + 1, 1));
        long start = System.nanoTime();
        for (int round = 0; System.nanoTime() - start < PATIENCE_NANOS; round++) {
            long scalarBytes = bytes(operation, ScalarKernels.INSTANCE, shapes, threads);
            if (bytes(operation, vector, shapes, threads) <= scalarBytes + SLACK_BYTES && round > 0) {
                return true;
            }
            if (round > BURST) {
                // The compiler has its work by now, and needs the core.
                Thread.sleep(1 + (System.nanoTime() - start) / 500_000_000);
            }
        }
        return false;
    }

    private static long bytes(Operation operation, Kernels kernels, List<Input> shapes, ThreadMXBean threads) {
        long before = threads.getCurrentThreadAllocatedBytes();
        for (Input shape : shapes) {
            operation.run(kernels, shape);
        }
        return threads.getCurrentThreadAllocatedBytes() - before;
    }
}
