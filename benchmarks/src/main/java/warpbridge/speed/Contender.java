package warpbridge.speed;

import warpbridge.internal.kernel.Kernels;

/** One side of a comparison, with its input loaded. */
interface Contender {
    /** The time of one run, and numbers that the other side must reproduce. */
    record Lap(double seconds, double[] answer) {
        static Lap since(long startNanos, double... answer) {
            return new Lap((System.nanoTime() - startNanos) / 1e9, answer);
        }
    }

    Lap run();

    /** Which kernels or BLAS ran. */
    default String note() {
        return "Java " + Runtime.version().feature() + ", " + Kernels.best().name();
    }
}
