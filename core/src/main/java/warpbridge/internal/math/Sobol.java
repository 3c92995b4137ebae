package warpbridge.internal.math;

import org.apache.commons.math3.random.SobolSequenceGenerator;

/**
 * Scrambled Sobol points. Each point is uniform on the unit cube, so averages are unbiased, and the points of one key
 * spread more evenly than independent ones. The scrambling is Owen's nested kind, done with a hash on the reversed bits
 * (Laine and Karras 2011; Burley 2020). Coordinates past the table of direction numbers are independent uniforms.
 */
public final class Sobol {
    private static final int TABLE = 1000;
    private static final int BITS = 31;
    private static int[][] known = new int[0][];

    private Sobol() {}

    /** Points {@code from} to {@code from + n} of the sequence with this key, as {@code [coordinate][point]}. */
    public static double[][] points(long key, int dimension, long from, int n) {
        int[][] directions = directions(Math.min(dimension, TABLE));
        double[][] out = new double[dimension][n];
        for (int j = 0; j < dimension; j++) {
            long coordinate = RandomKeys.at(key, j);
            if (j < TABLE && from + n < 1L << BITS) {
                fill(directions[j], coordinate, (int) from, out[j]);
            } else {
                independent(coordinate, from, out[j]);
            }
        }
        return out;
    }

    /** Independent points, in the same form. */
    public static double[][] independentPoints(long key, int dimension, long from, int n) {
        double[][] out = new double[dimension][n];
        for (int j = 0; j < dimension; j++) {
            independent(RandomKeys.at(key, j), from, out[j]);
        }
        return out;
    }

    private static void independent(long key, long from, double[] out) {
        for (int i = 0; i < out.length; i++) {
            out[i] = RandomKeys.uniform(key, from + i);
        }
    }

    private static void fill(int[] directions, long key, int from, double[] out) {
        int reversed = 0;
        for (int gray = from ^ from >>> 1; gray != 0; gray &= gray - 1) {
            reversed ^= directions[Integer.numberOfTrailingZeros(gray)];
        }
        long second = RandomKeys.at(key, -2);
        long third = RandomKeys.at(key, -3);
        long[] digits = new long[out.length];
        for (int i = 0; i < out.length; i++) {
            // Each step changes a bit by the bits below it alone, which are the leading digits of the point.
            long x = (reversed & 0xffffffffL) + key;
            x ^= x * 0x6a09e667f3bcc90aL;
            x = (x + second) * (third | 1);
            x ^= x * 0xbb67ae8584caa73cL;
            x ^= x * 0x3c6ef372fe94f82eL;
            digits[i] = Long.reverseBytes(x);
            reversed ^= directions[Integer.numberOfTrailingZeros(from + i + 1)];
        }
        // The rest of Long.reverse, in loops that are short enough for the JIT to vectorise.
        swapBits(digits, 4, 0x0f0f0f0f0f0f0f0fL);
        swapBits(digits, 2, 0x3333333333333333L);
        swapBits(digits, 1, 0x5555555555555555L);
        for (int i = 0; i < out.length; i++) {
            // The leading 52 digits m as a number from 1 to 2, which gives (m + 1/2) / 2^52 exactly.
            out[i] = Double.longBitsToDouble(digits[i] >>> 12 | 0x3ffL << 52) - (1 - 0x1p-53);
        }
    }

    private static void swapBits(long[] words, int distance, long mask) {
        for (int i = 0; i < words.length; i++) {
            words[i] = (words[i] & mask) << distance | words[i] >>> distance & mask;
        }
    }

    /** Joe and Kuo's direction numbers, bit-reversed. Point 2^(b+1) - 1 in Gray-code order is direction b itself. */
    private static synchronized int[][] directions(int dimension) {
        if (known.length < dimension) {
            SobolSequenceGenerator generator = new SobolSequenceGenerator(dimension);
            int[][] directions = new int[dimension][BITS];
            for (int bit = 0; bit < BITS; bit++) {
                double[] point = generator.skipTo((int) ((2L << bit) - 1));
                for (int j = 0; j < dimension; j++) {
                    directions[j][bit] = Integer.reverse((int) (long) (point[j] * 0x1p32));
                }
            }
            known = directions;
        }
        return known;
    }
}
