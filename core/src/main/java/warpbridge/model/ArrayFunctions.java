package warpbridge.model;

import warpbridge.internal.kernel.Kernels;

/**
 * Functions of every element of an array, on the processor's vector units. They agree with {@link Math}'s to a few
 * units in the last place, and return new arrays.
 */
public final class ArrayFunctions {
    private static final double LARGEST_EXPONENT = 700;

    private ArrayFunctions() {}

    /** The exponential of each element, in a new array. */
    public static double[] exp(double[] x) {
        double[] out = new double[x.length];
        Kernels.best().exp(x, x.length, out);
        for (int i = 0; i < x.length; i++) {
            if (!(Math.abs(x[i]) <= LARGEST_EXPONENT)) {
                out[i] = Math.exp(x[i]);
            }
        }
        return out;
    }

    /** The natural logarithm of each element, in a new array. */
    public static double[] log(double[] x) {
        double[] out = new double[x.length];
        Kernels.best().log(x, x.length, out);
        for (int i = 0; i < x.length; i++) {
            if (!(x[i] >= Double.MIN_NORMAL)) {
                out[i] = Math.log(x[i]);
            }
        }
        return out;
    }
}
