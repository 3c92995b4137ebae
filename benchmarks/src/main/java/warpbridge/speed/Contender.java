package warpbridge.speed;

/** One side of a comparison, with its input loaded. */
interface Contender extends AutoCloseable {
    /** The time of one run, and numbers that the other side must reproduce. */
    record Lap(double seconds, double[] answer) {
        static Lap since(long startNanos, double... answer) {
            return new Lap((System.nanoTime() - startNanos) / 1e9, answer);
        }
    }

    Lap run();

    /** Which kernels or BLAS ran. */
    String note();

    @Override
    default void close() {}
}
