package warpbridge.internal.target.constrain;

/**
 * An orthonormal basis of the vectors that sum to zero. Coordinate k contrasts element k + 1 with those before it. Any
 * other order of the elements gives a rotation of the same coordinates, so no element is special.
 */
public final class Helmert {
    private Helmert() {}

    /** Replaces the coordinates in places 1 to length - 1 of a strided vector by the vector that they stand for. */
    static void expand(double[] values, int at, int stride, int length) {
        double later = 0;
        for (int k = length - 1; k > 0; k--) {
            double scaled = values[at + k * stride] / Math.sqrt(k * (k + 1.0));
            values[at + k * stride] = k * scaled - later;
            later += scaled;
        }
        values[at] = -later;
    }

    /** The inverse of {@link #expand}, which ignores the vector's mean and leaves place 0 as it is. */
    static void contract(double[] values, int at, int stride, int length) {
        double earlier = values[at];
        for (int k = 1; k < length; k++) {
            double value = values[at + k * stride];
            values[at + k * stride] = (k * value - earlier) / Math.sqrt(k * (k + 1.0));
            earlier += value;
        }
    }
}
